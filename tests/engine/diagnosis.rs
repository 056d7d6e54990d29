use crate::{assert_near, example, run};
use fastrand::Rng;
use leeway::Analysis::{Diagnose, Race, Solve};
use serde_json::{Value, json};

fn codes(report: &Value) -> Vec<&str> {
    report["findings"].as_array().unwrap().iter().map(|finding| finding["code"].as_str().unwrap()).collect()
}

/// Checks that the trouble is found and that each remedy is a request that runs. Returns the finding.
#[track_caller]
fn found(code: &str, text: &str, options: &[(&str, &str)]) -> Value {
    let report = run(Diagnose, text, options);
    let finding = codes(&report).iter().position(|found| *found == code).map(|place| report["findings"][place].clone());
    let finding = finding.unwrap_or_else(|| panic!("no {code} in {:?}; {}", codes(&report), report["counts"]));
    for remedy in finding["remedies"].as_array().unwrap() {
        let changed =
            remedy["options"].as_object().unwrap().iter().map(|(name, value)| (&name[..], value.as_str().unwrap()));
        run(
            Diagnose,
            remedy["text"].as_str().unwrap_or(text),
            &options.iter().copied().chain(changed).collect::<Vec<_>>(),
        );
    }
    assert!(!finding["remedies"].as_array().unwrap().is_empty());
    finding
}

fn sum(terms: impl Iterator<Item = String>) -> String {
    terms.collect::<Vec<_>>().join(" + ")
}

/// A covering model with `per_row` random columns in each row, and `extra` in all of them.
fn covering(width: usize, height: usize, per_row: usize, extra: &str) -> String {
    let mut random = Rng::with_seed(2);
    let objective = sum((0..width).map(|column| format!("{} x{column}", random.u8(10..99))));
    let mut row = |_| {
        format!(
            "{} {extra} >= {}\n",
            sum((0..per_row).map(|_| format!("{} x{}", random.u8(1..9), random.usize(..width)))),
            random.u8(5..50)
        )
    };
    format!("min {objective} {}\n{}", extra.replace('+', "+ 900"), (0..height).map(&mut row).collect::<String>())
}

#[test]
fn clean_models_raise_no_alarm() {
    let gallery = [
        "workshop",
        "diet",
        "blend",
        "degenerate",
        "many-optima",
        "infeasible",
        "unbounded",
        "trucks",
        "knapsack",
        "assignment",
        "inventory",
        "interbank",
        "transportation",
        "product-mix",
        "switches",
    ];
    let others = [covering(300, 200, 4, ""), "max x/3 + 0.125 y + 19.99 z; a: 2/7 x + 1.0625 y + 0.35 z <= 1200.5; b: x + y + z <= 4000; c: 2x + 2y + 2z <= 9000".to_owned()];
    for text in gallery.map(example).into_iter().chain(others) {
        assert_eq!(codes(&run(Diagnose, &text, &[])), [""; 0], "{text}");
    }
}

#[test]
fn the_rounded_thirds_are_found_and_mended() {
    let text = example("rounded-thirds");
    assert!(crate::is_near(crate::number(&run(Diagnose, &text, &[])["condition"]), 8.0e6, 1e-3));
    assert_eq!(found("nearly-parallel", &text, &[])["rows"], json!(["thirds", "whole"]));
    let finding = found("rounded-fraction", &text, &[]);
    let mended = finding["remedies"][0]["text"].as_str().unwrap();
    assert!(
        finding["rows"] == json!(["thirds"])
            && mended.contains("thirds: 1/3 x1 + 2/3 x2")
            && mended.starts_with("# Rounded")
    );
    assert_near(&run(Solve, mended, &[])["objective"], 3.0);
    assert_eq!(codes(&run(Diagnose, mended, &[])), [""; 0]);
}

#[test]
fn the_bound_below_the_tolerance_is_found_and_mended() {
    let finding = found("below-tolerance", &example("edge-of-feasibility"), &[]);
    assert_eq!(finding["variables"], json!(["x2"]));
    assert_near(&run(Solve, finding["remedies"][0]["text"].as_str().unwrap(), &[])["objective"], 1.0);
}

