//! Which rows and variables belong to which block.

use crate::model::decomposition::RowGroup;
use crate::model::{Interval, LinearProgram, Model, Sense};

#[derive(Clone, Debug, Default)]
pub struct Part {
    pub name: String,
    pub rows: Vec<usize>,
    pub columns: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Structure {
    pub blocks: Vec<Part>,
    /// The rows and the variables of no block.
    pub master: Part,
}

impl Structure {
    /// A variable goes with the block whose rows hold it. It is the master's if there are several or none, or if
    /// `is_masters`.
    fn new(program: &LinearProgram, groups: &[RowGroup], is_masters: impl Fn(usize) -> bool) -> Self {
        let part = |group: &RowGroup| Part { name: group.name.clone(), rows: group.rows.clone(), columns: Vec::new() };
        let mut structure = Self { blocks: groups.iter().map(part).collect(), ..Self::default() };
        for (column, owners) in owners(program, groups).into_iter().enumerate() {
            match owners {
                [Some(block), None] if !is_masters(column) => structure.blocks[block].columns.push(column),
                _ => structure.master.columns.push(column),
            }
        }
        structure.master.rows = ungrouped(program, groups);
        structure
    }

    /// For Dantzig-Wolfe. The error is a variable, with two blocks that share it.
    pub fn linked_by_rows(program: &LinearProgram, groups: &[RowGroup]) -> Result<Self, [usize; 3]> {
        let shared = |(column, [first, second]): (usize, [Option<usize>; 2])| Some([column, first?, second?]);
        match owners(program, groups).into_iter().enumerate().find_map(shared) {
            Some(shared) => Err(shared),
            None => Ok(Self::new(program, groups, |_| false)),
        }
    }

    /// For Benders. The master also takes the variables of its own rows, and the integer ones, which have no duals.
    pub fn linked_by_variables(model: &Model, groups: &[RowGroup]) -> Self {
        let mut is_masters: Vec<bool> = model.variables.iter().map(|variable| variable.integer).collect();
        for row in ungrouped(&model.program, groups) {
            model.program.rows.line(row).iter().for_each(|(column, _)| is_masters[column] = true);
        }
        Self::new(&model.program, groups, |column| is_masters[column])
    }

    pub fn parts(&self) -> impl Iterator<Item = &Part> + Clone {
        self.blocks.iter().chain([&self.master])
    }

    /// The model's values from each part's.
    pub fn joined(&self, points: &[Vec<f64>]) -> Vec<f64> {
        let mut values = vec![0.0; self.parts().map(|part| part.columns.len()).sum()];
        for (part, point) in self.parts().zip(points) {
            part.columns.iter().zip(point).for_each(|(&column, &value)| values[column] = value);
        }
        values
    }
}

impl Part {
    /// The entries of `row` in this part's variables, numbered by their places here.
    pub fn entries(&self, program: &LinearProgram, row: usize) -> Vec<(usize, f64)> {
        let own = |(column, entry)| Some((self.columns.binary_search(&column).ok()?, entry));
        program.rows.line(row).iter().filter_map(own).collect()
    }

    /// Its own rows and variables, as a minimisation.
    pub fn program(&self, whole: &LinearProgram) -> LinearProgram {
        LinearProgram {
            sense: Sense::Minimize,
            costs: self.columns.iter().map(|&column| whole.sense.sign() * whole.costs[column]).collect(),
            offset: 0.0,
            bounds: self.columns.iter().map(|&column| whole.bounds[column]).collect(),
            rows: self.rows.iter().map(|&row| self.entries(whole, row)).collect(),
            limits: self.rows.iter().map(|&row| whole.limits[row]).collect(),
        }
    }

    pub fn integer(&self, model: &Model) -> Vec<bool> {
        self.columns.iter().map(|&column| model.variables[column].integer).collect()
    }
}

/// For each variable, the first two groups that hold it.
fn owners(program: &LinearProgram, groups: &[RowGroup]) -> Vec<[Option<usize>; 2]> {
    let mut owners = vec![[None; 2]; program.column_count()];
    for (block, group) in groups.iter().enumerate() {
        for (column, _) in group.rows.iter().flat_map(|&row| program.rows.line(row).iter()) {
            let place = usize::from(owners[column][0].is_some_and(|first| first != block));
            owners[column][place].get_or_insert(block);
        }
    }
    owners
}

fn ungrouped(program: &LinearProgram, groups: &[RowGroup]) -> Vec<usize> {
    let mut is_left: Vec<bool> = program.limits.iter().map(|&limits| limits != Interval::FREE).collect();
    groups.iter().flat_map(|group| &group.rows).for_each(|&row| is_left[row] = false);
    (0..is_left.len()).filter(|&row| is_left[row]).collect()
}
