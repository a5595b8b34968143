//! What is proved of a box, or why nothing is.

/// What is proved of a box.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// It holds exactly one solution, which no other `Solution` box holds.
    Solution,
    /// For each value of its [parameters](crate::Tile::parameters), it holds exactly one solution.
    Manifold,
    /// Every point is a solution, faces included.
    Inner,
    /// Nothing. [`Tile::reason`](crate::Tile::reason) says why.
    Undecided,
    /// Nothing. The search stopped before finishing it.
    Pending,
    /// It may hold a point at which the [optimum](crate::Optimum) is attained. No paving has one.
    Minimizer,
}

impl Kind {
    /// Every kind that a paving has, in its order.
    pub const ALL: &[Self] = &[
        Self::Solution,
        Self::Manifold,
        Self::Inner,
        Self::Undecided,
        Self::Pending,
    ];

    /// The kind's name in reports and result files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Solution => "solution",
            Self::Manifold => "manifold",
            Self::Inner => "inner",
            Self::Undecided => "undecided",
            Self::Pending => "pending",
            Self::Minimizer => "minimizer",
        }
    }
}

/// Why a box is [undecided](Kind::Undecided).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Reason {
    /// It was split down to the precision asked for, or as far as doubles allow.
    Precision,
    /// It surrounds a multiple root, a kink, a pole or a jump, where no proof applies.
    Singular,
    /// Its values are too large or too small for doubles.
    Overflow,
    /// It is wider than the precision, but splitting it would yield only more undecided boxes.
    GivenUp,
}

impl Reason {
    /// Every reason.
    pub const ALL: &[Self] = &[
        Self::Precision,
        Self::Singular,
        Self::Overflow,
        Self::GivenUp,
    ];

    /// The reason's name in result files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Precision => "precision",
            Self::Singular => "singular",
            Self::Overflow => "overflow",
            Self::GivenUp => "given-up",
        }
    }

    /// What a user might try, in one sentence.
    pub fn advice(self) -> &'static str {
        match self {
            Self::Precision => "Try a finer precision, or move any bound that a root lies on.",
            Self::Singular => {
                "Try factoring out a repeated root, or bounding the variables away from the spot."
            }
            Self::Overflow => "Try tighter bounds, other units, or the logarithm of both sides.",
            Self::GivenUp => {
                "Try tighter bounds or narrower interval constants, and check that the equations are independent."
            }
        }
    }
}
