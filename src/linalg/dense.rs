//! Dense matrices on faer.

use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::solvers::{Llt, Solve};
use faer::{Accum, MatMut, MatRef, Par, Side};
use std::ops::{Index, IndexMut};

/// Stored by columns.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Matrix {
    pub rows: usize,
    pub columns: usize,
    pub entries: Vec<f64>,
}

/// Eigenvalues in rising order, and their unit eigenvectors as columns.
pub struct Eigen {
    pub values: Vec<f64>,
    pub vectors: Matrix,
}

pub struct Cholesky(Llt<f64>);

impl Index<(usize, usize)> for Matrix {
    type Output = f64;

    fn index(&self, (row, column): (usize, usize)) -> &f64 {
        &self.entries[row + column * self.rows]
    }
}

impl IndexMut<(usize, usize)> for Matrix {
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut f64 {
        &mut self.entries[row + column * self.rows]
    }
}

impl Matrix {
    pub fn zeros(rows: usize, columns: usize) -> Self {
        Self { rows, columns, entries: vec![0.0; rows * columns] }
    }

    pub fn from_fn(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> f64) -> Self {
        let mut entries = Vec::with_capacity(rows * columns);
        (0..columns).for_each(|column| entries.extend((0..rows).map(|row| entry(row, column))));
        Self { rows, columns, entries }
    }

    pub fn square(order: usize, entries: &[f64]) -> Self {
        Self { rows: order, columns: order, entries: entries.to_vec() }
    }

    pub fn column(&self, column: usize) -> &[f64] {
        &self.entries[column * self.rows..][..self.rows]
    }

    pub fn column_mut(&mut self, column: usize) -> &mut [f64] {
        &mut self.entries[column * self.rows..][..self.rows]
    }

    pub fn transposed(&self) -> Self {
        Self::from_fn(self.columns, self.rows, |row, column| self[(column, row)])
    }

    fn view(&self) -> MatRef<'_, f64> {
        MatRef::from_column_major_slice(&self.entries, self.rows, self.columns)
    }

    fn view_mut(&mut self) -> MatMut<'_, f64> {
        MatMut::from_column_major_slice_mut(&mut self.entries, self.rows, self.columns)
    }

    fn copied(view: MatRef<f64>) -> Self {
        Self::from_fn(view.nrows(), view.ncols(), |row, column| view[(row, column)])
    }

    fn product(left: MatRef<f64>, right: MatRef<f64>) -> Self {
        let mut product = Self::zeros(left.nrows(), right.ncols());
        faer::linalg::matmul::matmul(product.view_mut(), Accum::Replace, left, right, 1.0, Par::Seq);
        product
    }

    /// A product known to be symmetric, at half the work.
    fn symmetric_product(left: MatRef<f64>, right: MatRef<f64>) -> Self {
        let mut product = Self::zeros(left.nrows(), right.ncols());
        let (lower, full) = (BlockStructure::TriangularLower, BlockStructure::Rectangular);
        triangular::matmul(product.view_mut(), lower, Accum::Replace, left, full, right, full, 1.0, Par::Seq);
        for column in 1..product.columns {
            (0..column).for_each(|row| product[(row, column)] = product[(column, row)]);
        }
        product
    }

    pub fn times(&self, right: &Self) -> Self {
        Self::product(self.view(), right.view())
    }

    pub fn times_transpose(&self, right: &Self) -> Self {
        Self::product(self.view(), right.view().transpose())
    }

    /// `selfᵀ self`.
    pub fn gram(&self) -> Self {
        Self::symmetric_product(self.view().transpose(), self.view())
    }

    /// `self selfᵀ`.
    pub fn outer(&self) -> Self {
        Self::symmetric_product(self.view(), self.view().transpose())
    }

    /// `selfᵀ middle self`, for a symmetric `middle`.
    pub fn pull_back(&self, middle: &Self) -> Self {
        Self::symmetric_product(self.view().transpose(), middle.times(self).view())
    }

    /// `self middle selfᵀ`, for a symmetric `middle`.
    pub fn push_forward(&self, middle: &Self) -> Self {
        Self::symmetric_product(self.times(middle).view(), self.view().transpose())
    }

    pub fn is_finite(&self) -> bool {
        self.entries.iter().all(|entry| entry.is_finite())
    }

    /// Of a symmetric matrix; only the lower triangle is read.
    pub fn eigen(&self) -> Option<Eigen> {
        let found = self.is_finite().then(|| self.view().self_adjoint_eigen(Side::Lower))?.ok()?;
        Some(Eigen { values: found.S().column_vector().iter().copied().collect(), vectors: Self::copied(found.U()) })
    }

    pub fn least_eigenvalue(&self) -> Option<f64> {
        self.is_finite().then(|| self.view().self_adjoint_eigenvalues(Side::Lower))?.ok()?.first().copied()
    }

    /// Of a symmetric matrix, if it is positive definite; only the lower triangle is read.
    pub fn cholesky(&self) -> Option<Cholesky> {
        self.view().llt(Side::Lower).ok().map(Cholesky)
    }
}

impl Cholesky {
    pub fn factor(&self) -> Matrix {
        Matrix::copied(self.0.L())
    }

    pub fn solve(&self, right: &mut [f64]) {
        let length = right.len();
        self.0.solve_in_place(MatMut::from_column_major_slice_mut(right, length, 1));
    }

    /// `right ← L⁻ᵀ right`.
    pub fn solve_factor_transposed(&self, right: &mut Matrix) {
        faer::linalg::triangular_solve::solve_upper_triangular_in_place(
            self.0.L().transpose(),
            right.view_mut(),
            Par::Seq,
        );
    }
}
