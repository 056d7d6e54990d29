//! Positions for the nodes of a tree.

/// For each node its column and its depth, given each node's parent, which must come before it. Subtrees stand as
/// close as their outlines allow (Reingold and Tilford), nodes of one depth at least 1 apart, parents centred.
pub fn layout(parents: &[Option<usize>]) -> Vec<(f64, usize)> {
    let mut children = vec![Vec::new(); parents.len()];
    for (node, parent) in parents.iter().enumerate() {
        parent.iter().for_each(|&parent| children[parent].push(node));
    }
    // A subtree's outline is its leftmost and rightmost column at each depth, counted from its root.
    let mut outlines: Vec<Vec<(f64, f64)>> = vec![Vec::new(); parents.len()];
    let mut offsets = vec![0.0; parents.len()];
    for node in (0..parents.len()).rev() {
        let mut merged: Vec<(f64, f64)> = Vec::new();
        for &child in &children[node] {
            let outline = std::mem::take(&mut outlines[child]);
            let shift = merged.iter().zip(&outline).map(|(left, right)| left.1 - right.0 + 1.0).fold(0.0, f64::max);
            offsets[child] = shift;
            for (depth, (left, right)) in outline.into_iter().enumerate() {
                match merged.get_mut(depth) {
                    Some(level) => level.1 = right + shift,
                    None => merged.push((left + shift, right + shift)),
                }
            }
        }
        let middle = children[node].last().map_or(0.0, |&last| offsets[last] / 2.0);
        children[node].iter().for_each(|&child| offsets[child] -= middle);
        outlines[node] =
            [(0.0, 0.0)].into_iter().chain(merged.iter().map(|level| (level.0 - middle, level.1 - middle))).collect();
    }
    let leftmost = outlines.first().map_or(0.0, |outline| outline.iter().map(|level| level.0).fold(0.0, f64::min));
    let mut positions: Vec<(f64, usize)> = Vec::with_capacity(parents.len());
    for (parent, offset) in parents.iter().zip(offsets) {
        positions.push(parent.map_or((-leftmost, 0), |parent| (positions[parent].0 + offset, positions[parent].1 + 1)));
    }
    positions
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nodes_of_one_depth_never_touch() {
        let mut random = fastrand::Rng::with_seed(3);
        let parents: Vec<_> = (0..200).map(|node| (node > 0).then(|| random.usize(..node))).collect();
        let positions = layout(&parents);
        for (node, a) in positions.iter().enumerate() {
            assert!(a.0 >= 0.0);
            assert!(positions[..node].iter().all(|b| a.1 != b.1 || (a.0 - b.0).abs() >= 1.0));
        }
    }
}
