//! A network whose capacities depend on the scenario.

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
