//! Blocks with their linking rows, in units that make targets and prices about 1.

use super::Restated;
use super::block::{Block, Column, Region};
use crate::model::decomposition::{Arrival, CuttingOrder, Gift};
use crate::model::{Interval, Side};

/// One side of a linking row, or both of an equation.
#[derive(Clone, Copy)]
pub struct Link {
    pub row: usize,
    pub target: f64,
    /// Where its price may lie.
    pub signs: Interval,
    /// What the row was divided by.
    pub unit: f64,
    /// What a violation is measured against.
    pub size: f64,
}

impl Link {
    pub fn limits(self) -> Interval {
        let end = |sign: f64, side: Side| if sign == 0.0 { side.infinity() } else { self.target };
        Interval::new(end(self.signs.high, Side::Low), end(self.signs.low, Side::High))
    }
}

pub struct Coupled {
    /// The last holds the variables that are in linking rows only. It may be empty.
    pub(super) blocks: Vec<Block>,
    pub(super) links: Vec<Link>,
    row_count: usize,
    /// What the costs were divided by; negative for a maximisation.
    pub(super) cost_unit: f64,
    offset: f64,
    /// Of a step of a variable, in the model's units.
    usual_cost: f64,
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.map(f64::abs).filter(|value| value.is_normal()).collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(1.0)
}

/// What one unit of the linking rows costs through each variable.
fn rates(block: &Block) -> Vec<f64> {
    let columns = block.links.transposed(block.width());
    let cost = |column: usize| match &block.region {
        Region::Program { program, .. } => program.costs[column],
        Region::Roll { lengths, capacity, cost } => cost * lengths[column] as f64 / *capacity as f64,
    };
    columns.lines().enumerate().map(|(column, line)| cost(column) / crate::linalg::small::norm(line.values)).collect()
}

impl Coupled {
    pub fn of(restated: &Restated) -> Self {
        let Restated { model, structure, program: whole, .. } = restated;
        let linking = &structure.master.rows;
        let rest = super::Part { rows: Vec::new(), ..structure.master.clone() };
        let mut places = vec![(0, 0); whole.column_count()];
        for (block, part) in structure.parts().enumerate() {
            part.columns.iter().enumerate().for_each(|(place, &column)| places[column] = (block, place));
        }
        let mut links = vec![vec![Vec::new(); linking.len()]; structure.blocks.len() + 1];
        for (link, &row) in linking.iter().enumerate() {
            whole
                .rows
                .line(row)
                .iter()
                .for_each(|(column, entry)| links[places[column].0][link].push((places[column].1, entry)));
        }
        let block = |(part, links): (&super::Part, Vec<Vec<_>>)| {
            let (mut program, integer) = (part.program(whole), part.integer(model));
            for (bounds, _) in program.bounds.iter_mut().zip(&integer).filter(|column| *column.1) {
                *bounds = bounds.multiples_within(1.0);
            }
            Block { region: Region::Program { program, integer }, links: links.into_iter().collect() }
        };
        let limits: Vec<Interval> = linking.iter().map(|&row| whole.limits[row]).collect();
        let blocks = structure.blocks.iter().chain([&rest]).zip(links).map(block).collect();
        Self::scaled(blocks, &limits, |link, side| restated.size(linking[link], side), whole.sense.sign(), whole.offset)
    }

    pub fn of_order(CuttingOrder { pieces, stocks }: &CuttingOrder) -> Self {
        let lengths: Vec<usize> = pieces.iter().map(|piece| piece.steps).collect();
        let rolls = stocks.iter().map(|stock| Block {
            region: Region::Roll { lengths: lengths.clone(), capacity: stock.steps, cost: stock.amount },
            links: (0..pieces.len()).map(|piece| [(piece, 1.0)]).collect(),
        });
        let rest = Block {
            region: Region::Program { program: Default::default(), integer: Vec::new() },
            links: pieces.iter().map(|_| []).collect(),
        };
        let limits: Vec<Interval> = pieces.iter().map(|piece| Interval::at_least(piece.amount)).collect();
        let size = |piece: usize, _| pieces[piece].amount.max(1.0);
        let usual_cost = median(stocks.iter().map(|stock| stock.amount));
        Self { usual_cost, ..Self::scaled(rolls.chain([rest]).collect(), &limits, size, 1.0, 0.0) }
    }

