//! The working tableau, in exact fractions.

use dashu_ratio::RBig;

/// `entries · columns = value`.
#[derive(Clone, Debug, Default)]
pub struct Equation {
    pub entries: Vec<RBig>,
    pub value: RBig,
}

impl Equation {
    pub fn add(&mut self, factor: &RBig, other: &Self) {
        if !factor.is_zero() {
            self.entries.iter_mut().zip(&other.entries).for_each(|(sum, entry)| *sum += factor * entry);
            self.value += factor * &other.value;
        }
    }

    pub fn times(mut self, factor: &RBig) -> Self {
        self.entries.iter_mut().chain([&mut self.value]).for_each(|entry| *entry *= factor);
        self
    }
}

#[derive(Clone, Debug)]
pub enum Role {
    /// The model's variable is the sum of its parts, each with its sign.
    Part {
        variable: usize,
        sign: i8,
    },
    /// It makes up this equation in the parts.
    Slack(Equation),
    Artificial,
}

#[derive(Clone, Debug)]
pub struct Column {
    pub name: String,
    pub role: Role,
    pub constraint: Option<usize>,
    /// Whether it is whole in every integer solution.
    pub is_whole: bool,
}

/// How a first feasible basis is being sought.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    TwoPhase,
    BigM,
    /// The dual method on costs that make the slack basis optimal.
    ChangedCosts,
}

/// What a unit of a column gains: first the part that counts M times, then the rest.
pub type Gain = (RBig, RBig);
pub const NO_GAIN: Gain = (RBig::ZERO, RBig::ZERO);

#[derive(Clone, Debug, Default)]
pub struct Table {
    pub columns: Vec<Column>,
    pub rows: Vec<Equation>,
    pub basis: Vec<usize>,
    /// With the objective itself added on the left.
    pub objective: Equation,
    /// 1 to minimise, −1 to maximise.
    pub sign: RBig,
    /// The start under way, with its own objective.
    pub start: Option<(Start, Equation)>,
    /// Names of the objective and of the start's.
    pub letters: [String; 2],
    pub cuts: Vec<(Vec<f64>, f64)>,
}

impl Table {
    pub fn name(&self, column: usize) -> &str {
        &self.columns[column].name
    }

    pub fn basic_name(&self, row: usize) -> &str {
        self.name(self.basis[row])
    }

    pub fn row_of(&self, column: usize) -> Option<usize> {
        self.basis.iter().position(|&basic| basic == column)
    }

    pub fn is_artificial(&self, column: usize) -> bool {
        matches!(self.columns[column].role, Role::Artificial)
    }

    pub fn is_feasible(&self) -> bool {
        self.rows.iter().all(|row| row.value >= RBig::ZERO)
    }

    /// The artificial variables' sum.
    pub fn shortfall(&self) -> RBig {
        match &self.start {
            Some((Start::TwoPhase | Start::BigM, sum)) => sum.value.clone(),
            _ => RBig::ZERO,
        }
    }

    pub fn gain(&self, column: usize) -> Gain {
        let own = &self.sign * &self.objective.entries[column];
        match &self.start {
            None => (RBig::ZERO, own),
            Some((Start::BigM, sum)) => (sum.entries[column].clone(), own),
            Some((Start::TwoPhase, sum)) => (RBig::ZERO, sum.entries[column].clone()),
            Some((Start::ChangedCosts, changed)) => (RBig::ZERO, &self.sign * &changed.entries[column]),
        }
    }

    /// The objective that `gain` is about.
    pub fn goal(&self) -> &str {
        &self.letters[usize::from(matches!(self.start, Some((Start::TwoPhase | Start::ChangedCosts, _))))]
    }

    fn equations(&mut self) -> impl Iterator<Item = &mut Equation> {
        self.rows.iter_mut().chain([&mut self.objective]).chain(self.start.iter_mut().map(|start| &mut start.1))
    }

    pub fn pivot(&mut self, row: usize, column: usize) {
        let unit = self.rows[row].clone().times(&(RBig::ONE / &self.rows[row].entries[column]));
        self.equations().for_each(|equation| equation.add(&-equation.entries[column].clone(), &unit));
        (self.rows[row], self.basis[row]) = (unit, column);
    }

    /// `wanted`, with primes until no column has that name.
    pub fn unused(&self, mut wanted: String) -> String {
        while self.columns.iter().any(|column| column.name == wanted) {
            wanted.push('\'');
        }
        wanted
    }

    /// Adds a column that is 0 everywhere.
    pub fn widen(&mut self, column: Column) -> usize {
        self.columns.push(column);
        self.equations().for_each(|equation| equation.entries.push(RBig::ZERO));
        self.columns.len() - 1
    }

    /// No artificial variable may be basic. Their columns come last.
    pub fn end_start(&mut self) {
        let width = (0..self.columns.len()).take_while(|&column| !self.is_artificial(column)).count();
        self.start = None;
        self.columns.truncate(width);
        self.equations().for_each(|equation| equation.entries.truncate(width));
    }

    /// The model's variables that the columns' `values` make up.
    pub fn in_model(&self, values: impl Fn(usize) -> RBig) -> Vec<RBig> {
        let mut point = Vec::new();
        for (index, column) in self.columns.iter().enumerate() {
            if let Role::Part { variable, sign } = column.role {
                point.resize(variable + 1, RBig::ZERO);
                point[variable] += values(index) * RBig::from(sign);
            }
        }
        point
    }

    pub fn point(&self) -> Vec<RBig> {
        self.in_model(|column| self.row_of(column).map(|row| self.rows[row].value.clone()).unwrap_or_default())
    }
}
