//! Sparse `L D Lᵀ` factors of a quasi-definite matrix whose pattern stays the same, on faer.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::ldlt::factor::LdltRegularization;
use faer::sparse::linalg::cholesky::{LdltRef, SymbolicCholesky, SymmetricOrdering, factorize_symbolic_cholesky};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Conj, MatMut, Par, Side};

/// The upper triangle by columns, with rising rows.
pub struct Pattern {
    pub starts: Vec<usize>,
    pub rows: Vec<usize>,
}

impl Pattern {
    fn view(&self) -> SymbolicSparseColMatRef<'_, usize> {
        let order = self.starts.len() - 1;
        SymbolicSparseColMatRef::new_checked(order, order, &self.starts, None, &self.rows)
    }
}

pub struct Ldl {
    pub pattern: Pattern,
    symbolic: SymbolicCholesky<usize>,
    factor: Vec<f64>,
    workspace: Option<MemBuffer>,
}

impl Ldl {
    /// Works out the fill, under approximate minimum degree if `reorder`.
    pub fn analyse(pattern: Pattern, reorder: bool) -> Option<Self> {
        let ordering = if reorder { SymmetricOrdering::Amd } else { SymmetricOrdering::Identity };
        let symbolic = factorize_symbolic_cholesky(pattern.view(), Side::Upper, ordering, Default::default()).ok()?;
        Some(Self { pattern, symbolic, factor: Vec::new(), workspace: None })
    }

    pub fn nonzeros(&self) -> usize {
        self.symbolic.len_val()
    }

    /// `signs` are those of the pivots. One smaller than `tiny` is taken to be huge, which leaves its row out.
    pub fn factor(&mut self, values: &[f64], signs: &[i8], tiny: f64) -> bool {
        self.factor.resize(self.nonzeros(), 0.0);
        let workspace = self.workspace.get_or_insert_with(|| {
            let for_factors = self.symbolic.factorize_numeric_ldlt_scratch::<f64>(Par::Seq, Default::default());
            MemBuffer::new(for_factors.or(self.symbolic.solve_in_place_scratch::<f64>(1, Par::Seq)))
        });
        let regularization = LdltRegularization {
            dynamic_regularization_signs: Some(signs),
            dynamic_regularization_delta: 1e30,
            dynamic_regularization_epsilon: tiny,
        };
        let (matrix, stack) = (SparseColMatRef::new(self.pattern.view(), values), MemStack::new(workspace));
        self.symbolic
            .factorize_numeric_ldlt(
                &mut self.factor,
                matrix,
                Side::Upper,
                regularization,
                Par::Seq,
                stack,
                Default::default(),
            )
            .is_ok()
    }

    pub fn solve(&mut self, right: &mut [f64]) {
        let length = right.len();
        if let Some(workspace) = &mut self.workspace {
            let right = MatMut::from_column_major_slice_mut(right, length, 1);
            LdltRef::new(&self.symbolic, &self.factor).solve_in_place_with_conj(
                Conj::No,
                right,
                Par::Seq,
                MemStack::new(workspace),
            );
        }
    }
}
