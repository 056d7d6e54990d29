//! Trouble in the matrix: its sizes, its angles and its shape.

use super::{Evidence, Finding};
use crate::linalg::{Line, small};
use crate::lp::Algorithm;
use crate::model::number::{counted, rounded};
use crate::model::{Target, Units};

/// Round-off times a ratio of this size reaches the tolerances.
const WIDEST_RATIO: f64 = 1e8;
/// Condition numbers at which round-off reaches the tolerances, and at which it can decide the answer.
const SUSPICIOUS: f64 = 1e10;
const ILL_POSED: f64 = 1e14;
/// Rows at a smaller angle than this, in radians, are nearly parallel.
const SMALLEST_ANGLE: f64 = 1e-5;
/// Below this angle they are parallel but for the rounding of their entries.
const ROUND_OFF_ANGLE: f64 = 1e-14;

pub fn wide_range(Evidence { model, .. }: &Evidence) -> Option<Finding> {
    type IsOfKind = fn(&Target) -> bool;
    let kinds: [(&str, IsOfKind, f64); 3] = [
        ("The coefficients", |target| matches!(target, Target::Entry { .. }), WIDEST_RATIO),
        ("The costs", |target| matches!(target, Target::Cost(_)), 10.0 * WIDEST_RATIO),
        (
            "The limits and bounds",
            |target| matches!(target, Target::Limit(..) | Target::Bound(..)),
            100.0 * WIDEST_RATIO,
        ),
    ];
    kinds.into_iter().find_map(|(subject, is_of_kind, widest)| {
        let sizes = || {
            model.program.numbers().filter(|number| is_of_kind(&number.0)).map(|(target, value)| (target, value.abs()))
        };
        let ends = [sizes().min_by(|a, b| a.1.total_cmp(&b.1))?, sizes().max_by(|a, b| a.1.total_cmp(&b.1))?];
        let message = format!("{subject} run from {:.0e} to {:.0e}.", ends[0].1, ends[1].1);
        let advice = "Large and small numbers together lose digits. Choose units that bring them closer.";
        (ends[1].1 >= widest * ends[0].1).then(|| {
            Finding::new("wide-range", message, advice)
                .at(ends.iter().filter_map(|end| end.0.row()), ends.iter().filter_map(|end| end.0.column()))
                .offer("Scale by equilibration", &[("scaling", "equilibrate")])
                .offer("Put numerics first", &[("emphasis", "numerics")])
        })
    })
}

pub fn ill_conditioning(evidence: &Evidence) -> Option<Finding> {
    let (condition, row) = evidence.condition.filter(|found| found.0 >= SUSPICIOUS)?;
    let verdict = if condition >= ILL_POSED {
        "above 1e14, where round-off can decide the answer"
    } else {
        "above 1e10, where round-off reaches the tolerances"
    };
    let advice = match evidence.scaled_condition.is_some_and(|scaled| scaled < SUSPICIOUS) {
        true => "Scaling takes it below 1e10, so the cause is the choice of units.",
        false => "A tiny change of the data can move the solution far. Look for rows that nearly repeat others.",
    };
    let finding = Finding::new(
        "ill-conditioning",
        format!("The basis has a condition number of {condition:.1e}: {verdict}."),
        advice,
    )
    .at(row, None);
    Some(
        finding
            .offer("Raise the Markowitz threshold", &[("markowitz", "0.9")])
            .offer("Put numerics first", &[("emphasis", "numerics")])
            .offer("Prove it exactly", &[("proof", "on")]),
    )
}

pub fn nearly_parallel_rows(Evidence { model, .. }: &Evidence) -> Option<Finding> {
    // As given, any two rows look parallel if they share a column with large entries.
    let rows = &Units::of(&model.program).applied(&model.program).rows;

    // Rows of one direction have nearly the same shadow on any vector, so only neighbours in that order are compared.
    let mut random = fastrand::Rng::with_seed(3);
    let probe: Vec<f64> = model.variables.iter().map(|_| random.f64() - 0.5).collect();
    let mut shadows: Vec<(f64, usize)> = rows
        .lines()
        .enumerate()
        .filter(|row| row.1.len() > 1)
        .map(|(index, row)| (row.dot(&probe).abs() / small::norm(row.values), index))
        .collect();
    shadows.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut scratch = vec![0.0; probe.len()];
    let mut pairs = Vec::new();
    for (place, &(shadow, first)) in shadows.iter().enumerate() {
        let reach = SMALLEST_ANGLE * (rows.line(first).len() as f64).sqrt();
        for &(_, second) in shadows[place + 1..].iter().take(8).take_while(|other| other.0 - shadow <= reach) {
            let angle = angle(rows.line(first), rows.line(second), &mut scratch);
            pairs.extend((ROUND_OFF_ANGLE..SMALLEST_ANGLE).contains(&angle).then_some((
                angle,
                first.min(second),
                first.max(second),
            )));
        }
    }
    let &(angle, first, second) = pairs.iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
    let others = if pairs.len() > 1 {
        format!(", and so are {}", counted(pairs.len() - 1, "other pair"))
    } else {
        String::new()
    };
    let message = format!(
        "{} and {} are nearly parallel, at an angle of {angle:.0e}{others}.",
        model.rows[first].name, model.rows[second].name
    );
    let advice = "Where they cross depends on their last digits. If they are meant to be the same, remove one or make them agree.";
    let finding =
        Finding::new("nearly-parallel", message, advice).at(pairs.iter().flat_map(|pair| [pair.1, pair.2]), None);
    Some(finding.offer("Put numerics first", &[("emphasis", "numerics")]).offer_tight_tolerances())
}

