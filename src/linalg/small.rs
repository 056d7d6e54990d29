//! Dense algebra on a few dozen numbers, for the parts that must load without faer.

/// A vector lies in a span if it sticks out by less than this share of its length.
const DEPENDENT: f64 = 1e-9;
/// No rotation is spent on an entry below this share of the matrix's largest.
const NEGLIGIBLE_ENTRY: f64 = 1e-16;

/// `f64::min` is a library call in WebAssembly, for its care about NaN. This passes over a NaN only in `other`.
#[inline]
pub fn least(value: f64, other: f64) -> f64 {
    if other < value { other } else { value }
}

/// As `least`.
#[inline]
pub fn most(value: f64, other: f64) -> f64 {
    if other > value { other } else { value }
}

pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

pub fn norm(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

pub fn largest_magnitude(vector: &[f64]) -> f64 {
    vector.iter().map(|entry| entry.abs()).fold(0.0, most)
}

/// `target += factor * source`.
pub fn add_scaled(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(sum, value)| *sum += factor * value);
}

pub fn scaled(vector: &[f64], factor: f64) -> Vec<f64> {
    vector.iter().map(|value| value * factor).collect()
}

pub fn unit_vector(length: usize, index: usize) -> Vec<f64> {
    (0..length).map(|place| f64::from(place == index)).collect()
}

/// `from + share * (to - from)`.
pub fn between(from: &[f64], to: &[f64], share: f64) -> Vec<f64> {
    from.iter().zip(to).map(|(a, b)| a + share * (b - a)).collect()
}

/// `origin + Σ weights[i] * directions[i]`.
pub fn combine(origin: &[f64], directions: &[Vec<f64>], weights: &[f64]) -> Vec<f64> {
    let mut sum = origin.to_vec();
    directions.iter().zip(weights).for_each(|(direction, &weight)| add_scaled(&mut sum, weight, direction));
    sum
}

/// The unit vector along the part of `vector` outside the span of the orthonormal `basis`, unless that part is
/// shorter than `tolerance`.
pub fn orthonormal_to(basis: &[Vec<f64>], vector: &[f64], tolerance: f64) -> Option<Vec<f64>> {
    let mut rest = vector.to_vec();
    // The second pass removes what cancellation left in the first.
    for known in basis.iter().chain(basis) {
        let overlap = dot(&rest, known);
        add_scaled(&mut rest, -overlap, known);
    }
    let length = norm(&rest);
    (length > tolerance).then(|| scaled(&rest, 1.0 / length))
}

/// An orthonormal basis of the span of `vectors`.
pub fn span<'a>(vectors: impl IntoIterator<Item = &'a Vec<f64>>) -> Vec<Vec<f64>> {
    let mut basis = Vec::new();
    for vector in vectors {
        basis.extend(orthonormal_to(&basis, vector, DEPENDENT * norm(vector)));
    }
    basis
}

/// An orthonormal basis of the vectors of the given length that are orthogonal to all of `normals`.
pub fn null_space(normals: &[Vec<f64>], length: usize) -> Vec<Vec<f64>> {
    let mut basis = span(normals);
    let rank = basis.len();
    // While the basis is incomplete, some axis sticks out of it by at least 1/√length.
    let tolerance = 0.5 / (length as f64).sqrt();
    for axis in 0..length {
        basis.extend(orthonormal_to(&basis, &unit_vector(length, axis), tolerance));
    }
    basis.split_off(rank)
}

/// Eigenvalues and unit eigenvectors of a symmetric matrix, by Jacobi rotations.
pub fn symmetric_eigen(mut matrix: Vec<Vec<f64>>) -> Vec<(f64, Vec<f64>)> {
    let size = matrix.len();
    let mut vectors: Vec<Vec<f64>> = (0..size).map(|axis| unit_vector(size, axis)).collect();
    let negligible = NEGLIGIBLE_ENTRY * matrix.iter().map(|row| largest_magnitude(row)).fold(0.0, f64::max);
    for _sweep in 0..40 {
        let mut rotated = false;
        for (p, q) in (0..size).flat_map(|q| (0..q).map(move |p| (p, q))) {
            if matrix[p][q].abs() <= negligible {
                continue;
            }
            rotated = true;
            let ratio = (matrix[q][q] - matrix[p][p]) / (2.0 * matrix[p][q]);
            let tangent = ratio.signum() / (ratio.abs() + ratio.hypot(1.0));
            let cosine = 1.0 / tangent.hypot(1.0);
            let rotate = |a: f64, b: f64| (cosine * (a - tangent * b), cosine * (b + tangent * a));
            for row in &mut matrix {
                (row[p], row[q]) = rotate(row[p], row[q]);
            }
            for rows in [&mut matrix, &mut vectors] {
                let (early, late) = rows.split_at_mut(q);
                early[p].iter_mut().zip(&mut late[0]).for_each(|(a, b)| (*a, *b) = rotate(*a, *b));
            }
        }
        if !rotated {
            break;
        }
    }
    vectors.into_iter().enumerate().map(|(index, vector)| (matrix[index][index], vector)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn eigenpairs_satisfy_their_definition() {
        let matrix = vec![vec![2.0, -1.0, 3.0], vec![-1.0, 0.0, 4.0], vec![3.0, 4.0, -5.0]];
        for (value, vector) in symmetric_eigen(matrix.clone()) {
            assert!((norm(&vector) - 1.0).abs() < 1e-12);
            assert!(matrix.iter().zip(&vector).all(|(row, entry)| (dot(row, &vector) - value * entry).abs() < 1e-12));
        }
    }

    #[test]
    fn the_null_space_ignores_dependent_normals() {
        let normals = [vec![1.0, 1.0, 0.0], vec![2.0, 2.0, 0.0]];
        let basis = null_space(&normals, 3);
        assert_eq!(basis.len(), 2);
        assert!(basis.iter().all(|vector| dot(vector, &normals[0]).abs() < 1e-12));
    }
}
