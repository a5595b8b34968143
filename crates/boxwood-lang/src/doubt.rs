//! Collecting warnings.

use rustc_hash::FxHashMap;

use crate::fault::{Fault, Span};

/// The kinds of warning.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Doubt {
    HeldParameter,
    OddRoot,
    Precedence,
    RaisedPoint,
    Setting,
    SharedDomain,
    SingleMember,
    SteepPart,
    Thousands,
    Truncation,
    Undeclared,
    Unused,
}

pub(crate) const WARNINGS_OF_A_KIND: usize = 10;

#[derive(Default)]
pub(crate) struct Doubts {
    pub(crate) warnings: Vec<Fault>,
    places: FxHashMap<Doubt, Vec<Span>>,
}

impl Doubts {
    /// Whether a warning would be kept. A place in a loop or a function gets only one.
    pub(crate) fn wants(&self, doubt: Doubt, place: Span) -> bool {
        self.places
            .get(&doubt)
            .is_none_or(|places| places.len() < WARNINGS_OF_A_KIND && !places.contains(&place))
    }

    pub(crate) fn warn(&mut self, doubt: Doubt, place: Span, warning: Fault) {
        if self.wants(doubt, place) {
            self.places.entry(doubt).or_default().push(place);
            self.warnings.push(warning.at(place));
        }
    }
}
