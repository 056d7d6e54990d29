//! Writes the paper's bilinear programs (10) and (11) as forms for the semidefinite relaxation.
//!
//! The paper lifts every variable. Here the equations are eliminated first, which leaves a far smaller matrix and
//! makes their products with all other constraints hold by themselves.

use super::attack::Attack;
use super::domain::Domain;
use super::joint::lay_out;
use super::study::Study;
use super::{Extreme, Families};
use crate::analysis::parametric::{Family, Finding, Probe};
use crate::conic::lifted::{Constraints, Lifted};
use crate::linalg::dense::Matrix;
use crate::linalg::small::{add_scaled, combine, dot, norm, null_space, scaled, unit_vector};
use crate::lp::{Settings, Simplex, Status};
use crate::model::{Affine, Ball, Interval, LinearProgram, Side};

/// Larger relaxations take too long for an iteration.
const LARGEST_ORDER: usize = 150;
const MOST_FORMS: usize = 400;
/// A slack without a limit is taken to reach this many times its typical value. This affects only the speed.
const HEADROOM: f64 = 3.0;
/// On the equilibrated family: how far the anchor may break a row, and the least slack that is more than round-off.
const ANCHOR_BREACH: f64 = 1e-7;
const LEAST_SLACK: f64 = 1e-9;
/// A slack's size counts as at least this share of its slope, so that one that is always 0 does not blow up.
const LEAST_SIZE: f64 = 1e-4;

pub struct Lifting {
    pub lifted: Lifted,
    pub objective: Matrix,
    /// Each term as a form.
    pub terms: Vec<Vec<f64>>,
    /// What the forms with a known limit can add up to when squared.
    pub known_trace: f64,
    /// The sum of the slacks without a known limit, as a quadratic; and its value at the anchor.
    pub unlimited: Option<(Matrix, f64)>,
    pub recipe: Recipe,
}

/// How the forms and the objective arise from the model in its own units, for the proof to build them anew.
#[derive(Clone, Debug)]
pub struct Recipe {
    pub with_dual: bool,
    pub judges_dual: bool,
    pub slacks: Vec<SlackForm>,
    pub constraints: Constraints,
    pub objective_unit: f64,
}

/// A form that is `factor` times the slack of one side of a variable of the joint program.
#[derive(Clone, Debug)]
pub struct SlackForm {
    pub key: (usize, Side),
    pub factor: f64,
    pub is_limited: bool,
}

/// The joint program of the set, the family and perhaps its dual, with the objective as a sum of products.
pub struct Layout {
    pub program: LinearProgram,
    pub balls: Vec<Ball>,
    /// The first column of the family's solution. The dual's come after those.
    pub first: usize,
    pub dual: Family,
    pub objective: Vec<(Affine, Affine)>,
    /// For each of the dual's columns, the variable of the family and the side that it prices.
    priced: Vec<(usize, Side)>,
    /// By variable.
    units: Vec<f64>,
}

impl Layout {
    /// With `judges_dual` the objective is the dual's, negated.
    pub fn new(family: &Family, domain: &Domain, with_dual: bool, judges_dual: bool) -> Self {
        let (dual, priced) = family.dual();
        let mut both = family.clone();
        if with_dual {
            both.require_feasible(&dual);
        }
        let (program, balls, first) = lay_out(&both, domain);
        let units = [&domain.units.columns, &both.units.columns, &domain.units.rows, &both.units.rows];
        let units = units.into_iter().flatten().copied().collect();

        let (judged, start, sign) =
            if judges_dual { (&dual, first + family.program.column_count(), -1.0) } else { (family, first, 1.0) };
        let on_solution = |costs: &mut dyn Iterator<Item = (usize, f64)>, constant: f64| {
            Affine { constant, slopes: costs.map(|(column, cost)| (start + column, cost)).collect() }.times(sign)
        };
        let nominal = on_solution(&mut judged.program.costs.iter().copied().enumerate(), judged.program.offset);
        let mut objective = vec![(Affine { constant: 1.0, slopes: Vec::new() }, nominal)];
        for (term, slopes) in judged.terms.iter().enumerate() {
            objective.push((
                Affine::default().with(term, 1.0),
                on_solution(&mut slopes.costs.iter().copied(), slopes.offset),
            ));
        }
        Self { program, balls, first, dual, objective, priced, units }
    }
}

