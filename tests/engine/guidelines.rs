//! The integer examples of Klotz and Newman, and the advice that follows from a search.

use crate::{assert_near, example, number, run};
use leeway::Analysis::{Diagnose, Solve};
use leeway::internal::lp::Budget;
use leeway::internal::mip::{self, CutFamily, Problem, Settings};
use leeway::internal::notation;
use serde_json::{Value, json};

/// The cuts of one family, each scaled so that its first entry is 1 or -1, with the limit last.
fn cuts(text: &str, family: CutFamily) -> Vec<Vec<f64>> {
    let problem = Problem::of(&notation::read(text).model);
    let outcome =
        mip::solve(&problem, &Settings { cuts: vec![family], ..Settings::textbook() }, Budget::UNLIMITED, &mut |_| {});
    let dense = |cut: &mip::record::Derivation| {
        let mut dense = vec![0.0; problem.integer.len()];
        cut.entries.iter().for_each(|&(column, entry)| dense[column] = entry);
        dense.into_iter().chain([cut.limit]).map(|entry| (entry / cut.entries[0].1.abs() * 1e6).round() / 1e6).collect()
    };
    outcome.record.cuts.iter().map(dense).collect()
}

#[test]
fn the_clique_and_the_cover_are_found() {
    let text = example("clique-and-cover");
    // x1 and x5, or x2 and x4.
    assert_near(&run(Solve, &text, &[])["objective"], 4.0);
    let aimed = |objective: &str| text.replace("3 x1 + 2 x2 + x3 + 2 x4 + x5", objective);
    assert!(
        cuts(&aimed("x1 + x2 + x3 + 0 x4 + 0 x5"), CutFamily::Clique).contains(&vec![1.0, 1.0, 1.0, 0.0, 0.0, 1.0])
    );
    assert!(
        cuts(&aimed("0 x1 + 0 x2 + 2 x3 + x4 + 2 x5"), CutFamily::Cover).contains(&vec![0.0, 0.0, 1.0, 1.0, 1.0, 2.0])
    );
}

#[test]
fn the_rounding_cut_closes_the_gap_at_the_root() {
    let text = example("rounding-cut");
    let report = run(Solve, &text, &[("cuts", "mir"), ("cut-rounds", "1"), ("node-limit", "1")]);
    assert_near(&report["bound"], 2.0);
    assert_near(&run(Solve, &text, &[("node-limit", "1")])["bound"], 0.0);
    assert_near(&run(Solve, &text, &[])["objective"], 2.0);
}

fn finding<'a>(report: &'a Value, code: &str) -> &'a Value {
    report["findings"]
        .as_array()
        .unwrap()
        .iter()
        .find(|finding| finding["code"] == code)
        .unwrap_or_else(|| panic!("no {code} in {}", report["findings"]))
}

#[test]
fn the_big_m_does_not_leak_and_both_edits_keep_the_answer() {
    let text = example("big-m");
    for textbook in ["on", "off"] {
        assert_near(&run(Solve, &text, &[("textbook", textbook)])["objective"], 22000.0);
    }
    let report = run(Diagnose, &text, &[]);
    let [tight, indicator] =
        [0, 1].map(|remedy| finding(&report, "loose-big-m")["remedies"][remedy]["text"].as_str().unwrap());
    assert!(
        tight.contains("link: x - 5000 z <= 0")
            && indicator.contains("link: z = 0 -> x <= 0")
            && tight.starts_with("# A big M"),
        "{tight}{indicator}"
    );
    for mended in [tight, indicator] {
        assert_near(&run(Solve, mended, &[])["objective"], 22000.0);
        assert_eq!(run(Diagnose, mended, &[])["findings"], json!([]));
    }
}

#[test]
fn the_equality_knapsack_with_its_two_cuts_is_infeasible_after_few_nodes() {
    let report = run(Solve, &example("equality-knapsack"), &[]);
    assert!(report["status"] == "infeasible" && number(&report["nodes"]) < 2000.0, "{report}");
}

#[test]
fn the_cardinality_cut_shrinks_the_diversity_models_tree() {
    let with = example("diversity");
    let without = with.replace("z[i, j] <= 3", "z[i, j] <= 28");
    let [with, without] = [with, without].map(|text| run(Solve, &text, &[("textbook", "on"), ("node-limit", "1")]));
    assert!(number(&with["bound"]) < 0.8 * number(&without["bound"]));
    let text = example("diversity");
    let costs = notation::read(&text).model;
    let distance = |i: usize, j: usize| {
        costs.program.costs[costs.variables.iter().position(|it| it.name == format!("z[{i},{j}]")).unwrap()]
    };
    let triples = (1..=8).flat_map(|i| (i + 1..=8).flat_map(move |j| (j + 1..=8).map(move |k| (i, j, k))));
    let best = triples.map(|(i, j, k)| distance(i, j) + distance(i, k) + distance(j, k)).fold(0.0, f64::max);
    for text in [text.replace("z[i, j] <= 3", "z[i, j] <= 28"), text.clone()] {
        assert_near(&run(Solve, &text, &[])["objective"], best);
    }
}

#[test]
fn the_other_integer_examples_have_their_answers() {
    // (2, 2) and (3, 1) are the only candidates on the hull's far side.
    assert_near(&run(Solve, &example("gomory"), &[])["objective"], 14.0);
    // With the kiln on, 40 pots under matt glaze give 280 - 60; 20 tiles instead give 80 + 7 × 80/3 - 60.
    assert_near(&run(Solve, &example("switches"), &[])["objective"], 220.0);
}

fn sum(terms: impl Iterator<Item = String>) -> String {
    terms.collect::<Vec<_>>().join(" + ")
}

#[test]
fn a_search_that_goes_nowhere_gets_the_articles_advice() {
    // Market split: neither the bound nor the incumbent moves.
    let mut random = fastrand::Rng::with_seed(1);
    let rows: String = (0..4)
        .map(|row| {
            format!(
                "r{row}: {} + under{row} - over{row} = 750\n",
                sum((0..30).map(|column| format!("{} x{column}", random.u8(1..99))))
            )
        })
        .collect();
    let text = format!(
        "min {}\n{rows}binary {}",
        sum((0..4).map(|row| format!("under{row} + over{row}"))),
        sum((0..30).map(|column| format!("x{column}"))).replace(" +", ",")
    );
    let report = run(Diagnose, &text, &[("node-limit", "3000")]);
    assert_eq!(finding(&report, "elastic-variables")["variables"].as_array().unwrap().len(), 8);
    let bare = text.replace("+ under", "+ 0 under").replace("- over", "- 0 over");
    let bare = run(Diagnose, &bare, &[("node-limit", "1500")]);
    for finding in [finding(&report, "stuck-bound"), finding(&bare, "stuck-incumbent")] {
        for remedy in finding["remedies"].as_array().unwrap() {
            let options =
                remedy["options"].as_object().unwrap().iter().map(|(name, value)| (&name[..], value.as_str().unwrap()));
            assert_eq!(run(Solve, &text, &options.chain([("node-limit", "3")]).collect::<Vec<_>>())["status"], "limit");
        }
    }
}
