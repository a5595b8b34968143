//! What the default strategy runs: Chebyshev models, and two ways to take their hull.

pub(crate) mod chebyshev;
pub(crate) mod envelope;
pub(crate) mod hull;
