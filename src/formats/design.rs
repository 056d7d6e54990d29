//! Seeded models of multi-commodity network design with node failures, after El Tonbari's section 3.6.2.

use super::failures::{Risks, table};
use crate::model::network::{neighbourly, scattered};

const MODEL: &str = "
random fail
recourse flow, unmet

minimize cost: sum{a in Arcs} rent[a] built[a]
  + sum{a in Arcs, k in Goods} toll[a] flow[a, k] + penalty sum{k in Goods} unmet[k]
subject to
  leave{k in Goods, n in Nodes: n = origin[k]}: sum{a in Arcs: from[a] = n} flow[a, k]
    - sum{a in Arcs: to[a] = n} flow[a, k] + unmet[k] = demand[k]
  pass{k in Goods, n in Nodes: n != origin[k] and n != goal[k]}:
    sum{a in Arcs: from[a] = n} flow[a, k] = sum{a in Arcs: to[a] = n} flow[a, k]
  room{a in Arcs}: sum{k in Goods} flow[a, k] <= capacity[a] built[a]
  down{n in Nodes}: fail[n] = 1 -> sum{a in Arcs, k in Goods: from[a] = n or to[a] = n} flow[a, k] <= 0
  built[a] <= 1 for a in Arcs
";

pub fn write(nodes: usize, goods: usize, risks: Risks) -> String {
    let random = &mut fastrand::Rng::with_seed(risks.seed);
    let places = scattered(nodes, random);
    let length = |from: usize, to: usize| (places[from][0] - places[to][0]).hypot(places[from][1] - places[to][1]);
    let arcs = neighbourly(nodes, 3, length).into_iter().flat_map(|[from, to]| [[from, to], [to, from]]);
    let mut arc = |([from, to], number): ([usize; 2], usize)| {
        let (toll, capacity) = (length(from, to).round(), f64::from(random.u32(4..=10) * 5));
        (
            format!("a{number}"),
            vec![from as f64 + 1.0, to as f64 + 1.0, capacity, (toll * capacity * (1.0 + random.f64())).round(), toll],
        )
    };
    let arcs: Vec<(String, Vec<f64>)> = arcs.zip(1..).map(&mut arc).collect();
    let mut good = |number: usize| {
        let origin = random.usize(..nodes);
        let goal = (origin + random.usize(1..nodes)) % nodes;
        (format!("k{number}"), vec![origin as f64 + 1.0, goal as f64 + 1.0, f64::from(random.u32(5..=20))])
    };
    let goods = table("table Goods", "good, origin, goal, demand", (1..=goods).map(&mut good));
    let names = Vec::from_iter((1..=nodes).map(|node| node.to_string()));
    format!(
        "# A network of {nodes} nodes from the seed {}\n\nparam penalty = {}\n{MODEL}{}{}{goods}{}",
        risks.seed,
        risks.impact * arcs.iter().map(|arc| arc.1[4]).fold(1.0, f64::max),
        risks.data(&names, random),
        table("table Nodes", ", x, y", names.iter().cloned().zip(places.iter().map(|place| place.to_vec()))),
        table("table Arcs", "arc, from, to, capacity, rent, toll", arcs.into_iter()),
    )
}
