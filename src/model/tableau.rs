//! A simplex tableau as it is written down. Numbers are exact: `3`, `-7/2`, or with a big M `2M-1/3`.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Tableau {
    pub phase: String,
    pub columns: Vec<Heading>,
    /// Each says `name + entries · columns = value`.
    pub objectives: Vec<Line>,
    /// Each says `entries · columns = value`, and is named after its basic variable.
    pub rows: Vec<Line>,
    /// The column that enters next, and the row whose variable leaves.
    pub entering: Option<usize>,
    pub leaving: Option<usize>,
    /// The primal method's ratio test, by row; else empty.
    pub row_ratios: Vec<Option<String>>,
    /// The dual method's, by column; else empty.
    pub column_ratios: Vec<Option<String>>,
    /// What happens next, and why.
    pub reason: String,
    /// The model's own variables.
    pub point: Vec<f64>,
    /// The earlier step that had this basis.
    pub repeats: Option<usize>,
    /// The columns whose rows can give a Gomory cut.
    pub fractional: Vec<usize>,
    /// The cuts so far, each as coefficients on the model's variables and an upper limit.
    pub cuts: Vec<(Vec<f64>, f64)>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Heading {
    pub name: String,
    /// The model's row whose slack or artificial variable this is.
    pub constraint: Option<usize>,
    pub basic_in: Option<usize>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Line {
    pub name: String,
    pub entries: Vec<String>,
    pub value: String,
}

/// `entry` moved to the other side of its equation, as a dictionary has it: a sign, and a factor that is empty for 1.
pub fn moved_over(entry: &str) -> Option<(char, String)> {
    let (sign, size) = entry.strip_prefix('-').map_or(('-', entry), |size| ('+', size));
    let turned = |letter: char| match letter {
        '+' => '-',
        '-' => '+',
        _ => letter,
    };
    match size {
        "0" => None,
        "1" => Some((sign, String::new())),
        _ if !size.contains(['+', '-']) => Some((sign, size.to_owned())),
        _ if sign == '-' => Some((sign, format!("({size})"))),
        _ => Some((sign, format!("({})", size.chars().map(turned).collect::<String>()))),
    }
}

impl Tableau {
    pub fn nonbasic(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        (0..self.columns.len()).filter(|&column| self.columns[column].basic_in.is_none())
    }

    /// The objectives and then the rows, each row with its number.
    pub fn lines(&self) -> impl Iterator<Item = (Option<usize>, &Line)> {
        let rows = self.rows.iter().enumerate().map(|(row, line)| (Some(row), line));
        self.objectives.iter().map(|line| (None, line)).chain(rows)
    }

    pub fn basic(&self, row: usize) -> Option<usize> {
        self.columns.iter().position(|heading| heading.basic_in == Some(row))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entries_change_sign_as_they_move_over() {
        let moved = |entry| moved_over(entry).map(|(sign, size)| format!("{sign}{size}"));
        assert_eq!(moved("0"), None);
        let cases = [("1", "-"), ("-3/2", "+3/2"), ("2M-3", "-(2M-3)"), ("-2M-3", "+(2M+3)"), ("-M+1", "+(M-1)")];
        cases.into_iter().for_each(|(entry, wanted)| assert_eq!(moved(entry).unwrap(), wanted));
    }
}
