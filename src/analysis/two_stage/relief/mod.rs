//! Disaster relief (chapter 4): where to open depots before a storm, and how to serve the towns after it.

mod storms;

pub use storms::{Separation, Storms};

use super::{Program, Stages};
use crate::model::Interval;
use crate::model::relief::{Coast, Storm};
use crate::model::units::typical;

/// Opening a link costs as much as carrying this many bundles over it.
const LINK: f64 = 5000.0;
const SHARE: Interval = Interval::NONNEGATIVE;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variant {
    /// Depots are stocked, and pay for each link to a town: (4.2.1) and (4.2.2).
    Stock,
    /// A depot has all that is needed, for a few towns: (4.3.2) and (4.3.3).
    Assign,
    /// The same over roads, each paid for once: (4.3.5).
    Flow,
}

/// In dollars and in bundles, of which a person needs one.
pub struct Terms {
    pub opening: f64,
    pub capacity: f64,
    pub price: f64,
    /// For each bundle and kilometre.
    pub haulage: f64,
    /// For each bundle lacking, as a multiple of its price.
    pub shortage: f64,
    /// The towns that a depot can serve, where it has no stock.
    pub served: f64,
}

/// The first stage has a column for opening each site, and then one for each stock.
pub struct Relief<'a> {
    pub coast: &'a Coast,
    pub variant: Variant,
    terms: Terms,
    pub sites: Vec<usize>,
    roads: Vec<[usize; 2]>,
    first: Program,
    /// The units inside, of dollars and of people.
    money: f64,
    pub people: f64,
}

/// The power of ten at or below `value`; 1 if there is nothing to scale.
fn magnitude(value: f64) -> f64 {
    if value.is_normal() { 10f64.powf(value.log10().floor()) } else { 1.0 }
}

impl<'a> Relief<'a> {
    pub fn new(coast: &'a Coast, variant: Variant, terms: Terms) -> Self {
        let sites: Vec<usize> = (0..coast.towns.len()).filter(|&town| coast.towns[town].is_site).collect();

        // A storm leaves some hundredths of a town in need. The least of the costs is one that every answer feels.
        let people = magnitude(typical(coast.towns.iter().map(|town| town.population)) / 20.0);
        let costs = [terms.opening, terms.price * people, terms.shortage * terms.price * people];
        let money = magnitude(costs.into_iter().filter(|&cost| cost > 0.0).fold(f64::INFINITY, f64::min));

        let mut first = Program::default();
        sites.iter().for_each(|_| _ = first.binary(terms.opening / money));
        for site in (0..sites.len()).filter(|_| variant == Variant::Stock) {
            let stock = first.column(terms.price * people / money, Interval::NONNEGATIVE);
            first.linear.add_row([(stock, 1.0), (site, -terms.capacity / people)], Interval::at_most(0.0));
        }
        let roads = if variant == Variant::Flow { coast.roads() } else { Vec::new() };
        let roads = roads.into_iter().flat_map(|[from, to]| [[from, to], [to, from]]).collect();
        Self { coast, variant, terms, sites, roads, first, money, people }
    }

    fn haul(&self, [from, to]: [usize; 2], bundles: f64) -> f64 {
        self.terms.haulage * self.coast.kilometres(from, to) * bundles / self.money
    }

    /// The cost of leaving these people without help.
    pub fn neglect(&self, people: f64) -> f64 {
        self.terms.shortage * self.terms.price * people / self.money
    }

    /// The column of the share of a town's need that a site meets.
    fn supply(&self, program: &mut Program, site: usize, (town, need): (usize, f64)) -> usize {
        let link = [self.sites[site], town];
        let share = match self.variant {
            // Once the depots are chosen this is a transportation problem, whose corners are whole.
            Variant::Assign => program.column(self.haul(link, LINK + need), SHARE),
            Variant::Flow => program.binary(0.0),
            Variant::Stock => {
                let (share, used) =
                    (program.column(self.haul(link, need), SHARE), program.binary(self.haul(link, LINK)));
                let most = (self.terms.capacity / need).min(1.0);
                program.linear.add_row([(share, 1.0), (used, -most)], Interval::at_most(0.0));
                program.linear.add_row([(used, 1.0), (site, -1.0)], Interval::at_most(0.0));
                return share;
            }
        };
        program.linear.add_row([(share, 1.0), (site, -1.0)], Interval::at_most(0.0));
        share
    }

    /// A path to the town from the site that serves it, over roads that are open.
    fn route(&self, program: &mut Program, opened: &[usize], (town, need): (usize, f64), shares: &[(usize, usize)]) {
        let mut balances = vec![Vec::new(); self.coast.towns.len()];
        shares.iter().for_each(|&(site, share)| balances[self.sites[site]].push((share, 1.0)));
        for (&[from, to], &open) in self.roads.iter().zip(opened).filter(|road| road.0[0] != town) {
            let flow = program.column(self.haul([from, to], need), SHARE);
            program.linear.add_row([(flow, 1.0), (open, -1.0)], Interval::at_most(0.0));
            balances[from].push((flow, -1.0));
            balances[to].push((flow, 1.0));
        }
        balances.remove(town);
        balances.into_iter().for_each(|balance| _ = program.linear.add_row(balance, Interval::point(0.0)));
    }
}

impl Stages for Relief<'_> {
    fn first(&self) -> &Program {
        &self.first
    }

    fn second(&self, scenario: &[f64], decision: Option<&[f64]>) -> Program {
        let (mut program, count) = (Program::after(&self.first), self.sites.len());
        let open = Vec::from_iter((0..count).filter(|&site| decision.is_none_or(|decision| decision[site] > 0.5)));
        let opened = Vec::from_iter(self.roads.iter().map(|&road| program.binary(self.haul(road, LINK))));
        let mut loads = vec![Vec::new(); count];
        for (town, need) in self.coast.needs(Storm::of(scenario)).into_iter().filter(|need| need.1 > 0.0) {
            let shares = Vec::from_iter(open.iter().map(|&site| (site, self.supply(&mut program, site, (town, need)))));
            let load = if self.variant == Variant::Stock { need / self.people } else { 1.0 };
            shares.iter().for_each(|&(site, share)| loads[site].push((share, load)));
            let lacking = program.column(self.neglect(need), SHARE);
            let parts = shares.iter().map(|share| share.1).chain([lacking]);
            program.linear.add_row(parts.map(|part| (part, 1.0)), Interval::point(1.0));
            if self.variant == Variant::Flow {
                self.route(&mut program, &opened, (town, need), &shares);
            }
        }
        for site in open {
            let means = if self.variant == Variant::Stock { (count + site, -1.0) } else { (site, -self.terms.served) };
            program.linear.add_row(loads[site].iter().copied().chain([means]), Interval::at_most(0.0));
        }
        program
    }

    fn distance(&self, from: &[f64], to: &[f64]) -> f64 {
        self.coast.dissimilarity(Storm::of(from), Storm::of(to))
    }

    fn unit(&self) -> f64 {
        self.money
    }

    fn suits_outline(&self) -> bool {
        self.variant == Variant::Flow
    }
}
