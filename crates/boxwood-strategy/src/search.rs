//! The named ways to explore a domain, and to split a box.

use boxwood_dag::Problem;
use boxwood_search::{Largest, RegionMethod, RegionSearch, RelativeSmear, RoundRobin, Splitter};

use crate::choices::choices;

choices! {
    /// How the domain is explored. Only branch and prune proves roots, curves and surfaces; the
    /// others are the [`RegionMethod`]s, which pave regions with inner boxes.
    Search {
        Auto "auto" "uca6+ if every constraint is an inequality, else branch-and-prune",
        BranchAndPrune "branch-and-prune" "Prune, try to prove, and split in two",
        Sivia "sivia" "Test each box and bisect it, without pruning",
        Dmbc "dmbc" "Prune and bisect down to the precision, inside the region too",
        DmbcPlus "dmbc+" "Prune and bisect, but stop at inner boxes",
        Uca5 "uca5" "Drop constraints that hold, and split around the violators of the first other one",
        Uca6 "uca6" "Split around the violators of the best constraint, and memorise the rest",
        Uca6Plus "uca6+" "Split as uca6 does, and keep small boxes aligned so that they merge",
    }
}

impl Search {
    /// The region search that this choice means for a problem, or `None` for branch and prune.
    pub fn for_regions(self, problem: &Problem) -> Option<RegionSearch> {
        let method = match self {
            Self::Auto if problem.equations().next().is_none() => RegionMethod::Uca6Plus,
            Self::Auto | Self::BranchAndPrune => return None,
            Self::Sivia => RegionMethod::Sivia,
            Self::Dmbc => RegionMethod::Dmbc,
            Self::DmbcPlus => RegionMethod::DmbcPlus,
            Self::Uca5 => RegionMethod::Uca5,
            Self::Uca6 => RegionMethod::Uca6,
            Self::Uca6Plus => RegionMethod::Uca6Plus,
        };
        Some(RegionSearch::new(method))
    }
}

choices! {
    /// Which variable a search for roots splits.
    Split {
        Smear "smear" "The variable to which the constraints owe most of their uncertainty",
        Largest "largest" "The widest side",
        RoundRobin "round-robin" "Each variable in turn",
    }
}

impl Split {
    /// This rule's splitter for a problem.
    pub fn splitter(self, problem: &Problem) -> Box<dyn Splitter> {
        match self {
            Self::Smear => Box::new(RelativeSmear::new(problem)),
            Self::Largest => Box::new(Largest),
            Self::RoundRobin => Box::new(RoundRobin),
        }
    }
}
