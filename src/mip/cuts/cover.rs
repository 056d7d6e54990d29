//! Covers of a knapsack of binaries, lifted by Letchford and Souli's procedure.

use super::mixed_row::{Candidate, MixedRow};

/// Items that together are too heavy, heaviest first, and by how much. Those that the point takes most come in first.
pub fn find(row: &MixedRow) -> Option<(Vec<usize>, f64)> {
    let items = &row.wholes;
    let mut order: Vec<usize> = (0..items.len()).filter(|&item| items[item].value > 1e-6).collect();
    let key = |item: usize| (items[item].value > 1.0 - 1e-6, items[item].value * items[item].weight);
    order.sort_by(|&a, &b| key(b).partial_cmp(&key(a)).unwrap_or(std::cmp::Ordering::Equal));
    let (margin, mut excess) = (1e-5 * row.limit.max(1.0), -row.limit);
    let size = order.iter().position(|&item| {
        excess += items[item].weight;
        excess > margin
    })?;
    order.truncate(size + 1);
    order.sort_by(|&a, &b| items[b].weight.total_cmp(&items[a].weight));
    Some((order, excess))
}

/// For a knapsack without continuous terms.
pub fn lifted(row: &MixedRow) -> Option<Candidate> {
    let (cover, excess) = find(row)?;
    let weight = |place: usize| cover.get(place).map_or(0.0, |&item| row.wholes[item].weight);
    // The level at which the cover, cut down to it, just fills the knapsack.
    let mut heavy = 0.0;
    let level = (0..cover.len()).find_map(|place| {
        heavy += weight(place);
        Some((heavy - excess) / (place + 1) as f64).filter(|&level| level >= weight(place + 1))
    })?;
    let sums: Vec<f64> = (0..cover.len())
        .scan(0.0, |sum, place| Some(*sum + weight(place).min(level)).inspect(|next| *sum = *next))
        .collect();
    let margin = 1e-7 * row.limit.max(1.0);
    let mut weights: Vec<f64> =
        row.wholes.iter().map(|item| sums.partition_point(|sum| sum + margin < item.weight) as f64).collect();
    cover.iter().for_each(|&item| weights[item] = weights[item].max(1.0));
    Some(Candidate { weights, slack_factor: 0.0, limit: cover.len() as f64 - 1.0 })
}
