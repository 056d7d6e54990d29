//! Places for a network's nodes.

use super::Point;
use crate::model::Network;

/// The given places, and for other nodes: across by the distance from `source`, with `sink` last, and within each
/// layer in the order of the nodes that lead to them.
pub fn layout(network: &Network, source: Option<usize>, sink: Option<usize>) -> Vec<Point> {
    let count = network.nodes.len();
    let mut neighbours = vec![[Vec::new(), Vec::new()]; count];
    for &[from, to] in &network.arcs {
        neighbours[from][0].push(to);
        neighbours[to][1].push(from);
    }
    let (mut is_placed, mut layers) = (vec![false; count], Vec::<Vec<usize>>::new());
    sink.inspect(|&sink| is_placed[sink] = true);
    for start in source.into_iter().chain(0..count) {
        // What the source cannot reach goes beside a neighbour.
        let beside = |layer: &Vec<usize>| layer.iter().any(|node| neighbours[start][0].contains(node));
        let mut depth = if is_placed[start] { continue } else { layers.iter().position(beside).unwrap_or(0) };
        let mut layer = vec![start];
        is_placed[start] = true;
        while !layer.is_empty() {
            let next = layer
                .iter()
                .flat_map(|&node| &neighbours[node][0])
                .copied()
                .filter(|&node| !std::mem::replace(&mut is_placed[node], true))
                .collect();
            layers.resize(layers.len().max(depth + 1), Vec::new());
            layers[depth].extend(std::mem::replace(&mut layer, next));
            depth += 1;
        }
    }
    layers.extend(sink.map(|sink| vec![sink]));
    let mut places = vec![[0.0; 2]; count];
    for (depth, layer) in layers.iter().enumerate() {
        layer
            .iter()
            .enumerate()
            .for_each(|(rank, &node)| places[node] = [depth as f64, 0.5 * (layer.len() - 1) as f64 - rank as f64]);
    }
    places.into_iter().zip(&network.places).map(|(own, given)| given.unwrap_or(own)).collect()
}

/// Places whose distances follow the hops between the nodes, by stress majorisation from a circle.
pub fn relaxed(count: usize, arcs: &[[usize; 2]]) -> Vec<Point> {
    let turn = |node: usize| std::f64::consts::TAU * node as f64 / count as f64;
    let mut places: Vec<Point> = (0..count).map(|node| [turn(node).cos(), turn(node).sin()]).collect();
    // Beyond this the circle stays.
    if count > 400 || arcs.len() > 2000 {
        return places;
    }
    let hops_from = |start: usize| {
        let mut hops = vec![f64::INFINITY; count];
        hops[start] = 0.0;
        let mut shorten = |[from, to]: [usize; 2]| hops[from] + 1.0 < hops[to] && (hops[to] = hops[from] + 1.0, true).1;
        while arcs.iter().flat_map(|&[from, to]| [[from, to], [to, from]]).filter(|&arc| shorten(arc)).count() > 0 {}
        Vec::from_iter(hops.into_iter().map(|hops| if hops.is_finite() { hops } else { (count as f64).sqrt() }))
    };
    let hops: Vec<Vec<f64>> = (0..count).map(hops_from).collect();
    for node in (0..count).cycle().take(count * (20_000 / count.max(1)).clamp(30, 200)).filter(|_| count > 1) {
        let (mut sum, mut total, here) = ([0.0; 2], 0.0, places[node]);
        for (other, &hops) in places.iter().zip(&hops[node]).filter(|other| *other.1 > 0.0) {
            let stretch = hops / (here[0] - other[0]).hypot(here[1] - other[1]).max(1e-9);
            (0..2).for_each(|axis| sum[axis] += (other[axis] + stretch * (here[axis] - other[axis])) / (hops * hops));
            total += 1.0 / (hops * hops);
        }
        places[node] = sum.map(|sum| sum / total);
    }
    places
}
