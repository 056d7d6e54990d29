use crate::{attempt, example_file, is_near, number, run, seeds};
use leeway::Analysis;
use leeway::internal::formats::coast;
use leeway::internal::model::relief::{Coast, Storm};
use leeway::internal::notation::columns::Data;

/// Towns near enough for a storm to strike several.
fn towns(seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut town = |town: usize| {
        let (x, y, people) = (random.u32(..500), random.u32(..400), 1000 * random.u32(20..900));
        format!("T{town}, {x}, {y}, {people}, {}, {}\n", u8::from(town > 1), u8::from(town.is_multiple_of(3)))
    };
    format!("town, x, y, population, site, landfall\n{}", String::from_iter((0..5).map(&mut town)))
}

#[test]
fn every_separation_finds_what_the_extensive_form_does() {
    for seed in seeds(9) {
        let (text, seed_text) = (towns(seed), seed.to_string());
        let variant = ["stock", "assign", "flow"][seed as usize % 3];
        let radius = ["0.003", "0.3", "inf"][seed as usize / 3 % 3];
        let solve = |more: &[(&str, &str)]| {
            let steps = if variant == "assign" { "6" } else { "2" };
            let usual = [
                ("variant", variant),
                ("radius", radius),
                ("gap", "0.0001"),
                ("samples", "3"),
                ("tests", "0"),
                ("served", "2"),
            ];
            let report = run(
                Analysis::Relief,
                &text,
                &[&usual[..], &[("seed", &seed_text), ("intensities", steps)], more].concat(),
            );
            assert_eq!(report["status"], "optimal", "{seed} {more:?}");
            number(&report["objective"])
        };
        let truth = solve(&[("method", "extensive")]);
        for separation in ["fibonacci", "fibonacci-first", "enumerate", "enumerate-first"] {
            for screening in ["on", "off"] {
                assert!(
                    is_near(solve(&[("separation", separation), ("screening", screening)]), truth, 2e-4),
                    "{seed} {separation} {screening}"
                );
            }
        }
    }
}

#[test]
fn the_bounds_of_a_flow_hold_the_extensive_optimum() {
    for seed in seeds(6) {
        let (text, seed_text) = (towns(100 + seed), seed.to_string());
        let usual = [("variant", "flow"), ("radius", "0.05"), ("samples", "3"), ("tests", "0"), ("intensities", "2")];
        let solve = |more: &[_]| run(Analysis::Relief, &text, &[&usual[..], &[("seed", &seed_text)], more].concat());
        let truth = number(&solve(&[("method", "extensive"), ("gap", "0.000001")])["objective"]);
        let report = solve(&[]);
        let [low, high] = ["bound", "objective"].map(|field| number(&report[field]) / truth);
        assert!((0.99..1.00001).contains(&low) && (0.99999..1.0101).contains(&high), "{seed}: {low} to {high}");
    }
}

/// By trying each depot, or none, for each town.
fn cheapest_service(coast: &Coast, needs: &[(usize, f64)], loads: &mut Vec<(usize, u8)>) -> f64 {
    let Some((&(town, need), rest)) = needs.split_first() else { return 0.0 };
    let mut best = 1737.4 * need + cheapest_service(coast, rest, loads);
    for depot in Vec::from_iter((0..loads.len()).filter(|&depot| loads[depot].1 < 2)) {
        loads[depot].1 += 1;
        best = best.min(
            0.0026 * coast.kilometres(loads[depot].0, town) * (5000.0 + need) + cheapest_service(coast, rest, loads),
        );
        loads[depot].1 -= 1;
    }
    best
}

