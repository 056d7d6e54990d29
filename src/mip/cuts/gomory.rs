//! Gomory's mixed-integer cuts: rounding applied to the tableau's rows of fractional basic variables.

use super::mixed_row::MixedRow;
use super::rounding;
use super::separation::Separation;
use crate::mip::CutFamily;

const MOST_ROWS: usize = 100;

pub fn separate(separation: &mut Separation) {
    // A short row of the inverse makes a sparse, deep cut.
    let scored = separation.simplex.basic_variables().enumerate().filter_map(|(place, (variable, length))| {
        let fraction = separation.values[variable] - separation.values[variable].floor();
        (separation.is_integer[variable] && (0.01..0.99).contains(&fraction))
            .then(|| (fraction * (1.0 - fraction) / length.sqrt(), place))
    });
    let mut scored: Vec<(f64, usize)> = scored.collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut allowance = 100_000 + 20 * separation.space.rows.nonzeros() as isize;
    for (_, place) in scored.into_iter().take(MOST_ROWS) {
        let weights = separation.simplex.tableau_weights(place);
        allowance -= weights.iter().map(|weight| separation.row(weight.0).len() as isize).sum::<isize>();
        if allowance < 0 {
            break;
        }
        let entries = separation.combined(&weights);
        for sign in [1.0, -1.0] {
            let Some(mut row) = MixedRow::new(separation, &entries, sign) else { continue };
            if let Some(candidate) = rounding::best(&mut row) {
                let (cut, limit) = row.restore(separation, &candidate);
                let sources: Vec<(usize, f64)> = weights.iter().map(|&(row, weight)| (row, sign * weight)).collect();
                separation.submit(CutFamily::Gomory, &cut, limit, &sources);
            }
        }
    }
}
