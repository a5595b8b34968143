//! What the default strategy runs: propagation, tails and slices, and the measure that steers them.

pub(crate) mod acid;
pub(crate) mod cid;
pub(crate) mod fbpd;
pub(crate) mod integrality;
pub(crate) mod smear;
pub(crate) mod tails;