#[test]
fn one_sample_moves_to_the_best_mixture_of_two_storms() {
    for seed in seeds(6) {
        let (text, radius) = (towns(seed), [0.002, 0.5, 3.0][seed as usize % 3]);
        let coast = coast::read(&Data::read(&text, false).unwrap(), 9).unwrap();
        let seen = coast.plainest(Storm { landfall: 3, reach: 200.0, angle: 0.0, intensity: coast.intensities[2] });
        let all = Vec::from_iter(
            coast
                .footprints()
                .into_iter()
                .flat_map(|it| coast.intensities.iter().map(move |&intensity| Storm { intensity, ..it })),
        );
        let cost = |code: usize| {
            let mut loads = Vec::from_iter((2..5).filter(|site| code >> (site - 2) & 1 == 1).map(|site| (site, 0)));
            let stops =
                Vec::from_iter(all.iter().map(|&it| {
                    (coast.dissimilarity(seen, it), cheapest_service(&coast, &coast.needs(it), &mut loads))
                }));
            let mixture = |near: &(f64, f64), far: &(f64, f64)| {
                near.1 + (far.1 - near.1) * if far.0 > radius { (radius - near.0) / (far.0 - near.0) } else { 1.0 }
            };
            let worst = stops
                .iter()
                .filter(|near| near.0 <= radius)
                .flat_map(|near| stops.iter().map(|far| mixture(near, far)))
                .fold(0.0, f64::max);
            188_400.0 * loads.len() as f64 + worst
        };
        let storms = "landfall, reach, angle, intensity\nT3, 210, 5, 0.08";
        let options = [
            ("variant", "assign"),
            ("served", "2"),
            ("intensities", "9"),
            ("gap", "0"),
            ("storms", storms),
            ("radius", &radius.to_string()),
        ];
        let truth = (0..8).map(cost).fold(f64::INFINITY, f64::min);
        assert!(is_near(number(&run(Analysis::Relief, &text, &options)["objective"]), truth, 1e-6), "{seed}");
    }
}

#[test]
fn a_storm_strikes_the_half_disc_ahead_and_weakens_inland() {
    let coast = coast::read(&Data::read(&example_file("gulf.csv"), false).unwrap(), 3).unwrap();
    let storm = Storm { landfall: 12, reach: 200.0, angle: 45.0, intensity: 0.3 };
    let names = |storm| Vec::from_iter(coast.struck(storm).into_iter().map(|town| &coast.towns[town].name[..]));
    assert_eq!(names(storm), ["New Orleans", "Hammond", "Baton Rouge"]);
    assert_eq!(names(Storm { angle: -90.0, ..storm }), ["New Orleans", "Biloxi"]);
    assert_eq!(coast.needs(storm), [(12, 0.3 * 385e3), (11, 0.1505 * 20e3), (10, 0.001 * 225e3)]);
    // Houston to Miami is about 1,555 km.
    assert!(is_near(coast.kilometres(4, 28), 1555.0, 0.01));
}

#[test]
fn fibonacci_search_saves_solves_on_a_seeded_coast() {
    let text = run(Analysis::Coast, "", &[("towns", "12"), ("sites", "5")])["text"].as_str().unwrap().to_owned();
    let [quick, slow] = ["fibonacci", "enumerate"].map(|separation| {
        let options = [
            ("variant", "assign"),
            ("intensities", "50"),
            ("samples", "3"),
            ("screening", "off"),
            ("separation", separation),
        ];
        run(Analysis::Relief, &text, &options)
    });
    assert!(
        is_near(number(&quick["objective"]), number(&slow["objective"]), 0.01)
            && number(&quick["solves"]) < 0.6 * number(&slow["solves"])
    );
}

#[test]
fn faults_in_a_coast_have_a_place() {
    let text = example_file("gulf.csv");
    for (old, new, message) in [
        ("25.9", "125.9", "line 8, column 21"),
        ("Dallas", "Houston", "name of its own"),
        ("185000", "-1", "out of range"),
        ("latitude", "lat", "no column `latitude`"),
    ] {
        assert!(attempt(Analysis::Relief, &text.replace(old, new), &[]).unwrap_err().contains(message), "{new}");
    }
    let storms = [("storms", "landfall,reach,angle,intensity\nMiamy,0,0,0.1")];
    assert!(attempt(Analysis::Relief, &text, &storms).unwrap_err().contains("did you mean `Miami`"));
}
