//! Lifted flow covers, in Marchand and Wolsey's form.
//!
//! With each flow measured from its capacity, a node's balance is a knapsack of binaries with a continuous slack.
//! A cover of it gives the flow cover inequality, and the other binaries are lifted by a superadditive function.

use super::cover;
use super::mixed_row::{Candidate, MixedRow};

pub fn lifted(row: &MixedRow) -> Option<Candidate> {
    let (cover, excess) = cover::find(row)?;
    let heavy = cover.iter().map(|&item| row.wholes[item].weight).take_while(|&weight| weight > excess + 1e-9);
    let sums: Vec<f64> = heavy.scan(0.0, |sum, weight| Some(*sum + weight).inspect(|next| *sum = *next)).collect();
    sums.first()?;
    let lift = |weight: f64| match sums.partition_point(|sum| sum - excess < weight) {
        0 => 0.0,
        steps if steps == sums.len() || weight < sums[steps - 1] => steps as f64 * excess + weight - sums[steps - 1],
        steps => steps as f64 * excess,
    };
    let mut weights: Vec<f64> = row.wholes.iter().map(|item| lift(item.weight)).collect();
    cover.iter().for_each(|&item| weights[item] = row.wholes[item].weight.min(excess));
    let limit = cover.iter().map(|&item| weights[item]).sum::<f64>() - excess;
    Some(Candidate { weights, slack_factor: 1.0, limit })
}
