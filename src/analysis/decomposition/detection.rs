//! Finds blocks in a matrix: the lines to set aside so that the most of it is sure to be empty.

use crate::linalg::SparseMatrix;
use crate::model::decomposition::RowGroup;
use crate::model::{Interval, Model};
use indexmap::IndexSet;

/// With less of the matrix outside the blocks and the border, decomposing is of no use.
const LEAST_EMPTY_SHARE: f64 = 0.15;
const MOST_FAMILIES: usize = 12;

/// Places that lines have joined.
struct Components {
    parent: Vec<usize>,
    /// At a root: its lines and its places.
    size: Vec<[usize; 2]>,
    count: usize,
    area: usize,
    covered: usize,
}

impl Components {
    fn new(width: usize) -> Self {
        Self { parent: (0..width).collect(), size: vec![[0, 1]; width], count: 0, area: 0, covered: 0 }
    }

    fn root(&mut self, mut place: usize) -> usize {
        while self.parent[place] != place {
            self.parent[place] = self.parent[self.parent[place]];
            place = self.parent[place];
        }
        place
    }

    fn roots(&mut self, places: &[u32]) -> IndexSet<usize> {
        places.iter().map(|&place| self.root(place as usize)).collect()
    }

    fn join(&mut self, places: &[u32]) {
        let Some(first) = places.first().map(|&place| self.root(place as usize)) else { return };
        let mut total = [1, 0];
        for (index, &place) in places.iter().enumerate() {
            let root = self.root(place as usize);
            if root != first || index == 0 {
                let [lines, width] = self.size[root];
                (self.count, self.area) = (self.count - usize::from(lines > 0), self.area - lines * width);
                self.covered += usize::from(lines == 0);
                (total, self.parent[root]) = ([total[0] + lines, total[1] + width], first);
            }
        }
        (self.size[first], self.count, self.area) = (total, self.count + 1, self.area + total[0] * total[1]);
    }
}

/// Orders in which linking lines tend to come last: by length, as written, reversed, and by the stems of the names.
fn orders(matrix: &SparseMatrix, lines: &[usize], name: impl Fn(usize) -> String) -> Vec<Vec<usize>> {
    let mut by_length = lines.to_vec();
    by_length.sort_by_key(|&line| matrix.line(line).len());
    let mut stems = IndexSet::new();
    let stem =
        |line| stems.insert_full(name(line).chars().take_while(|letter| letter.is_alphabetic()).collect::<String>()).0;
    let families: Vec<usize> = (0..matrix.line_count()).map(stem).collect();
    let mut orders = vec![by_length.clone(), lines.to_vec(), lines.iter().rev().copied().collect()];
    for (family, is_last) in (0..stems.len().min(MOST_FAMILIES)).flat_map(|family| [(family, true), (family, false)]) {
        let mut order = by_length.clone();
        order.sort_by_key(|&line| (families[line] == family) == is_last);
        orders.push(order);
    }
    orders
}

/// The components of the best start of any of `orders`, with the other lines that lie within one of them.
fn best_components(matrix: &SparseMatrix, width: usize, orders: &[Vec<usize>]) -> Option<(Components, Vec<usize>)> {
    let mut best = (LEAST_EMPTY_SHARE, None);
    for order in orders {
        let mut components = Components::new(width);
        for (index, &line) in order.iter().enumerate() {
            components.join(matrix.line(line).indices);
            let empty = ((index + 1) as f64 * components.covered as f64 - components.area as f64)
                / (order.len() as f64 * width as f64);
            if components.count >= 2 && empty > best.0 {
                best = (empty, Some(order.split_at(index + 1)));
            }
        }
    }
    let ((start, rest), mut components) = (best.1?, Components::new(width));
    start.iter().for_each(|&line| components.join(matrix.line(line).indices));
    let is_inside = |line: &&usize| components.roots(matrix.line(**line).indices).len() == 1;
    let mut kept: Vec<usize> = start.iter().chain(rest.iter().filter(is_inside)).copied().collect();
    kept.sort_unstable();
    Some((components, kept))
}

fn grouped(rows: impl Iterator<Item = (usize, usize)>) -> Vec<RowGroup> {
    let mut groups = indexmap::IndexMap::<usize, Vec<usize>>::new();
    rows.for_each(|(row, root)| groups.entry(root).or_default().push(row));
    let group = |(index, rows)| RowGroup { name: format!("block {}", index + 1), rows };
    groups.into_values().enumerate().map(group).collect()
}

/// Blocks that only some rows link.
pub fn by_rows(model: &Model) -> Option<Vec<RowGroup>> {
    let program = &model.program;
    let counts = |&row: &usize| !program.rows.line(row).is_empty() && program.limits[row] != Interval::FREE;
    let rows: Vec<usize> = (0..program.row_count()).filter(counts).collect();
    let orders = orders(&program.rows, &rows, |row| model.rows[row].name.clone());
    let (mut components, kept) = best_components(&program.rows, program.column_count(), &orders)?;
    Some(grouped(kept.into_iter().map(|row| (row, components.root(program.rows.line(row).indices[0] as usize)))))
}

/// Blocks that only some variables link. Integer variables are among those, and with them one block is enough.
pub fn by_variables(model: &Model) -> Option<Vec<RowGroup>> {
    let (matrix, height) = (model.program.rows.transposed(model.variables.len()), model.rows.len());
    let counts = |&column: &usize| !matrix.line(column).is_empty() && !model.variables[column].integer;
    let columns: Vec<usize> = (0..model.variables.len()).filter(counts).collect();
    let mut components = match model.is_discrete() {
        true => {
            let mut components = Components::new(height);
            columns.iter().for_each(|&column| components.join(matrix.line(column).indices));
            components
        }
        false => {
            let orders = orders(&matrix, &columns, |column| model.variables[column].name.clone());
            best_components(&matrix, height, &orders)?.0
        }
    };
    let placed = |row| Some((row, components.root(row))).filter(|&(_, root)| components.size[root][0] > 0);
    Some(grouped((0..height).filter_map(placed))).filter(|groups| !groups.is_empty())
}
