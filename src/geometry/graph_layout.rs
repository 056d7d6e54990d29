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
