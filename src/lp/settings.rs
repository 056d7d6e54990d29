//! How to solve a linear program.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Algorithm {
    #[default]
    Dual,
    Primal,
    Barrier,
    /// Dikin's affine scaling.
    Affine,
    Sifting,
}

/// How the primal method picks its column, and the dual method its row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pricing {
    Partial,
    Dantzig,
    Devex,
    Steepest,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scaling {
    Geometric,
    Equilibrate,
    Off,
}

/// Of the simplex method.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// The simplex starts with the primal method for `Primal`, else with the dual.
    pub algorithm: Algorithm,
    /// `None` is steepest edge in the dual method and Devex in the primal.
    pub pricing: Option<Pricing>,
    /// How far a value may break a bound.
    pub tolerance: f64,
    /// How far a reduced cost may have the wrong sign.
    pub dual_tolerance: f64,
    pub scaling: Scaling,
    /// The least size of an LU pivot against its column's largest entry. It rises when accuracy drops.
    pub markowitz: f64,
    /// Whether to perturb from the start. A long stall always does, since that is what rules out cycling.
    pub perturbation: Option<bool>,
    pub harris: bool,
    pub bound_flipping: bool,
    pub most_updates: usize,
    /// Whether to keep a log.
    pub record: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            algorithm: Algorithm::Dual,
            pricing: None,
            tolerance: 1e-7,
            dual_tolerance: 1e-7,
            scaling: Scaling::Geometric,
            markowitz: 0.1,
            perturbation: None,
            harris: true,
            bound_flipping: true,
            most_updates: 200,
            record: false,
        }
    }
}

impl Settings {
    pub fn with_tolerance(tolerance: f64) -> Self {
        Self { tolerance, dual_tolerance: tolerance, ..Self::default() }
    }

    pub fn unscaled(self) -> Self {
        Self { scaling: Scaling::Off, ..self }
    }
}

/// Of a whole solve.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    pub settings: Settings,
    pub presolve: bool,
    /// Solve the dual model in place of the primal.
    pub dualize: bool,
    /// The relative gap and residuals at which an interior method stops.
    pub barrier_tolerance: f64,
    pub crossover: bool,
    /// Keep dense columns out of the normal equations.
    pub dense_columns: bool,
    /// Order the normal equations by approximate minimum degree.
    pub reorder: bool,
}

impl Default for Plan {
    fn default() -> Self {
        Self {
            settings: Settings::default(),
            presolve: true,
            dualize: false,
            barrier_tolerance: 1e-8,
            crossover: true,
            dense_columns: true,
            reorder: true,
        }
    }
}
