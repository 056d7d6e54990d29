//! Klotz and Newman's four troubles of branch and bound, as they show in the node log.

use super::{Evidence, Finding};
use crate::mip::record::Sample;
use crate::mip::{Limit, Outcome, Verdict};
use crate::model::number::{counted, rounded};

/// The article speaks of no change over hundreds of nodes.
const FEWEST_NODES: usize = 1000;

pub fn slow_relaxations(evidence: &Evidence) -> Option<Finding> {
    let counts = &evidence.search?.counts;
    let per_node = counts.node_iterations / counts.nodes.max(1);
    let message = match counts.nodes >= 20 && per_node >= 100 {
        true => format!("Each node took {per_node} simplex iterations; a few dozen are usual."),
        false if counts.root_iterations >= 5000.max(5 * evidence.model.rows.len()) => {
            format!("The root's relaxation took {} iterations.", counts.root_iterations)
        }
        false => return None,
    };
    let finding = Finding::new(
        "slow-relaxations",
        message,
        "The time goes into the linear programs, so their algorithm matters most.",
    );
    let finding = finding
        .offer("Primal simplex at nodes", &[("node-algorithm", "primal")])
        .offer("Dual simplex at nodes", &[("node-algorithm", "dual")]);
    Some(finding.offer("Barrier at the root", &[("algorithm", "barrier")]).offer("Fewer cuts", &[("cut-rounds", "3")]))
}

/// The last sample and the one halfway there, of a long search.
fn second_half(outcome: &Outcome) -> Option<[&Sample; 2]> {
    let last = outcome.record.log.last().filter(|last| last.nodes >= FEWEST_NODES)?;
    Some([outcome.record.log.iter().find(|sample| 2 * sample.nodes >= last.nodes)?, last])
}

fn is_cut_short(outcome: &Outcome) -> bool {
    matches!(outcome.verdict, Verdict::Limit(Limit::Time | Limit::Nodes))
}

pub fn stuck_incumbent(evidence: &Evidence) -> Option<Finding> {
    let outcome = evidence.search?;
    let [middle, last] = second_half(outcome)?;
    let first_found = outcome.record.log.iter().find(|sample| sample.incumbent.is_some()).map(|sample| sample.nodes);
    let message = match first_found {
        None if is_cut_short(outcome) => format!("No solution was found in {}.", counted(last.nodes, "node")),
        Some(nodes) if nodes >= FEWEST_NODES.max(middle.nodes) => {
            format!("The first solution came only after {nodes} nodes.")
        }
        Some(_) if is_cut_short(outcome) && middle.incumbent == last.incumbent => {
            format!("The best solution has not improved since node {}.", middle.nodes)
        }
        _ => return None,
    };
    let advice = "Without a good solution little can be pruned. A starting solution of your own helps too, and so can discounting later periods.";
    let finding = Finding::new("stuck-incumbent", message, advice)
        .offer("Depth first", &[("selection", "depth")])
        .offer("Best estimate", &[("selection", "estimate")]);
    let finding = finding.offer("More heuristics", &[("heuristics", "all"), ("heuristic-effort", "1")]);
    Some(finding.offer("Branch up first", &[("direction", "up")]).offer("Branch down first", &[("direction", "down")]))
}

pub fn stuck_bound(evidence: &Evidence) -> Option<Finding> {
    let outcome = evidence.search?;
    let [middle, last] = second_half(outcome)?;
    let root = outcome.record.log.iter().rfind(|sample| sample.nodes == 0)?.bound?;
    let (best, bound) = (last.incumbent?, if is_cut_short(outcome) { last.bound? } else { middle.bound? });
    let closed = Some((bound - root) / (best - root)).filter(|closed| closed.abs() < 0.3)?.abs();
    let nodes = if is_cut_short(outcome) { last.nodes } else { middle.nodes };
    let message = format!("{nodes} nodes closed only {}% of the gap that the root left.", rounded(100.0 * closed, 2));
    let advice = "The relaxation is weak. If no setting helps, add cuts of your own, or choose other variables.";
    let finding = Finding::new("stuck-bound", message, advice)
        .offer("Best bound first", &[("selection", "bound")])
        .offer("Strong branching", &[("branching", "strong")]);
    Some(
        finding
            .offer("Aggressive probing", &[("probing", "aggressive")])
            .offer("More cuts", &[("cuts", "all"), ("cut-rounds", "100")]),
    )
}

pub fn memory_and_data(evidence: &Evidence) -> Option<Finding> {
    let outcome = evidence.search?;
    let message = match outcome.verdict {
        Verdict::Limit(Limit::Accuracy) => "Round-off kept the simplex from settling some nodes.".to_owned(),
        _ if outcome.counts.is_short_of_memory => {
            "The open nodes filled their memory, so the search had to go depth first.".to_owned()
        }
        _ if outcome.counts.leaks > 0 => format!(
            "At {}, a fraction within the tolerance changed the objective, and had to be branched on.",
            counted(outcome.counts.leaks, "node")
        ),
        _ => return None,
    };
    let finding = Finding::new(
        "data-and-memory",
        message,
        "Large differences in the size of the data cause this, big Ms above all, and so does a very large tree.",
    );
    Some(
        finding
            .offer("Put numerics first", &[("emphasis", "numerics")])
            .offer("Save memory", &[("emphasis", "memory"), ("selection", "depth")]),
    )
}
