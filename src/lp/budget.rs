//! Time to spend, on a clock that the caller owns.

#[derive(Clone, Copy)]
pub struct Budget<'a> {
    clock: &'a dyn Fn() -> f64,
    deadline: f64,
}

impl<'a> Budget<'a> {
    pub const UNLIMITED: Budget<'static> = Budget { clock: &|| 0.0, deadline: f64::INFINITY };

    /// `seconds` from now on `clock`.
    pub fn new(clock: &'a dyn Fn() -> f64, seconds: f64) -> Self {
        Self { clock, deadline: clock() + seconds }
    }

    pub fn now(self) -> f64 {
        (self.clock)()
    }

    pub fn remaining(self) -> f64 {
        (self.deadline - self.now()).max(0.0)
    }

    pub fn is_spent(self) -> bool {
        self.now() >= self.deadline
    }

    /// A budget of at least `seconds`, for finishing what has been found.
    pub fn extended(self, seconds: f64) -> Self {
        Self::new(self.clock, self.remaining().max(seconds))
    }

    pub fn at_most(self, seconds: f64) -> Self {
        Self::new(self.clock, self.remaining().min(seconds))
    }

    /// A budget of the given share of what is left.
    pub fn share(self, share: f64) -> Self {
        Self::new(self.clock, share * self.remaining())
    }
}
