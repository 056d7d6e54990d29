//! A network whose capacities depend on the scenario, and ways to make up networks.

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Network {
    pub nodes: Vec<String>,
    /// For each node, its place in a drawing, if one is given.
    pub places: Vec<Option<[f64; 2]>>,
    /// Each arc's tail and head.
    pub arcs: Vec<[usize; 2]>,
    pub arc_names: Vec<String>,
    pub scenarios: Vec<String>,
    /// By scenario and then by arc.
    pub capacities: Vec<Vec<f64>>,
    /// By factor and then by arc. A fresh scenario adds them up, each times an exponential draw of mean 1.
    pub loadings: Vec<Vec<f64>>,
}

impl Network {
    pub fn node(&self, name: &str) -> Option<usize> {
        self.nodes.iter().position(|node| node == name)
    }

    /// The capacities of a scenario drawn from the factor model.
    pub fn draw(&self, random: &mut fastrand::Rng) -> Vec<f64> {
        let mut capacities = vec![0.0; self.arcs.len()];
        self.loadings
            .iter()
            .for_each(|loading| crate::linalg::small::add_scaled(&mut capacities, -(1.0 - random.f64()).ln(), loading));
        capacities
    }
}

/// Places in a square of side 20, at least 2 apart while there is room.
pub fn scattered(count: usize, random: &mut fastrand::Rng) -> Vec<[f64; 2]> {
    let (mut places, mut apart) = (Vec::<[f64; 2]>::new(), 2.0);
    for attempt in 1.. {
        let [x, y] = [(); 2].map(|()| f64::from(random.u32(..=200)) / 10.0);
        if places.len() == count {
            break;
        } else if places.iter().all(|place| (place[0] - x).hypot(place[1] - y) >= apart) {
            places.push([x, y]);
        }
        apart *= if attempt % 2000 == 0 { 0.9 } else { 1.0 };
    }
    places
}

/// Edges from each node to its `nearest` few, and the shortest others that join all nodes.
pub fn neighbourly(count: usize, nearest: usize, length: impl Fn(usize, usize) -> f64) -> Vec<[usize; 2]> {
    let mut pairs = Vec::from_iter((0..count).flat_map(|to| (0..to).map(move |from| [from, to])));
    pairs.sort_by(|a, b| length(a[0], a[1]).total_cmp(&length(b[0], b[1])));
    let (mut seen, mut parts) = (vec![0; count], Vec::from_iter(0..count));
    pairs.retain(|&[from, to]| {
        let (is_near, kept, merged) = (seen[from].min(seen[to]) < nearest, parts[from], parts[to]);
        (seen[from], seen[to]) = (seen[from] + 1, seen[to] + 1);
        parts.iter_mut().filter(|part| **part == merged).for_each(|part| *part = kept);
        is_near || kept != merged
    });
    pairs
}
