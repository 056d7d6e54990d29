//! Time to spend, on a clock that the caller owns.

/// Finishing what has been found may pass a time limit by this share of it, and this many seconds more.
const GRACE_SHARE: f64 = 0.05;
const GRACE_SECONDS: f64 = 0.1;
/// What finishing may take after a part of the time has run out, while the whole has not.
const FINISHING_SECONDS: f64 = 1.0;

#[derive(Clone, Copy)]
pub struct Budget<'a> {
    clock: &'a dyn Fn() -> f64,
    deadline: f64,
    /// No budget made from this one runs past this.
    end_of_grace: f64,
}

impl<'a> Budget<'a> {
    pub const UNLIMITED: Budget<'static> =
        Budget { clock: &|| 0.0, deadline: f64::INFINITY, end_of_grace: f64::INFINITY };

    /// `seconds` from now on `clock`.
    pub fn new(clock: &'a dyn Fn() -> f64, seconds: f64) -> Self {
        let deadline = clock() + seconds;
        Self { clock, deadline, end_of_grace: deadline + GRACE_SHARE * seconds + GRACE_SECONDS }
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

    /// For finishing what has been found. However often it is asked for, the grace after the time limit is given once.
    pub fn with_grace(self) -> Self {
        Self { deadline: self.deadline.max(self.now() + FINISHING_SECONDS).min(self.end_of_grace), ..self }
    }

    pub fn at_most(self, seconds: f64) -> Self {
        Self { deadline: self.deadline.min(self.now() + seconds), ..self }
    }

    /// A budget of the given share of what is left.
    pub fn share(self, share: f64) -> Self {
        self.at_most(share * self.remaining())
    }
}