/// For small angles, and whichever way the two point. `scratch` is all 0 before and after.
fn angle(first: Line, second: Line, scratch: &mut [f64]) -> f64 {
    first.add_to(scratch, 1.0 / small::norm(first.values));
    second.add_to(scratch, -second.dot(scratch).signum() / small::norm(second.values));
    first
        .iter()
        .chain(second.iter())
        .map(|(column, _)| std::mem::take(&mut scratch[column]).powi(2))
        .sum::<f64>()
        .sqrt()
}

fn uses_barrier(evidence: &Evidence) -> bool {
    matches!(evidence.plan.settings.algorithm, Algorithm::Barrier | Algorithm::Affine)
}

pub fn dense_columns(evidence: &Evidence) -> Option<Finding> {
    let (program, plan) = (&evidence.model.program, evidence.plan);
    let columns = program.rows.transposed(program.column_count());
    let dense = crate::lp::interior::dense_columns(&columns, program.row_count());
    let longest = dense
        .iter()
        .map(|&column| columns.line(column).len())
        .max()
        .filter(|_| !plan.dualize && evidence.search.is_none())?;
    let message = format!(
        "{} of up to {longest} entries would fill the barrier's normal equations.",
        counted(dense.len(), "dense column")
    );
    let advice = "The simplex does not mind. The barrier can set them apart, at some risk to accuracy, or solve the dual, where they are rows.";
    let finding = Finding::new("dense-columns", message, advice).at(None, dense);
    let finding = finding.offer("Barrier with them set apart", &[("algorithm", "barrier"), ("dense-columns", "on")]);
    Some(
        finding
            .offer("Barrier on the dual", &[("algorithm", "barrier"), ("dualize", "on")])
            .offer("Dual simplex", &[("algorithm", "dual")]),
    )
}

pub fn cholesky_fill(evidence: &Evidence) -> Option<Finding> {
    let nonzeros = evidence.model.program.rows.nonzeros();
    let size = match evidence.fill.filter(|_| uses_barrier(evidence)) {
        Some(fill) if fill.factor > 100_000.max(20 * nonzeros) => {
            format!("has {} nonzeros, {} times the model's", fill.factor, fill.factor / nonzeros)
        }
        None if uses_barrier(evidence) && nonzeros > 1000 => "is too large to hold".to_owned(),
        _ => return None,
    };
    let finding = Finding::new(
        "cholesky-fill",
        format!("The barrier's Cholesky factor {size}."),
        "With so much fill the simplex usually wins.",
    );
    let finding = finding.offer("Order by minimum degree", &[("ordering", "amd"), ("dense-columns", "on")]);
    Some(finding.offer("Dual simplex", &[("algorithm", "dual")]).offer("Barrier on the dual", &[("dualize", "on")]))
}

pub fn aspect_ratio(Evidence { model, plan, search, .. }: &Evidence) -> Option<Finding> {
    // Below the root only the simplex can start warm, whatever the shape.
    search.is_none().then_some(())?;
    let (width, height) = (model.variables.len(), model.rows.len().max(1));
    let ratio = |large: usize, small: usize| rounded(large as f64 / small as f64, 2);
    if width >= 1000.max(30 * height) && (plan.settings.algorithm == Algorithm::Dual || plan.dualize) {
        let advice = "The dual simplex prices every column in each iteration. These methods look at few of them, or work on the few rows.";
        let finding = Finding::new(
            "aspect-ratio",
            format!("The model is wide, with {} columns to a row.", ratio(width, height)),
            advice,
        );
        let finding = finding.offer("Sifting", &[("algorithm", "sifting"), ("dualize", "off")]);
        let finding = finding.offer(
            "Primal simplex with partial pricing",
            &[("algorithm", "primal"), ("pricing", "partial"), ("dualize", "off")],
        );
        return Some(finding.offer("Barrier", &[("algorithm", "barrier"), ("dualize", "off")]));
    }
    (height >= 300.max(2 * width) && !plan.dualize).then(|| {
        Finding::new(
            "aspect-ratio",
            format!("The model is tall, with {} rows to a column.", ratio(height, width)),
            "Its dual has the smaller basis.",
        )
        .offer("Primal simplex on the dual", &[("dualize", "on"), ("algorithm", "primal")])
        .offer("Barrier on the dual", &[("dualize", "on"), ("algorithm", "barrier")])
    })
}
