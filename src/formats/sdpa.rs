//! SDPA's sparse format: minimise `c · x` with `Σ x[i] F[i] − F[0]` positive semidefinite.

use crate::model::{Block, Cone, ConicProgram, Diagnostic, Span};

const MOST_VARIABLES: usize = 4000;
/// Of all blocks together, stored dense.
const MOST_ENTRIES: usize = 2_000_000;
/// Diagonal blocks are cut into pieces of this length, each of which meets few variables.
const DIAGONAL_PIECE: usize = 128;

type Read<T> = Result<T, Diagnostic>;

/// The numbers of each line that has any, without the words that often follow them (`3 = mDIM`).
fn lines(text: &str) -> impl Iterator<Item = Vec<(Span, &str)>> {
    let content = text.lines().filter(|line| !line.trim_start().starts_with(['"', '*']));
    let numbers = content.map(move |line| {
        let words = line
            .split(|letter: char| letter.is_whitespace() || ",(){}".contains(letter))
            .filter(|word| !word.is_empty());
        let start = |word: &str| word.as_ptr() as usize - text.as_ptr() as usize;
        words.map(|word| (Span::new(start(word), start(word) + word.len()), word)).collect::<Vec<_>>()
    });
    numbers.filter(|words| !words.is_empty())
}

/// Whether `text` opens with two lines that each hold one whole number.
pub fn recognise(text: &str) -> bool {
    let is_count = |words: &Vec<(Span, &str)>| {
        let rest: String = words[1..].iter().map(|word| word.1).collect::<String>().to_ascii_lowercase();
        words[0].1.parse::<usize>().is_ok() && (rest.is_empty() || rest.contains("dim") || rest.contains("block"))
    };
    lines(text).take(2).filter(is_count).count() == 2
}

fn number((span, word): (Span, &str)) -> Read<f64> {
    let value = word.replace(['D', 'd'], "e").parse::<f64>().ok().filter(|value| value.abs() < 1e100);
    value.ok_or_else(|| Diagnostic::error(span, "this is not a number", "write it as `-1.5` or `2e-3`"))
}

fn index(word: (Span, &str), what: &str, least: usize, most: usize) -> Read<usize> {
    let value = word.1.parse().ok().filter(|value| (least..=most).contains(value));
    value.ok_or_else(|| {
        Diagnostic::error(
            word.0,
            format!("this is no valid {what}"),
            format!("it must be a whole number from {least} to {most}"),
        )
    })
}

/// A block as the file declares it, with its entries as `(matrix, place, value)`.
struct Declared {
    order: usize,
    diagonal: bool,
    entries: Vec<(usize, usize, f64)>,
}

pub fn read(text: &str) -> Read<ConicProgram> {
    let mut lines = lines(text);
    let mut take = |count: usize, what: &str| -> Read<Vec<(Span, &str)>> {
        let mut words = Vec::new();
        while words.len() < count {
            let end = Span::new(text.trim_end().len(), text.trim_end().len());
            words.extend(lines.next().ok_or_else(|| {
                Diagnostic::error(end, format!("the file ends before {what}"), "it may have been cut off")
            })?);
        }
        match words.get(count).filter(|word| word.1.parse::<f64>().is_ok()) {
            Some(extra) => Err(Diagnostic::error(
                extra.0,
                format!("there are too many numbers for {what}"),
                format!("the file declares {count}"),
            )),
            None => Ok(words[..count].to_vec()),
        }
    };
    let variables = index(take(1, "the number of variables")?[0], "number of variables", 1, MOST_VARIABLES)?;
    let block_count = index(take(1, "the number of blocks")?[0], "number of blocks", 1, MOST_ENTRIES / 100)?;
    let (mut blocks, mut stored) = (Vec::new(), 0);
    for (span, word) in take(block_count, "the blocks' sizes")? {
        let diagonal = word.starts_with('-');
        let order = index(
            (span, word.trim_start_matches('-')),
            "block size",
            1,
            if diagonal { MOST_ENTRIES } else { MOST_ENTRIES.isqrt() },
        )?;
        stored += if diagonal { order } else { order * order };
        if stored > MOST_ENTRIES {
            return Err(Diagnostic::error(
                span,
                "the blocks hold more than 2 million entries",
                "this solver is dense; use one for sparse problems",
            ));
        }
        blocks.push(Declared { order, diagonal: diagonal || order == 1, entries: Vec::new() });
    }
    let costs = take(variables, "the costs")?.into_iter().map(number).collect::<Read<_>>()?;
    let mut seen = std::collections::HashSet::new();
    for words in lines {
        let span = words[0].0.to(words[words.len() - 1].0);
        let [matrix, block, row, column, value] = words[..] else {
            return Err(Diagnostic::error(
                span,
                "an entry needs five numbers",
                "write matrix, block, row, column and value",
            ));
        };
        let (matrix, number_of_block) =
            (index(matrix, "matrix", 0, variables)?, index(block, "block", 1, block_count)?);
        let block = &mut blocks[number_of_block - 1];
        let (row, column) = (index(row, "row", 1, block.order)? - 1, index(column, "column", 1, block.order)? - 1);
        if block.diagonal && row != column {
            return Err(Diagnostic::error(
                span,
                "this entry is off the diagonal of a diagonal block",
                "declare the block with a positive size",
            ));
        }
        if !seen.insert((matrix, number_of_block, row.min(column), row.max(column))) {
            return Err(Diagnostic::error(
                span,
                "this entry was given before",
                "give each entry once, in one triangle",
            ));
        }
        let (stride, value) = (if block.diagonal { 0 } else { block.order }, number(value)?);
        block.entries.push((matrix, row + column * stride, value));
        block.entries.extend((row != column).then_some((matrix, column + row * stride, value)));
    }
    Ok(ConicProgram { costs, blocks: blocks.into_iter().flat_map(Declared::into_blocks).collect() })
}

impl Declared {
    fn into_blocks(self) -> Vec<Block> {
        let (cone, length, piece) = match self.diagonal {
            true => (Cone::Nonnegative, self.order, DIAGONAL_PIECE),
            false => (Cone::Semidefinite(self.order), self.order * self.order, self.order * self.order),
        };
        let mut pieces: Vec<_> =
            (0..length).step_by(piece).map(|start| (vec![0.0; piece.min(length - start)], Vec::new())).collect();
        for (matrix, place, value) in self.entries {
            let (constant, entries) = &mut pieces[place / piece];
            match matrix.checked_sub(1) {
                Some(variable) => entries.push((variable, place % piece, value)),
                None => constant[place % piece] = -value,
            }
        }
        pieces.into_iter().map(|(constant, entries)| Block::new(cone, constant, entries)).collect()
    }
}
