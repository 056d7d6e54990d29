//! El Tonbari's random models with blocks, written in the notation.

use std::fmt::Write;
use std::ops::Range;

/// `rows` is for each block, and `variables` for all together.
pub fn write([blocks, variables, rows, links]: [usize; 4], seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let sum = |random: &mut fastrand::Rng, columns: Range<usize>, most: i64| {
        let (mut written, mut total) = (String::new(), 0);
        for (place, column) in columns.enumerate() {
            let entry = random.i64(-10..=most);
            let joint = if place % 12 == 0 && place > 0 { "\n   " } else { "" };
            let _ = write!(written, "{joint} {} {} x{}", if entry < 0 { '-' } else { '+' }, entry.abs(), column + 1);
            total += entry;
        }
        (written, total)
    };
    let mut text = format!(
        "# {blocks} blocks from the seed {seed}\n\nminimize cost:{}\nsubject to\n",
        sum(&mut random, 0..variables, 30).0
    );
    let mut row = |name: String, columns: Range<usize>, comparison: &str| {
        let (left, total) = sum(&mut random, columns, 20);
        format!(
            "  {name}:{left} {comparison} {}\n",
            random.i64((2 * total).min(3 * total)..=(2 * total).max(3 * total))
        )
    };
    text.extend((1..=links).map(|link| row(format!("link{link}"), 0..variables, ">=")));
    for block in 1..=blocks {
        let columns = (block - 1) * variables / blocks..block * variables / blocks;
        let names: Vec<String> = (1..=rows).map(|row| format!("own{block}_{row}")).collect();
        text.extend(names.iter().map(|name| row(name.clone(), columns.clone(), "<=")));
        let bounded: Vec<String> = columns.map(|column| format!("x{}", column + 1)).collect();
        let _ = writeln!(text, "  {} <= 30\n  block part{block}: {}", bounded.join(", "), names.join(", "));
    }
    text
}