/// One side of a row or a bound of the joint program.
struct Slack {
    key: (usize, Side),
    form: Vec<f64>,
    /// Its largest value over the polyhedron, if it has one.
    largest: Option<f64>,
}

/// With `with_dual`, the dual solution is lifted too, as complementarity and unbounded costs need. `None` if the
/// relaxation would be too large.
pub fn lift(attack: &Attack, study: &Study, families: Families, with_dual: bool) -> Option<Lifting> {
    let family = &attack.family;
    // With complementarity the primal and the dual objective are equal. Without it, the paper's Table 5 maximises the
    // primal one for the worst case, so that is what switching it off shows.
    let judges_dual = with_dual && !families.complementarity && attack.extreme == Extreme::Worst;
    let Layout { mut program, balls, first, dual, objective: products, priced, units } =
        Layout::new(family, study.domain, with_dual, judges_dual);
    let width = program.column_count();
    if width.saturating_sub(program.limits.iter().filter(|limits| limits.is_point()).count()) > LARGEST_ORDER
        || width > 2 * MOST_FORMS
    {
        return None;
    }
    let anchor = anchor_columns(&program, first, [Some(family), with_dual.then_some(&dual)], study)?;
    let mut simplex = Simplex::new(program.clone(), Settings::default());
    let mut tied = vec![false; family.terms.len()];
    study.domain.groups().flatten().for_each(|term| tied[term] = true);
    for (term, slopes) in family.terms.iter().enumerate() {
        let idle = !tied[term] && slopes.costs.is_empty() && slopes.shifts.is_empty() && slopes.offset == 0.0;
        program.bounds[term] = if idle { Interval::point(anchor[term]) } else { study.domain.stated_range(term) };
    }

    // A point `z` is 1 followed by coordinates along the equations' null space, from the anchor.
    let lines = (0..width)
        .map(|column| unit_vector(width, column))
        .chain(program.rows.lines().map(|row| dense(row.iter(), width)));
    let lines: Vec<(Vec<f64>, Interval)> = lines.zip(program.bounds.iter().chain(&program.limits).copied()).collect();
    let equations: Vec<Vec<f64>> = lines.iter().filter(|line| line.1.is_point()).map(|line| line.0.clone()).collect();
    let axes = null_space(&equations, width);
    let form = |line: &[f64], constant: f64| -> Vec<f64> {
        [dot(line, &anchor) + constant].into_iter().chain(axes.iter().map(|axis| dot(line, axis))).collect()
    };

    let mut slacks = Vec::new();
    for (variable, (line, interval)) in lines.iter().enumerate().filter(|(_, line)| !line.1.is_point()) {
        for (side, sign) in
            [(Side::Low, 1.0), (Side::High, -1.0)].into_iter().filter(|(side, _)| interval.end(*side).is_finite())
        {
            simplex.set_costs(&scaled(line, -sign));
            let largest = (simplex.solve(study.budget) == Status::Optimal)
                .then(|| -simplex.objective() - sign * interval.end(side));
            slacks.push(Slack { key: (variable, side), form: scaled(&form(line, -interval.end(side)), sign), largest });
        }
    }
    let place = |key: (usize, Side)| slacks.iter().position(|slack| slack.key == key).map(|place| place + 1);
    let own_columns = family.program.column_count();
    let own_rows = width + program.row_count() - family.program.row_count() - if with_dual { own_columns } else { 0 };
    let pair = |(column, &(variable, side)): (usize, &(usize, Side))| {
        let primal = variable.checked_sub(own_columns).map_or(first + variable, |row| own_rows + row);
        place((primal, side)).zip(place((first + own_columns + column, side)))
    };
    let complementary =
        priced.iter().enumerate().filter(|_| with_dual && families.complementarity).filter_map(pair).collect();

    let constant = unit_vector(axes.len() + 1, 0);
    let mut forms = vec![constant.clone()];
    let sizes = sizes(&slacks);
    forms.extend(slacks.iter().zip(&sizes).map(|(slack, size)| scaled(&slack.form, 1.0 / size)));
    let mut constraints = Constraints {
        slacks: 1..forms.len(),
        balls: Vec::new(),
        complementary,
        slack_products: families.rlt,
        ball_products: families.soc_rlt,
    };
    for ball in &balls {
        constraints.balls.push(forms.len()..forms.len() + ball.entries.len());
        forms
            .extend(ball.entries.iter().map(|entry| form(&dense(entry.slopes.iter().copied(), width), entry.constant)));
    }
    if forms.len() > MOST_FORMS {
        return None;
    }

    let terms: Vec<Vec<f64>> = lines[..family.terms.len()].iter().map(|line| form(&line.0, 0.0)).collect();
    let form_of = |factor: &Affine| form(&dense(factor.slopes.iter().copied(), width), factor.constant);
    let mut objective = Matrix::zeros(constant.len(), constant.len());
    for (left, right) in &products {
        add_scaled(&mut objective.entries, 1.0, &product(&form_of(left), &form_of(right)).entries);
    }

    let slack_form = |(slack, size): (&Slack, &f64)| SlackForm {
        key: slack.key,
        factor: 1.0 / (size * units[slack.key.0]),
        is_limited: slack.largest.is_some(),
    };
    let recipe = Recipe {
        with_dual,
        judges_dual,
        slacks: slacks.iter().zip(&sizes).map(slack_form).collect(),
        constraints: constraints.clone(),
        objective_unit: family.units.objective,
    };
    let is_unlimited: Vec<f64> = slacks.iter().map(|slack| f64::from(slack.largest.is_none())).collect();
    let total = combine(&vec![0.0; constant.len()], &forms[1..], &is_unlimited);
    let lifted =
        Lifted::new(&Matrix::from_fn(forms.len(), constant.len(), |row, column| forms[row][column]), constraints)?;
    // Without the dual, only a bounded polyhedron is sure to keep the objective the same in the dropped directions.
    let sound = with_dual || (lifted.order() == constant.len() && !is_unlimited.contains(&1.0));
    let known_trace = 1.0 + (balls.len() + slacks.iter().filter(|slack| slack.largest.is_some()).count()) as f64;
    let unlimited = is_unlimited.contains(&1.0).then(|| (product(&constant, &total), total[0]));
    sound.then_some(Lifting { lifted, objective, terms, known_trace, unlimited, recipe })
}

