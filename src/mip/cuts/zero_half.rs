//! Halves of sums of whole rows with an odd limit, found by Gaussian elimination modulo 2.

use super::mixed_row::MixedRow;
use super::rounding;
use super::separation::Separation;
use crate::mip::CutFamily;

const MOST_ROWS: usize = 600;
const MOST_CUTS: usize = 50;

/// A sum of rows, modulo 2. Each of the two sets is a list of bits.
#[derive(Clone)]
struct Parity {
    /// The variables with an odd entry that are off their bound, by their place in the order of elimination.
    odd: Vec<u64>,
    rows: Vec<u64>,
    has_odd_limit: bool,
}

fn members(bits: &[u64]) -> impl Iterator<Item = usize> {
    let of_word = |(place, &word): (usize, &u64)| {
        std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)))
            .take_while(|&rest| rest != 0)
            .map(move |rest| 64 * place + rest.trailing_zeros() as usize)
    };
    bits.iter().enumerate().flat_map(of_word)
}

impl Parity {
    fn add(&mut self, other: &Self) {
        self.odd
            .iter_mut()
            .zip(&other.odd)
            .chain(self.rows.iter_mut().zip(&other.rows))
            .for_each(|(own, other)| *own ^= other);
        self.has_odd_limit ^= other.has_odd_limit;
    }
}

pub fn separate(separation: &mut Separation) {
    let (width, values, bounds) = (separation.width, &separation.values, &separation.bounds);
    let nearest = |variable: usize| {
        if values[variable] - bounds[variable].low <= bounds[variable].high - values[variable] {
            bounds[variable].low
        } else {
            bounds[variable].high
        }
    };
    let distance = |variable: usize| (values[variable] - nearest(variable)).abs();
    let is_useful = |&row: &usize| {
        separation.is_integer[width + row]
            && distance(width + row) < 0.9
            && separation.row(row).iter().any(|entry| distance(entry.0) > 1e-6)
    };
    let rows: Vec<usize> = (0..values.len() - width).filter(is_useful).take(MOST_ROWS).collect();
    // A cut's depth is 1/2 less half the distances of the odd variables, so the furthest are cancelled first.
    let variables =
        (0..width).filter(|&column| separation.is_integer[column]).chain(rows.iter().map(|row| width + row));
    let mut order: Vec<(f64, usize)> =
        variables.map(|variable| (distance(variable), variable)).filter(|found| found.0 > 1e-6).collect();
    order.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut place_of = vec![None; values.len()];
    order.iter().enumerate().for_each(|(place, found)| place_of[found.1] = Some(place));
    let parity = |(index, &row): (usize, &usize)| {
        let mut parity = Parity {
            odd: vec![0; order.len().div_ceil(64)],
            rows: vec![0; rows.len().div_ceil(64)],
            has_odd_limit: false,
        };
        parity.rows[index / 64] = 1 << (index % 64);
        for (variable, _) in separation.row(row).iter().filter(|entry| entry.1 % 2.0 != 0.0).chain([(width + row, 1.0)])
        {
            parity.has_odd_limit ^= nearest(variable).rem_euclid(2.0) == 1.0;
            place_of[variable].inspect(|place| parity.odd[place / 64] |= 1 << (place % 64));
        }
        parity
    };
    let mut sums: Vec<Parity> = rows.iter().enumerate().map(parity).collect();
    let mut found: Vec<Vec<u64>> = Vec::new();
    let mut consider = |sum: &Parity| {
        if sum.has_odd_limit
            && found.len() < MOST_CUTS
            && members(&sum.odd).map(|place| order[place].0).sum::<f64>() < 0.9
            && !found.contains(&sum.rows)
        {
            found.push(sum.rows.clone());
        }
    };
    sums.iter().for_each(&mut consider);
    for place in 0..order.len() {
        let has_it = |sum: &Parity| sum.odd[place / 64] >> (place % 64) & 1 == 1;
        let size = |index: &usize| {
            sums[*index].rows.iter().chain(&sums[*index].odd).map(|word| word.count_ones()).sum::<u32>()
        };
        let Some(pivot) =
            (0..sums.len()).filter(|&index| has_it(&sums[index])).min_by_key(size).map(|index| sums.swap_remove(index))
        else {
            continue;
        };
        for sum in sums.iter_mut().filter(|sum| has_it(sum)) {
            sum.add(&pivot);
            consider(sum);
        }
    }
    for sum in found {
        let half = |row: usize| {
            (
                row,
                if separation.nearest[width + row][1].distance <= separation.nearest[width + row][0].distance {
                    0.5
                } else {
                    -0.5
                },
            )
        };
        let weights: Vec<(usize, f64)> = members(&sum).map(|index| half(rows[index])).collect();
        let entries = separation.combined(&weights);
        if let Some(row) = MixedRow::new(separation, &entries, 1.0)
            && let Some(candidate) = rounding::round(&row, 1.0)
        {
            let (cut, limit) = row.restore(separation, &candidate);
            separation.submit(CutFamily::ZeroHalf, &cut, limit, &weights);
        }
    }
}
