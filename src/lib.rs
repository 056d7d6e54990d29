//! Leeway's engine: linear and integer models, and how far their answer can move when the data is uncertain.
//!
//! A [`Request`] goes into [`run`], and a [`Report`] comes out, with the same options and the same JSON as on the
//! command line. The library does no I/O and has no clock: the caller's [`Host`] tells it the time.
//!
//! ```
//! use leeway::{Analysis, Request};
//!
//! let model = "maximize 3 x + 5 y
//!     wood: x + 2 y <= 14
//!     x <= 6
//!     uncertain
//!     rhs(wood) +- 2";
//! let start = std::time::Instant::now();
//! let request = Request::new(Analysis::Robust, model).option("time-limit", 5);
//! let report = leeway::run(&request, &|| start.elapsed().as_secs_f64())?;
//!
//! let json: serde_json::Value = serde_json::from_str(&report.to_json())?;
//! assert_eq!(json["worst"]["value"], 33.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// The small build leaves unread what only the analyses read.
#![cfg_attr(not(feature = "full"), allow(dead_code))]

#[cfg(feature = "full")]
mod analysis;
mod check;
#[cfg(feature = "full")]
mod conic;
mod engine;
mod formats;
mod geometry;
mod linalg;
mod lp;
mod mip;
mod model;
mod notation;

pub use engine::{Analysis, Error, Host, Report, Request, run};

/// What this package's own programs and tests need. It is no part of the public API and changes without notice.
#[doc(hidden)]
pub mod internal {
    #[cfg(feature = "full")]
    pub use crate::analysis::decomposition::team;
    pub mod check {
        pub use crate::check::*;
    }
    pub mod engine {
        pub use crate::engine::{options, page, prose, report};
    }
    pub mod formats {
        pub use crate::formats::*;
    }
    pub mod geometry {
        pub use crate::geometry::*;
    }
    pub mod lp {
        pub use crate::lp::*;
    }
    pub mod mip {
        pub use crate::mip::*;
    }
    pub mod model {
        pub use crate::model::*;
    }
    pub mod notation {
        pub use crate::notation::*;
    }
}
