//! The most valuable way to cut a length, by dynamic programming over its steps.

use crate::lp::Budget;

/// A pass over fewer steps than this is not worth a look at the clock.
const LONG_PASS: usize = 10_000;

/// How many of each piece, with no limit on any. `None` if time runs out.
pub fn unlimited(lengths: &[usize], values: &[f64], capacity: usize, budget: Budget) -> Option<Vec<f64>> {
    let mut pieces: Vec<usize> =
        (0..lengths.len()).filter(|&piece| values[piece] > 0.0 && lengths[piece] <= capacity).collect();
    pieces.sort_by_key(|&piece| lengths[piece]);
    let mut best = vec![0.0; capacity + 1];
    let mut is_late = budget.is_spent();
    pieces.retain(|&piece| {
        is_late = is_late || (capacity >= LONG_PASS && budget.is_spent());
        let (length, value) = (lengths[piece], values[piece]);
        let is_useful = value > best[length] && !is_late;
        // A stretch at a time, so that the inner loop has no dependence on itself.
        for start in (length..=capacity).step_by(length).filter(|_| is_useful) {
            let (before, after) = best.split_at_mut(start);
            for (total, rest) in after.iter_mut().zip(&before[start - length..]) {
                *total = if rest + value > *total { rest + value } else { *total };
            }
        }
        is_useful
    });
    if is_late {
        return None;
    }

    let mut counts = vec![0.0; lengths.len()];
    let mut room = capacity;
    loop {
        let worth = |piece: usize| best[room - lengths[piece]] + values[piece];
        let fitting = pieces.iter().copied().filter(|&piece| lengths[piece] <= room);
        let Some(piece) = fitting.max_by(|&a, &b| worth(a).total_cmp(&worth(b))) else { return Some(counts) };
        (counts[piece], room) = (counts[piece] + 1.0, room - lengths[piece]);
    }
}

/// The same with at most `most` of each piece, for several capacities at once.
pub fn limited(
    lengths: &[usize],
    values: &[f64],
    most: &[f64],
    capacities: &[usize],
    budget: Budget,
) -> Option<Vec<Vec<f64>>> {
    let capacity = capacities.iter().copied().max().unwrap_or(0);
    // Bundles of 1, 2, 4, … pieces make up any count.
    let mut bundles = Vec::new();
    for piece in (0..lengths.len()).filter(|&piece| values[piece] > 0.0) {
        let (mut left, mut size) = ((most[piece] as usize).min(capacity / lengths[piece]), 1);
        while left > 0 {
            bundles.push((piece, size.min(left)));
            (left, size) = (left - size.min(left), 2 * size);
        }
    }
    let (mut best, mut next, mut taken) = (vec![0.0; capacity + 1], vec![0.0; capacity + 1], Vec::new());
    for &(piece, count) in &bundles {
        if capacity >= LONG_PASS && budget.is_spent() {
            return None;
        }
        let (length, value) = (count * lengths[piece], count as f64 * values[piece]);
        next[..length].copy_from_slice(&best[..length]);
        for ((total, &without), rest) in next[length..].iter_mut().zip(&best[length..]).zip(&best) {
            *total = if rest + value > without { rest + value } else { without };
        }
        let bits = |(new, old): (&[f64], &[f64])| {
            new.iter().zip(old).rfold(0, |bits, (new, old)| bits << 1 | u8::from(new > old))
        };
        taken.push(next.chunks(8).zip(best.chunks(8)).map(bits).collect::<Vec<u8>>());
        std::mem::swap(&mut best, &mut next);
    }
    let pattern = |&(mut room): &usize| {
        let mut counts = vec![0.0; lengths.len()];
        for (&(piece, count), taken) in bundles.iter().zip(&taken).rev() {
            if taken[room / 8] >> (room % 8) & 1 == 1 {
                (counts[piece], room) = (counts[piece] + count as f64, room - count * lengths[piece]);
            }
        }
        counts
    };
    Some(capacities.iter().map(pattern).collect())
}
