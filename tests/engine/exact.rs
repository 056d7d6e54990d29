//! The independent route: a textbook tableau simplex in exact fractions, with Bland's rule. It shares no code with
//! the solver under test.

use dashu_ratio::RBig;
use leeway::internal::model::LinearProgram;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Optimal(f64),
    Infeasible,
    Unbounded,
}

fn exact(value: f64) -> RBig {
    RBig::try_from(value).unwrap()
}

/// Rows of coefficients and a right-hand side; the last row holds the reduced costs.
struct Tableau {
    rows: Vec<Vec<RBig>>,
    basis: Vec<usize>,
}

impl Tableau {
    fn pivot(&mut self, row: usize, column: usize) {
        let pivot = self.rows[row][column].clone();
        let unit: Vec<RBig> = self.rows[row].iter().map(|entry| entry / &pivot).collect();
        for other in self.rows.iter_mut().filter(|other| !other[column].is_zero()) {
            let factor = other[column].clone();
            other.iter_mut().zip(&unit).filter(|(_, by)| !by.is_zero()).for_each(|(entry, by)| *entry -= &factor * by);
        }
        (self.rows[row], self.basis[row]) = (unit, column);
    }

    /// Minimises `costs` over the first `columns` columns. `None` if that is unbounded.
    fn minimize(&mut self, costs: Vec<RBig>, columns: usize) -> Option<RBig> {
        let (height, last) = (self.basis.len(), costs.len() - 1);
        self.rows.truncate(height);
        self.rows.push(costs);
        (0..height).for_each(|row| self.pivot(row, self.basis[row]));
        while let Some(column) = (0..columns).find(|&column| self.rows[height][column] < RBig::ZERO) {
            let blocking = (0..height).filter(|&row| self.rows[row][column] > RBig::ZERO);
            self.pivot(
                blocking.min_by_key(|&row| (&self.rows[row][last] / &self.rows[row][column], self.basis[row]))?,
                column,
            );
        }
        Some(-self.rows[height][last].clone())
    }
}

pub fn solve(program: &LinearProgram) -> Verdict {
    let width = program.column_count();
    let split = |line: &[f64], sign: f64| -> Vec<RBig> {
        line.iter().flat_map(|entry| [exact(sign * entry), exact(-sign * entry)]).collect()
    };
    let mut lines = vec![vec![0.0; width]; width + program.row_count()];
    (0..width).for_each(|column| lines[column][column] = 1.0);
    program.rows.lines().zip(&mut lines[width..]).for_each(|(row, line)| row.add_to(line, 1.0));
    let ends = lines
        .iter()
        .zip(program.bounds.iter().chain(&program.limits))
        .flat_map(|(line, limits)| [(line, 1.0, limits.high), (line, -1.0, -limits.low)]);
    let ends: Vec<_> = ends.filter(|end| end.2.is_finite()).collect();
    // Columns: each variable's two signs, a slack for each end, one artificial, and the right-hand side.
    let artificial = 2 * width + ends.len();
    let widen = |mut row: Vec<RBig>| {
        row.resize(artificial + 2, RBig::ZERO);
        row
    };
    let mut tableau = Tableau { rows: Vec::new(), basis: (2 * width..artificial).collect() };
    for (index, &(line, sign, limit)) in ends.iter().enumerate() {
        let mut row = widen(split(line, sign));
        (row[2 * width + index], row[artificial], row[artificial + 1]) = (RBig::ONE, RBig::NEG_ONE, exact(limit));
        tableau.rows.push(row);
    }
    if let Some(worst) =
        (0..ends.len()).filter(|&row| ends[row].2 < 0.0).min_by(|&a, &b| ends[a].2.total_cmp(&ends[b].2))
    {
        tableau.pivot(worst, artificial);
        let mut costs = widen(Vec::new());
        costs[artificial] = RBig::ONE;
        if tableau.minimize(costs, artificial + 1) != Some(RBig::ZERO) {
            return Verdict::Infeasible;
        }
        if let Some(row) = tableau.basis.iter().position(|&column| column == artificial) {
            tableau.pivot(row, (0..artificial).find(|&column| !tableau.rows[row][column].is_zero()).unwrap());
        }
    }
    let sign = program.sense.sign();
    let least = tableau.minimize(widen(split(&program.costs, sign)), artificial);
    least.map_or(Verdict::Unbounded, |least| Verdict::Optimal(sign * least.to_f64().value() + program.offset))
}
