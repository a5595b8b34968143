//! Refuting the end slices of a side with all the constraints together.

pub(crate) mod kb;
pub(crate) mod shave;