#[test]
fn trouble_in_the_data_is_found() {
    let single = found("single-precision", "Maximize\n x\nSubject To\n a: 0.10000000149011612 x <= 1\nEnd", &[]);
    assert_near(&run(Solve, single["remedies"][0]["text"].as_str().unwrap(), &[])["objective"], 10.0);
    assert_eq!(
        found("wide-range", "max x + y; a: 1e6 x + y <= 1; b: x + 0.0001 y <= 1", &[])["rows"],
        json!(["a", "b"])
    );
    for (links, threshold) in [(4, "above 1e10"), (6, "above 1e14")] {
        let text = format!(
            "min x{links}; x0 >= 1; {}",
            (0..links).map(|link| format!("x{} = 500 x{link};", link + 1)).collect::<String>()
        );
        assert!(found("ill-conditioning", &text, &[])["message"].as_str().unwrap().contains(threshold));
    }
}

#[test]
fn trouble_in_the_shape_is_found() {
    assert_eq!(found("dense-columns", &covering(300, 200, 3, "+ all"), &[])["variables"], json!(["all"]));
    found("cholesky-fill", &covering(900, 600, 3, "+ all"), &[("algorithm", "barrier"), ("dense-columns", "off")]);
    assert_eq!(
        found("aspect-ratio", &covering(1200, 10, 400, ""), &[])["remedies"][0]["options"]["algorithm"],
        "sifting"
    );
    assert_eq!(found("aspect-ratio", &covering(40, 400, 3, ""), &[])["remedies"][0]["options"]["dualize"], "on");
}

#[test]
fn trouble_in_the_run_is_found() {
    let cube: String = (1..=9)
        .map(|row| {
            format!(
                "{} <= {}\n",
                sum((1..=row)
                    .map(|column| format!("{} x{column}", if column == row { 1 } else { 2 << (row - column) }))),
                5u32.pow(row)
            )
        })
        .collect();
    let klee_minty = format!("max {}\n{cube}", sum((1..=9).map(|column| format!("{} x{column}", 1 << (9 - column)))));
    found("excess-iterations", &klee_minty, &[("algorithm", "primal"), ("pricing", "dantzig"), ("scaling", "off")]);
    let cells = |name: &dyn Fn(usize, usize) -> String| {
        (0..70).map(|line| sum((0..70).map(|place| name(line, place))) + " = 1\n").collect::<String>()
    };
    let (costs, mut random) = ((0..4900).map(|cell| format!("x{}_{}", cell / 70, cell % 70)), Rng::with_seed(1));
    let costs = sum(costs.map(|name| format!("{} {name}", random.u16(1..999))));
    let assignment = format!(
        "min {costs}\n{}{}",
        cells(&|line, place| format!("x{line}_{place}")),
        cells(&|line, place| format!("x{place}_{line}"))
    );
    assert!(
        found("degeneracy", &assignment, &[("algorithm", "primal")])["message"]
            .as_str()
            .unwrap()
            .contains("primal degenerate")
    );
    found("stalling-barrier", &covering(300, 200, 4, ""), &[("algorithm", "affine"), ("barrier-tolerance", "1e-14")]);
}

#[test]
fn the_log_follows_the_run_and_the_race_agrees() {
    let text = covering(300, 200, 4, "");
    let report = run(Diagnose, &text, &[("algorithm", "barrier")]);
    let log = report["log"].as_array().unwrap();
    assert!(log.windows(2).all(|pair| pair[0]["iteration"].as_u64() <= pair[1]["iteration"].as_u64()));
    assert_near(
        &log.iter().rfind(|step| step["phase"] == "barrier").unwrap()["dual_objective"],
        crate::number(&report["objective"]),
    );
    let race = run(Race, &text, &[]);
    assert_eq!(race["entrants"].as_array().unwrap().len(), 8);
    race["entrants"]
        .as_array()
        .unwrap()
        .iter()
        .for_each(|entrant| assert_near(&entrant["objective"], crate::number(&report["objective"])));
}
