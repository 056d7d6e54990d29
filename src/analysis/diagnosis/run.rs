//! Trouble that shows in the log.

use super::{Evidence, Finding};
use crate::lp::{Algorithm, Phase, Step};
use crate::model::number::{counted, rounded};

/// A shorter run is over too soon for its shape to matter.
const FEWEST_PIVOTS: usize = 200;

pub fn lost_accuracy(Evidence { trace, .. }: &Evidence) -> Option<Finding> {
    let losses = Some(trace.counts.accuracy_losses).filter(|&losses| losses >= 3)?;
    let finding = Finding::new(
        "lost-accuracy",
        format!("The basis's factors lost their accuracy {losses} times."),
        "Each loss costs a new factorisation, and may undo progress.",
    );
    Some(
        finding
            .offer("Raise the Markowitz threshold", &[("markowitz", "0.9")])
            .offer("Scale by equilibration", &[("scaling", "equilibrate")])
            .offer("Put numerics first", &[("emphasis", "numerics")]),
    )
}

pub fn degeneracy(Evidence { trace, .. }: &Evidence) -> Option<Finding> {
    let counts = trace.counts;
    let degenerate = Some(counts.primal_degenerate + counts.dual_degenerate)
        .filter(|&count| count >= FEWEST_PIVOTS.max(counts.pivots / 2))?;
    let is_primal = counts.primal_degenerate >= counts.dual_degenerate;
    let (kind, other) =
        if is_primal { ("primal", ("Dual simplex", "dual")) } else { ("dual", ("Primal simplex", "primal")) };
    let message = format!(
        "{degenerate} of {} pivots were {kind} degenerate and left the objective as it was, up to {} in a row.",
        counts.pivots, counts.longest_stall
    );
    let finding =
        Finding::new("degeneracy", message, "The other simplex method may not stall, and the barrier never does.");
    Some(
        finding
            .offer(other.0, &[("algorithm", other.1)])
            .offer("Barrier", &[("algorithm", "barrier")])
            .offer("Perturb from the start", &[("perturbation", "on")]),
    )
}

pub fn excess_iterations(Evidence { model, trace, plan, .. }: &Evidence) -> Option<Finding> {
    let (pivots, height) = (trace.counts.pivots, model.rows.len().max(1));
    (pivots > FEWEST_PIVOTS.max(3 * height) && plan.settings.algorithm != Algorithm::Sifting).then_some(())?;
    let message =
        format!("The simplex took {pivots} iterations, {} for each row.", rounded(pivots as f64 / height as f64, 2));
    let is_dual_feasible = model.program.costs.iter().all(|cost| model.program.sense.sign() * cost >= 0.0);
    let advice = match plan.settings.algorithm == Algorithm::Primal && is_dual_feasible {
        true => {
            "More than three for each row is a lot. No cost rewards a variable, so the dual simplex can start without a first phase."
        }
        false => "More than three for each row is a lot. Dearer pricing, or another algorithm, may need fewer.",
    };
    let finding = Finding::new("excess-iterations", message, advice)
        .offer("Dual simplex with steepest edge", &[("algorithm", "dual"), ("pricing", "auto")]);
    Some(
        finding
            .offer("Primal simplex with steepest edge", &[("algorithm", "primal"), ("pricing", "steepest")])
            .offer("Barrier", &[("algorithm", "barrier")]),
    )
}

pub fn repeated_shifts(Evidence { trace, .. }: &Evidence) -> Option<Finding> {
    let repairs = Some(trace.counts.shift_repairs).filter(|&repairs| repairs >= 3)?;
    let message = format!("Taking away the ratio test's shifts broke the optimum {repairs} times.");
    Some(
        Finding::new(
            "repeated-shifts",
            message,
            "The shifts are as large as the tolerances, and so as some of the data.",
        )
        .offer_tight_tolerances(),
    )
}

pub fn slow_iterations(Evidence { trace, .. }: &Evidence) -> Option<Finding> {
    let steps: Vec<&Step> =
        trace.steps.iter().filter(|step| matches!(step.phase, Phase::Dual | Phase::Primal)).collect();
    let (first, last) = (*steps.first()?, *steps.last().filter(|last| last.seconds >= 2.0)?);
    let at = |share: usize| {
        steps
            .iter()
            .find(|step| 4 * (step.iteration - first.iteration) >= share * (last.iteration - first.iteration))
            .copied()
    };
    let pace = |from: &Step, to: &Step| (to.seconds - from.seconds) / (to.iteration - from.iteration).max(1) as f64;
    let slowdown =
        Some(pace(at(3)?, last) / pace(first, at(1)?)).filter(|slowdown| (5.0..f64::INFINITY).contains(slowdown))?;
    let message = format!("The last iterations took {} times as long as the first.", rounded(slowdown, 2));
    let finding = Finding::new("slow-iterations", message, "The basis has grown dense.")
        .offer("Devex pricing", &[("pricing", "devex")]);
    Some(finding.offer("Barrier", &[("algorithm", "barrier")]).offer("Save memory", &[("emphasis", "memory")]))
}

pub fn stalling_barrier(Evidence { trace, .. }: &Evidence) -> Option<Finding> {
    let stalls = Some(trace.counts.interior_stalls).filter(|&stalls| stalls >= 8)?;
    let message = format!(
        "{stalls} of the barrier's {} made almost no progress.",
        counted(trace.counts.interior_iterations, "iteration")
    );
    let finding = Finding::new("stalling-barrier", message, "Crossover can take over earlier.");
    Some(
        finding
            .offer("Loosen the barrier's tolerance", &[("barrier-tolerance", "1e-4")])
            .offer("Dual simplex", &[("algorithm", "dual")]),
    )
}

pub fn long_crossover(Evidence { model, trace, .. }: &Evidence) -> Option<Finding> {
    let counts = trace.counts;
    (counts.crossover_pushes > 0
        && counts.interior_stalls < 8
        && counts.pivots > FEWEST_PIVOTS.max(model.rows.len() / 2))
    .then_some(())?;
    let message = format!("After crossover the simplex still needed {} iterations.", counts.pivots);
    Some(
        Finding::new("long-crossover", message, "A more accurate interior point leaves it less to do.")
            .offer("Tighten the barrier's tolerance", &[("barrier-tolerance", "1e-10")]),
    )
}
