//! The worst distribution within the ball, over scenarios whose costs are known.

use super::Problem;
use crate::model::staged::Scenario;

/// A stop is worth moving to if it costs this share more than the last.
const LEAST_RISE: f64 = 1e-9;
/// A smaller share of a sample's mass is round-off.
const LEAST_SHARE: f64 = 1e-14;
/// Stands in for an infinite cost, so that slopes stay numbers.
const HIGHEST_COST: f64 = 1e100;

pub struct Transport {
    /// A sample, a place among the known scenarios, and the mass that ends there.
    pub moves: Vec<(usize, usize, f64)>,
    pub expected: f64,
    /// What a larger radius would add for each unit.
    pub price: f64,
}

/// A scenario's distance from a sample, its cost, and its place.
type Stop = (f64, f64, usize);

fn slope(from: Stop, to: Stop) -> f64 {
    (to.1 - from.1) / (to.0 - from.0)
}

/// The stops worth moving to: the rising part of the upper hull of cost against distance.
fn route(mut stops: Vec<Stop>) -> Vec<Stop> {
    // Most stops are no dearer than the nearest or no nearer than the dearest, and need not be sorted.
    let nearest = stops.iter().copied().min_by(|a, b| a.0.total_cmp(&b.0));
    let dearest = stops.iter().copied().max_by(|a, b| a.1.total_cmp(&b.1));
    if let Some((nearest, dearest)) = nearest.zip(dearest) {
        stops.retain(|stop| stop.1 >= nearest.1 && stop.0 <= dearest.0);
    }

    stops.sort_by(|a, b| a.0.total_cmp(&b.0).then(b.1.total_cmp(&a.1)));
    let mut route: Vec<Stop> = Vec::new();
    for stop in stops {
        if route.last().is_some_and(|last| stop.1 <= last.1 + LEAST_RISE * last.1.abs()) {
            continue;
        }
        while matches!(route[..], [.., first, second] if slope(first, second) <= slope(second, stop)) {
            route.pop();
        }
        route.push(stop);
    }
    route
}

/// Spends the radius on the steepest legs first, which solves (1.3.1). `known` must hold the samples.
pub fn worst(problem: &Problem, known: &[(Scenario, f64)]) -> Transport {
    let stops = |sample: &Scenario| {
        let is_in_reach = |known: &(usize, &(Scenario, f64))| problem.radius > 0.0 || known.1.0 == *sample;
        let stop = |(place, (scenario, cost)): (usize, &(Scenario, f64))| {
            (problem.stages.distance(sample, scenario), cost.clamp(-HIGHEST_COST, HIGHEST_COST), place)
        };
        known.iter().enumerate().filter(is_in_reach).map(stop).collect()
    };
    let routes: Vec<Vec<Stop>> = problem.samples.iter().map(|sample| route(stops(&sample.0))).collect();
    let mut legs: Vec<(f64, usize)> = Vec::new();
    for (sample, route) in routes.iter().enumerate() {
        legs.extend(route.windows(2).map(|leg| (slope(leg[0], leg[1]), sample)));
    }
    legs.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut reached, mut left, mut price) = (vec![(0, 0.0); routes.len()], problem.radius, 0.0);
    for (slope, sample) in legs {
        let (stop, share) = &mut reached[sample];
        let length = problem.samples[sample].1 * (routes[sample][*stop + 1].0 - routes[sample][*stop].0);
        if length > left {
            (*share, price) = (left / length, slope);
            break;
        }
        (*stop, left) = (*stop + 1, left - length);
    }
    let mut transport = Transport { moves: Vec::new(), expected: 0.0, price };
    for (sample, (route, (stop, share))) in routes.iter().zip(reached).enumerate() {
        for (stop, share) in route.iter().skip(stop).zip([1.0 - share, share]).filter(|part| part.1 > LEAST_SHARE) {
            let mass = share * problem.samples[sample].1;
            transport.moves.push((sample, stop.2, mass));
            transport.expected += mass * stop.1;
        }
    }
    transport
}
