use super::{Tally, power_of_ten, require};
use crate::interdiction::{Game, mixture};
use crate::{example_file, number, run, seeds};
use fastrand::Rng;
use leeway::Analysis::Interdict;
use serde_json::Value;

fn is_close(found: f64, expected: f64, tolerance: f64) -> bool {
    (found - expected).abs() <= tolerance * expected
}

/// Some arcs and scenarios are in units of their own, and a scenario may be unlikely or impossible.
fn any_game(random: &mut Rng) -> Game {
    let mut game = if random.u8(..3) == 0 { Game::with_rival_routes(random) } else { Game::draw(random) };
    let [arc, scenario] = [game.arcs.len(), game.reference.len()].map(|count| random.usize(..count));
    let [of_arc, of_scenario] = [(); 2].map(|()| if random.bool() { power_of_ten(random) } else { 1.0 });
    for (place, (_, capacities)) in game.arcs.iter_mut().enumerate() {
        for (own, capacity) in capacities.iter_mut().enumerate() {
            *capacity *= if place == arc {
                of_arc
            } else if own == scenario {
                of_scenario
            } else {
                1.0
            };
        }
    }
    if game.reference.len() > 1 && random.u8(..4) == 0 {
        game.reference[0] += std::mem::take(&mut game.reference[1]);
    }
    game
}

fn agrees(report: &Value, game: &Game, unit: f64) -> Result<(), String> {
    let [mixed, single] = ["randomized", "deterministic"].map(|kind| number(&report[kind]["value"]) / unit);
    for (kind, value) in [("randomized", mixed), ("deterministic", single)] {
        let own = game.worst_cvar(&mixture(&report[kind]));
        require(is_close(value, own, 1e-7), || format!("the {kind} strategy has {own} and not {value}"))?;
    }

    let plans = Vec::from_iter((0..1u32 << game.arcs.len()).filter(|plan| plan.count_ones() <= game.budget));
    let values = plans.iter().map(|&plan| (game.worst_cvar(&[(plan, 1.0)]), plan));
    let (best, best_plan) = values.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    require(is_close(single, best, 2e-6), || format!("the best plan has {best} and not {single}"))?;

    // No step from either strategy towards another plan may get below the bound.
    let bound = number(&report["randomized"]["bound"]) / unit;
    for start in [mixture(&report["randomized"]), vec![(best_plan, 1.0)]] {
        for (&plan, share) in plans.iter().zip([0.5, 0.1, 0.01].into_iter().cycle()) {
            let mut other = Vec::from_iter(start.iter().map(|&(plan, own)| (plan, own * (1.0 - share))));
            other.push((plan, share));
            let value = game.worst_cvar(&other);
            require(value >= bound * (1.0 - 1e-7), || format!("{other:?} has {value}, below the bound {bound}"))?;
        }
    }
    Ok(())
}

#[test]
fn games_agree_with_enumeration_in_any_units() {
    let mut tally = Tally::new("interdiction");
    for seed in seeds(250) {
        let random = &mut Rng::with_seed(seed);
        let game = any_game(random);
        let largest = game.arcs.iter().flat_map(|arc| &arc.1).fold(0.0, |most, &capacity| capacity.max(most));
        // Capacities must be below 1e15.
        let unit = Some(power_of_ten(random)).filter(|unit| unit * largest < 1e15).unwrap_or(1.0);
        let pricer = if random.u8(..5) == 0 { "milp" } else { "flows" };
        let report = game.solve(unit, pricer);
        if report["status"] == "limit" {
            tally.unconfirmed(seed);
        } else {
            tally.judge(
                seed,
                agrees(&report, &game, unit).map_err(|fault| format!("{fault}\n{unit} {pricer} {game:?}")),
            );
        }
    }
    tally.finish();
}

#[test]
fn the_gallerys_networks_keep_their_values() {
    for (name, budget) in [("grid.csv", "1"), ("river.csv", "2")] {
        let text = example_file(name);
        let options = [("budget", budget), ("gamma", "2"), ("gap", "1e-6")];
        let plain = run(Interdict, &text, &options);
        for exponent in -6..=9 {
            let cell = |(place, cell): (usize, &str)| match cell.trim().parse::<f64>() {
                Ok(_) if place >= 2 => format!("{}e{exponent}", cell.trim()),
                _ => cell.to_owned(),
            };
            let mut lines = text.lines().filter(|line| !line.starts_with('#') && !line.is_empty());
            let header = lines.next().unwrap();
            let rows = lines.map(|line| Vec::from_iter(line.split(',').enumerate().map(cell)).join(",") + "\n");
            let report = run(Interdict, &format!("{header}\n{}", String::from_iter(rows)), &options);

            assert_eq!(report["status"], "optimal");
            for kind in ["randomized", "deterministic"] {
                let expected = number(&plain[kind]["value"]) * 10f64.powi(exponent);
                assert!(is_close(number(&report[kind]["value"]), expected, 2e-6), "{name} {exponent}");
            }
        }
    }
}
