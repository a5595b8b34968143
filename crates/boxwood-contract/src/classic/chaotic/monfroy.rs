//! Monfroy's strategies (Chaotic Iteration for Polynomial Constraints, 5.3).

use boxwood_dag::Problem;

use crate::Narrowing::{BoxConsistency, IteratedNewton, Limited, LimitedAfterSplit, Newton};
use crate::{Chaotic, ConstraintNewton, Extension, Narrowing, Schedule};

/// The weak families that run before IBC. All end in box consistency, at different costs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Monfroy {
    /// None.
    S1,
    /// LIBC with r = 0.1.
    S2,
    /// LIBC with r = 0.1 and 0.01.
    S3,
    /// LIBC with r = 0.1, 0.01 and 0.0001.
    S4,
    /// N*, then LIBC′ with r = 0.1, 0.01 and 0.0001.
    S5,
    /// N, then S5.
    S6,
    /// N, N*, then LIBC′ with r = 0.01.
    S7,
}

impl Monfroy {
    /// S1 to S7.
    pub const ALL: &[Self] = &[
        Self::S1,
        Self::S2,
        Self::S3,
        Self::S4,
        Self::S5,
        Self::S6,
        Self::S7,
    ];

    fn weak_families(self) -> &'static [Narrowing] {
        const S4: &[Narrowing] = &[Limited(0.1), Limited(0.01), Limited(0.0001)];
        const S6: &[Narrowing] = &[
            Newton,
            IteratedNewton,
            LimitedAfterSplit(0.1),
            LimitedAfterSplit(0.01),
            LimitedAfterSplit(0.0001),
        ];
        match self {
            Self::S1 => &[],
            Self::S2 => &S4[..1],
            Self::S3 => &S4[..2],
            Self::S4 => S4,
            Self::S5 => &S6[1..],
            Self::S6 => S6,
            Self::S7 => &[Newton, IteratedNewton, LimitedAfterSplit(0.01)],
        }
    }
}

impl Chaotic {
    /// Box consistency in the distributed extension, with weaker families to clear the way.
    pub fn monfroy(problem: &Problem, strategy: Monfroy) -> Self {
        let strongest =
            ConstraintNewton::new(problem, BoxConsistency).extension(Extension::Distributed);
        let mut iteration = Self::new(problem).schedule(Schedule::Staged);
        for &narrowing in strategy.weak_families() {
            iteration = iteration.with(strongest.clone().narrowing(narrowing));
        }
        iteration.with(strongest)
    }
}
