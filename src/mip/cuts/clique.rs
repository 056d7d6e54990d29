//! Cliques of the conflict graph whose values add up to more than 1, grown greedily from each fractional literal.

use super::separation::Separation;
use crate::mip::CutFamily;
use crate::mip::implications::Literal;

pub fn separate(separation: &mut Separation) {
    let implications = &separation.space.implications;
    let value = |literal: Literal| {
        if literal % 2 == 1 { separation.values[literal / 2] } else { 1.0 - separation.values[literal / 2] }
    };
    let values: Vec<f64> = (0..implications.cliques_of.len()).map(value).collect();
    let mut starts: Vec<Literal> = (0..values.len())
        .filter(|&literal| (1e-3..0.999).contains(&values[literal]) && !implications.cliques_of[literal].is_empty())
        .collect();
    starts.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
    let (mut seen_by, mut is_covered) = (vec![usize::MAX; values.len()], vec![false; values.len()]);
    let mut allowance = 200_000 + 20 * separation.space.rows.nonzeros() as isize;
    for start in starts {
        if is_covered[start] || allowance < 0 {
            continue;
        }
        let mut candidates: Vec<Literal> =
            implications.neighbours(start).filter(|&other| other / 2 != start / 2).collect();
        candidates.sort_unstable_by(|&a, &b| values[a].total_cmp(&values[b]).then(a.cmp(&b)));
        candidates.dedup();
        let (mut clique, mut total) = (vec![start], values[start]);
        // Literals at 0 only strengthen a clique that already cuts.
        while let Some(next) = candidates.pop().filter(|&next| (values[next] > 1e-6 || total > 1.001) && allowance > 0)
        {
            clique.push(next);
            total += values[next];
            implications.neighbours(next).for_each(|other| {
                seen_by[other] = next;
                allowance -= 1;
            });
            candidates.retain(|&other| seen_by[other] == next && other / 2 != next / 2);
        }
        if total > 1.001 {
            clique.iter().for_each(|&literal| is_covered[literal] = true);
            let entries: Vec<(usize, f64)> =
                clique.iter().map(|literal| (literal / 2, if literal % 2 == 1 { 1.0 } else { -1.0 })).collect();
            let complements = entries.iter().filter(|entry| entry.1 < 0.0).count();
            separation.submit(CutFamily::Clique, &entries, 1.0 - complements as f64, &[]);
        }
    }
}