    fn scaled(
        mut blocks: Vec<Block>,
        limits: &[Interval],
        size: impl Fn(usize, Side) -> f64,
        sign: f64,
        offset: f64,
    ) -> Self {
        let mut links = Vec::new();
        for (row, ends) in limits.iter().enumerate() {
            let squares: f64 =
                blocks.iter().flat_map(|block| block.links.line(row).values).map(|entry| entry * entry).sum();
            let sides = match ends.is_point() {
                true => vec![(Side::Low, Interval::FREE)],
                false => vec![(Side::Low, Interval::NONNEGATIVE), (Side::High, Interval::at_most(0.0))],
            };
            let unit = if squares > 0.0 { squares.sqrt() } else { 1.0 };
            let link = |(side, signs)| Link { row, target: ends.end(side), signs, unit, size: size(row, side) };
            links.extend(sides.into_iter().map(link).filter(|link| link.target.is_finite()));
        }

        let typical = median(links.iter().map(|link| link.target / link.unit));
        for link in &mut links {
            link.unit *= typical;
            link.target /= link.unit;
            link.size /= link.unit;
        }
        for block in &mut blocks {
            let line = |link: &Link| {
                Vec::from_iter(block.links.line(link.row).iter().map(|(column, entry)| (column, entry / link.unit)))
            };
            block.links = links.iter().map(line).collect();
        }

        let unit = median(blocks.iter().flat_map(rates));
        for block in &mut blocks {
            match &mut block.region {
                Region::Program { program, .. } => program.costs.iter_mut().for_each(|cost| *cost /= unit),
                Region::Roll { cost, .. } => *cost /= unit,
            }
        }
        Self { blocks, links, row_count: limits.len(), cost_unit: sign * unit, offset, usual_cost: 1.0 }
    }

    pub(super) fn objective(&self, cost: f64) -> f64 {
        self.offset + self.cost_unit * cost
    }

    /// By linking row, in the model's units.
    pub(super) fn prices(&self, prices: &[f64]) -> Vec<f64> {
        let mut by_row = vec![0.0; self.row_count];
        self.links.iter().zip(prices).for_each(|(link, price)| by_row[link.row] += price * self.cost_unit / link.unit);
        by_row
    }

    /// Each block's `duals` and then the `prices`, in the model's units.
    pub(super) fn duals<'a>(&self, duals: impl Iterator<Item = &'a [f64]>, prices: &[f64]) -> Vec<Vec<f64>> {
        let mut all: Vec<Vec<f64>> = duals.map(|own| crate::linalg::small::scaled(own, self.cost_unit)).collect();
        all.resize(self.blocks.len() - 1, Vec::new());
        all.push(self.prices(prices));
        all
    }

    /// What a gap at this cost is measured against, in these units.
    pub(super) fn size_of(&self, cost: f64) -> f64 {
        self.objective(cost).abs().max(super::LEAST_OBJECTIVE * self.usual_cost) / self.cost_unit.abs()
    }

    pub(super) fn worth_of_targets(&self, prices: &[f64]) -> f64 {
        self.links.iter().zip(prices).map(|(link, price)| link.target * price).sum()
    }

    /// From each block's least net cost and its factor for the prices. With stocks this is Farley's bound.
    pub(super) fn lagrangian(&self, prices: &[f64], shares: impl Iterator<Item = (f64, f64)>) -> f64 {
        let (least, shrink) = shares.fold((0.0, 1.0f64), |total, share| (total.0 + share.0, total.1.min(share.1)));
        shrink * self.worth_of_targets(prices) + least
    }

    pub(super) fn arrival(&self, round: usize, block: usize, column: &Column, weight: f64) -> Arrival {
        let kind = if column.is_ray { Gift::Ray } else { Gift::Point };
        Arrival {
            round,
            block,
            kind,
            value: self.cost_unit * column.cost,
            entries: super::nonzeros(&column.values),
            weight,
        }
    }

    /// Each block's values: its columns, weighed.
    pub(super) fn mixtures(&self, arrivals: &[Arrival]) -> Vec<Vec<f64>> {
        let mut points: Vec<Vec<f64>> = self.blocks.iter().map(|block| vec![0.0; block.width()]).collect();
        for arrival in arrivals {
            arrival.entries.iter().for_each(|&(place, value)| points[arrival.block][place] += arrival.weight * value);
        }
        points
    }

    pub fn nonzeros(&self) -> usize {
        let own = |block: &Block| {
            if let Region::Program { program, .. } = &block.region { program.rows.nonzeros() } else { 0 }
        };
        self.blocks.iter().map(own).sum()
    }
}
