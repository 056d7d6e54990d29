//! Semidefinite files whose optimum is known: a diagonal slack and a diagonal dual that share no entry.

use super::{Tally, power_of_ten, require};
use crate::random::whole;
use crate::{files, number, seeds};
use fastrand::Rng;

#[test]
fn a_known_optimum_comes_out_in_any_units() {
    let mut tally = Tally::new("semidefinite");
    for seed in seeds(200) {
        let random = &mut Rng::with_seed(seed);
        let (width, blocks) = (random.usize(1..=4), random.usize(1..=3));
        let mut sometimes = |chance: f64| if random.f64() < chance { power_of_ten(random) } else { 1.0 };
        let (limits, objective) = (sometimes(0.6), sometimes(0.6));
        let columns: Vec<f64> = (0..width).map(|_| limits * sometimes(0.2)).collect();
        let factors: Vec<f64> = (0..blocks).map(|_| sometimes(0.4)).collect();
        let reach = random.choice([3, 3, 100]).unwrap();
        let point: Vec<f64> = (0..width).map(|_| whole(random, -reach, reach)).collect();

        // Each block is Σ F[i] x[i] − F[0]. The first matrices are the identity, so there is an interior.
        let (mut costs, mut entries) = (vec![0.0; width], String::new());
        for (block, factor) in (1..).zip(&factors) {
            for (row, column) in [(1, 1), (1, 2), (1, 3), (2, 2), (2, 3), (3, 3)] {
                let on_diagonal = f64::from(row == column);
                let is_tight = row == 1 || (row == 2 && random.bool());
                let weight = on_diagonal * whole(random, 1, 4);
                let (dual, slack) = if is_tight { (weight, 0.0) } else { (0.0, weight) };
                let mut constant = -slack;
                for (index, unit) in columns.iter().enumerate() {
                    let entry = if index == 0 { on_diagonal } else { whole(random, -3, 3) };
                    constant += entry * point[index];
                    costs[index] += entry * dual;
                    entries += &format!("{} {block} {row} {column} {:e}\n", index + 1, entry * factor / unit);
                }
                entries += &format!("0 {block} {row} {column} {:e}\n", constant * factor);
            }
        }
        let written: Vec<String> =
            costs.iter().zip(&columns).map(|(cost, unit)| format!("{:e}", cost * objective / unit)).collect();
        let text = format!("{width}\n{blocks}\n{}\n{}\n{entries}", "3 ".repeat(blocks), written.join(" "));
        let Ok(report) = files::solve("model.dat-s", &text) else {
            assert!(text.split_whitespace().any(|word| word.parse::<f64>().unwrap().abs() >= 1e20), "{text}");
            continue;
        };

        if report["status"] == "limit" {
            tally.unconfirmed(seed);
            continue;
        }
        let terms = costs.iter().zip(&point).map(|(cost, value)| cost * value);
        let (optimum, size) = terms.fold((0.0, 1.0), |(sum, size), term| (sum + term, size + term.abs()));
        let is_right =
            report["status"] == "optimal" && (number(&report["objective"]) / objective - optimum).abs() <= 1e-5 * size;
        let fault = || format!("{} {} and not {}\n{text}", report["status"], report["objective"], optimum * objective);
        tally.judge(seed, require(is_right, fault));
    }
    tally.finish();
}
