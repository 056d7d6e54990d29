//! Seeded models. Small whole numbers make ties and degeneracy common.

use fastrand::Rng;
use leeway::internal::model::{Interval, LinearProgram, Sense};

pub fn whole(random: &mut Rng, low: i32, high: i32) -> f64 {
    f64::from(random.i32(low..=high))
}

/// An interval of any kind around `inside`.
pub fn interval(random: &mut Rng, inside: f64) -> Interval {
    let (low, high) = (inside - whole(random, 0, 3), inside + whole(random, 0, 3));
    match random.u8(..12) {
        0 => Interval::FREE,
        1 => Interval::point(inside),
        2..=4 => Interval::new(low, high),
        5..=7 => Interval::at_most(high),
        _ => Interval::at_least(low),
    }
}

pub fn entries(random: &mut Rng, length: usize, density: f64) -> Vec<(usize, f64)> {
    let drawn = (0..length).map(|index| (random.f64() < density, (index, whole(random, -4, 4))));
    drawn.filter(|entry| entry.0).map(|entry| entry.1).collect()
}

/// Feasible, except that each row's limits are moved off the known point with probability `trouble`.
pub fn program(random: &mut Rng, width: usize, height: usize, density: f64, trouble: f64) -> LinearProgram {
    let point: Vec<f64> = (0..width).map(|_| whole(random, -2, 4)).collect();
    let mut program = LinearProgram {
        sense: if random.bool() { Sense::Maximize } else { Sense::Minimize },
        offset: whole(random, -2, 2),
        ..LinearProgram::default()
    };
    for &value in &point {
        program.add_column(whole(random, -5, 5), interval(random, value));
    }
    for _ in 0..height {
        let row = entries(random, width, density);
        let miss = if random.f64() < trouble { whole(random, -9, 9) } else { 0.0 };
        let activity: f64 = row.iter().map(|&(column, entry)| entry * point[column]).sum();
        program.add_row(row, interval(random, activity + miss));
    }
    program
}

/// A model in the notation, in any form, with terms of every kind in a set of the given `shape`.
pub fn uncertain_model(random: &mut Rng, shape: &str) -> String {
    let (width, height) = (random.usize(2..=4), random.usize(1..=4));
    let point: Vec<f64> = (0..width).map(|_| whole(random, 0, 4)).collect();
    let linked = random.bool();
    let moving = |random: &mut Rng, value: f64| match linked && random.u8(..3) > 0 {
        true => format!("({value} + {} p + {} q)", whole(random, -3, 3), whole(random, -2, 2)),
        false => format!("{value}"),
    };
    let costs: Vec<String> = (0..width)
        .map(|column| (column, whole(random, -6, 6)))
        .collect::<Vec<_>>()
        .into_iter()
        .map(|(column, cost)| format!("{} x{column}", moving(random, cost)))
        .collect();
    let sense = if random.bool() { "max" } else { "min" };
    let mut text = format!("param p = 0\nparam q = 0\n{sense} {} + {}\n", costs.join(" + "), moving(random, 1.0));
    for row in 0..height {
        let entries: Vec<f64> = (0..width).map(|_| whole(random, -2, 5)).collect();
        let sum = entries
            .iter()
            .enumerate()
            .map(|(column, entry)| format!("{entry} x{column}"))
            .collect::<Vec<_>>()
            .join(" + ");
        let (activity, room): (f64, f64) = (entries.iter().zip(&point).map(|(a, b)| a * b).sum(), whole(random, 0, 6));
        text += &match random.u8(..7) {
            0 => format!("r{row}: {sum} = {}\n", moving(random, activity)),
            1 => {
                format!("r{row}: {} <= {sum} <= {}\n", moving(random, activity - 2.0), moving(random, activity + room))
            }
            2 | 3 => format!("r{row}: {sum} >= {}\n", moving(random, activity - room)),
            _ => format!("r{row}: {sum} <= {}\n", moving(random, activity + room)),
        };
    }
    for (column, value) in point.iter().enumerate() {
        text += &match random.u8(..6) {
            0 => format!("free x{column}\n"),
            1..=3 => format!("x{column} <= {}\n", moving(random, value + 2.0)),
            _ => String::new(),
        };
    }
    let mut terms: Vec<String> = (0..width)
        .map(|column| format!("cost(x{column})"))
        .chain((0..height).map(|row| format!("rhs(r{row})")))
        .collect();
    random.shuffle(&mut terms);
    terms.truncate(random.usize(2..=4));
    let changes: Vec<String> = if linked {
        vec!["p".into(), "q".into()]
    } else {
        terms.iter().map(|term| format!("delta({term}) / {}", random.u8(1..=4))).collect()
    };
    let each =
        |changes: &[String]| changes.iter().map(|change| format!("-1 <= {change} <= {};\n", 1)).collect::<String>();
    let (first, rest) = changes.split_at(changes.len() / 2);
    text + "uncertain\n"
        + &match shape {
            "box" => each(&changes),
            "relation" => format!("{}{} <= 0.5\n", each(&changes), changes.join(" - ")),
            "equation" => format!("{}{} = 0\n", each(&changes), changes.join(" + ")),
            "budget" => format!("{}norm1({}) <= 1.5\n", each(&changes), changes.join(", ")),
            "ball" => format!("norm2({}) <= 1\n", changes.join(", ")),
            "balls" => format!(
                "norm2({}) <= 1.2\nnorm1({}) <= 1\nnorminf({}) <= 1\n",
                changes.join(", "),
                rest.join(", "),
                first.join(", ")
            ),
            _ => unreachable!(),
        }
}