/// The joint program's columns at the anchor, with optimal solutions for the given families.
fn anchor_columns(
    program: &LinearProgram,
    first: usize,
    families: [Option<&Family>; 2],
    study: &Study,
) -> Option<Vec<f64>> {
    let mut set = LinearProgram::default();
    study.domain.embed(&mut set);
    set.bounds.iter_mut().zip(&study.anchor).for_each(|(bounds, &value)| *bounds = Interval::point(value));
    let mut simplex = Simplex::new(set, Settings::default());
    let mut columns = (simplex.solve(study.budget) == Status::Optimal).then(|| simplex.values()[..first].to_vec())?;
    for family in families.into_iter().flatten() {
        let mut probe = Probe::quick(family.clone());
        columns.extend(
            matches!(probe.solve(&study.anchor, study.budget), Finding::Optimal(_))
                .then(|| probe.simplex().values())?,
        );
    }
    // The equations must hold here exactly, since every form is measured from this point.
    (program.violation(&columns) < ANCHOR_BREACH).then_some(columns)
}

/// What makes each slack about 1: its largest value, or else what such slacks are at the anchor.
fn sizes(slacks: &[Slack]) -> Vec<f64> {
    let unlimited = || {
        slacks.iter().filter(|slack| slack.largest.is_none() && slack.form[0] > LEAST_SLACK).map(|slack| slack.form[0])
    };
    let typical =
        Some(unlimited().sum::<f64>() / unlimited().count() as f64).filter(|mean| mean.is_finite()).unwrap_or(1.0);
    let size = |slack: &Slack| {
        let size = slack.largest.unwrap_or(HEADROOM * slack.form[0].max(typical));
        size.max(LEAST_SIZE * norm(&slack.form[1..])).max(LEAST_SLACK)
    };
    slacks.iter().map(size).collect()
}

fn dense(entries: impl Iterator<Item = (usize, f64)>, width: usize) -> Vec<f64> {
    let mut line = vec![0.0; width];
    entries.for_each(|(column, entry)| line[column] += entry);
    line
}

/// The product of two forms, as a symmetric matrix.
fn product(left: &[f64], right: &[f64]) -> Matrix {
    Matrix::from_fn(left.len(), left.len(), |row, column| 0.5 * (left[row] * right[column] + right[row] * left[column]))
}
