use crate::exact::{self, Verdict};
use crate::{assert_near, example, run};
use leeway::Analysis;
use leeway::internal::notation;

#[test]
fn every_example_reads_cleanly_and_has_its_independently_known_answer() {
    let mut count = 0;
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap() {
        let file = file.unwrap().file_name().into_string().unwrap();
        let Some(name) = file.strip_suffix(".lw").map(str::to_owned) else {
            // Tables are tested with their analyses.
            assert!(
                [
                    include_str!("risk.rs"),
                    include_str!("interdiction.rs"),
                    include_str!("decomposition.rs"),
                    include_str!("relief.rs")
                ]
                .concat()
                .contains(&file),
                "{file}"
            );
            continue;
        };
        let (text, listed) =
            (example(&name), include_str!("../../src/bin/app/gallery.rs").contains(&format!("\"{file}\"")));
        let (reading, report) = (notation::read(&text), run(Analysis::Solve, &text, &[]));
        assert!(
            listed
                && reading.diagnostics.is_empty()
                && text.lines().take(2).all(|line| line.starts_with("# "))
                && text.contains("\n# Try: "),
            "{name}"
        );
        count += 1;
        if reading.model.staging.is_some() {
            let written_out =
                run(Analysis::Convert, &text, &[("expand", "on"), ("radius", &report["radius"].to_string())]);
            let direct = run(Analysis::Solve, written_out["text"].as_str().unwrap(), &[]);
            assert!(
                crate::is_near(crate::number(&report["objective"]), crate::number(&direct["objective"]), 1e-5),
                "{name}"
            );
            continue;
        }
        match (&name[..], exact::solve(&reading.model.program)) {
            // One van and four trucks give 41, four and two 38, three and three 42.
            ("trucks", _) => assert_near(&report["objective"], 42.0),
            ("crates", _) => {
                let loads = (0..8 * 8 * 8).map(|code| [code % 8, code / 8 % 8, code / 64].map(f64::from));
                let program = &reading.model.program;
                assert_near(
                    &report["objective"],
                    loads
                        .filter(|load| program.violation(load) == 0.0)
                        .map(|load| program.objective(&load))
                        .fold(0.0, f64::max),
                );
            }
            // Both rows are tight, which leaves a line to walk along.
            ("markowitz", _) => {
                let mixes = (0..=37_500)
                    .map(|step| f64::from(step) / 1e5)
                    .map(|y| [(3.0 - 8.0 * y) / 5.0, y, (2.0 + 3.0 * y) / 5.0]);
                let spreads = mixes.map(|[x, y, z]| 4.0 * x * x + 9.0 * y * y + z * z + 6.0 * x * y - 2.0 * x * z);
                assert_near(&report["objective"], spreads.fold(f64::INFINITY, f64::min));
            }
            // Stove, camera, rope and radio, among others.
            ("knapsack", _) => assert_near(&report["objective"], 24.0),
            _ if reading.model.is_discrete() && name != "assignment" => {
                assert!(
                    [include_str!("guidelines.rs"), include_str!("decomposition.rs")]
                        .concat()
                        .contains(&format!("example(\"{name}\")")),
                    "{name}"
                );
            }
            // The oracle sees floats, which cannot tell whether the rounded thirds are meant.
            ("rounded-thirds", _) => assert_near(&report["objective"], 2.0),
            (_, Verdict::Optimal(value)) => assert_near(&report["objective"], value),
            (_, Verdict::Infeasible) => {
                assert!(report["status"] == "infeasible" && ["infeasible", "edge-of-feasibility"].contains(&&name[..]))
            }
            (_, Verdict::Unbounded) => assert_eq!((&report["status"], &name[..]), (&"unbounded".into(), "unbounded")),
        }
    }
    assert!(count >= 25);
}

#[test]
fn the_papers_examples_have_the_papers_values() {
    assert_near(&run(Analysis::Robust, &example("inventory"), &[])["worst"]["bound"], 25600.0);
    let report = run(Analysis::Robust, &example("product-mix"), &[]);
    assert_near(&report["best"]["bound"], 64000.0 / 3.0);
    assert_near(&report["worst"]["bound"], 16000.0);
}
