//! When a side is too small to split.

use boxwood_dag::VarId;

/// The width below which a side is no longer split.
///
/// It limits the search, not the result: a proved root is enclosed as tightly as doubles allow.
#[derive(Clone, Debug, PartialEq)]
pub struct Precision {
    absolute: f64,
    relative: f64,
    overrides: Vec<(VarId, f64)>,
}

impl Precision {
    /// Sides are split until they are at most this wide.
    pub fn absolute(width: f64) -> Self {
        Self {
            absolute: width,
            relative: 0.0,
            overrides: Vec::new(),
        }
    }

    /// A side is also small enough once its width is at most this share of its magnitude.
    #[must_use]
    pub fn or_relative(self, share: f64) -> Self {
        Self {
            relative: share,
            ..self
        }
    }

    /// Gives one variable an absolute precision of its own.
    #[must_use]
    pub fn with(mut self, var: VarId, width: f64) -> Self {
        self.overrides.push((var, width));
        self
    }

    /// A variable's absolute precision.
    pub fn of(&self, var: VarId) -> f64 {
        self.overrides
            .iter()
            .rfind(|(other, _)| *other == var)
            .map_or(self.absolute, |&(_, width)| width)
    }

    /// The absolute precision of each of this many variables.
    pub fn widths(&self, variables: usize) -> Vec<f64> {
        let mut widths = vec![self.absolute; variables];
        for &(var, width) in &self.overrides {
            if let Some(own) = widths.get_mut(var.index()) {
                *own = width;
            }
        }
        widths
    }

    /// The relative precision, or zero.
    pub fn relative(&self) -> f64 {
        self.relative
    }

    /// Whether this may split a side that `other` leaves whole, in a box of this many variables.
    pub fn is_finer_than(&self, other: &Self, variables: usize) -> bool {
        let mut widths = self
            .widths(variables)
            .into_iter()
            .zip(other.widths(variables));
        self.relative < other.relative || widths.any(|(own, other)| own < other)
    }
}
