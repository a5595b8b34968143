//! The searches by name, as settings of one algorithm.

use std::fmt;

/// A search for solution regions, from chapter 4 of Vu's thesis. Each builds on the one before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RegionMethod {
    /// Set inversion by interval analysis: tests each box, and bisects it if the test is open.
    Sivia,
    /// Dichotomous maintaining of bounds by consistency: contracts and bisects down to the precision,
    /// inside the region too, and tests only then.
    Dmbc,
    /// Stops at any box that complementary boxing proves to be inner.
    DmbcPlus,
    /// Drops constraints once they hold, and splits around the complementary box of the first one
    /// that still runs.
    Uca5,
    /// Splits around the best complementary box, and memorises the others.
    Uca6,
    /// Leaves sides alone once they are within the precision, which keeps boxes aligned, and hands
    /// boxes with one wider side to a secondary solver.
    #[default]
    Uca6Plus,
}

impl RegionMethod {
    /// Every method.
    pub const ALL: &[Self] = &[
        Self::Sivia,
        Self::Dmbc,
        Self::DmbcPlus,
        Self::Uca5,
        Self::Uca6,
        Self::Uca6Plus,
    ];

    /// The method's name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sivia => "sivia",
            Self::Dmbc => "dmbc",
            Self::DmbcPlus => "dmbc+",
            Self::Uca5 => "uca5",
            Self::Uca6 => "uca6",
            Self::Uca6Plus => "uca6+",
        }
    }

    pub(super) fn settings(self) -> Settings {
        let uca = matches!(self, Self::Uca5 | Self::Uca6 | Self::Uca6Plus);
        Settings {
            operators: if self == Self::Sivia {
                Operators::Tests
            } else {
                Operators::Contractors
            },
            inner_at_any_size: self != Self::Dmbc,
            drop_constraints: uca,
            split_around: match self {
                Self::Uca5 => Around::First,
                Self::Uca6 | Self::Uca6Plus => Around::Best,
                _ => Around::None,
            },
            fragmentation_ratio: 0.25,
            memorise: self == Self::Uca6,
            restricted: self == Self::Uca6Plus,
            secondary_dimension: usize::from(self == Self::Uca6Plus),
            affine: self != Self::Sivia,
            merge: true,
        }
    }
}

impl fmt::Display for RegionMethod {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// What is applied to each constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operators {
    /// The inclusion test alone.
    Tests,
    /// Domain reduction and complementary boxing too.
    Contractors,
}

/// Which complementary box a box is split around.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Around {
    None,
    First,
    Best,
}

/// See the methods of [`RegionSearch`](super::RegionSearch) for the fields that a user can set.
#[derive(Clone, Copy, Debug)]
pub(super) struct Settings {
    pub(super) operators: Operators,
    /// Otherwise only boxes within the precision become inner.
    pub(super) inner_at_any_size: bool,
    /// Whether a variable is no longer split once all its constraints hold.
    pub(super) drop_constraints: bool,
    pub(super) split_around: Around,
    pub(super) fragmentation_ratio: f64,
    pub(super) memorise: bool,
    pub(super) restricted: bool,
    pub(super) secondary_dimension: usize,
    pub(super) affine: bool,
    pub(super) merge: bool,
}
