//! A paving beside its problem.

use boxwood_dag::Problem;

use crate::{Paving, Tile};

/// What a run has to show: a paving, the problem that it belongs to, and perhaps its clusters.
#[derive(Clone, Copy, Debug)]
pub struct Outcome<'a> {
    problem: &'a Problem,
    paving: &'a Paving,
    clusters: Option<&'a [Vec<usize>]>,
}

impl<'a> Outcome<'a> {
    /// A paving of this problem, without clusters.
    pub fn new(problem: &'a Problem, paving: &'a Paving) -> Self {
        Self {
            problem,
            paving,
            clusters: None,
        }
    }

    /// Groups the boxes. Each cluster lists positions in [`Paving::tiles`].
    ///
    /// # Panics
    /// If a cluster is empty, or lists a position that the paving lacks.
    #[must_use]
    pub fn with_clusters(self, clusters: &'a [Vec<usize>]) -> Self {
        let exists = |&index: &usize| index < self.paving.tiles().len();
        let fits = |cluster: &Vec<usize>| !cluster.is_empty() && cluster.iter().all(exists);
        assert!(
            clusters.iter().all(fits),
            "a cluster lists boxes of the paving"
        );
        Self {
            clusters: Some(clusters),
            ..self
        }
    }

    /// The problem.
    pub fn problem(&self) -> &'a Problem {
        self.problem
    }

    /// The boxes.
    pub fn paving(&self) -> &'a Paving {
        self.paving
    }

    /// The positions of each cluster's boxes, if the boxes were grouped.
    pub fn clusters(&self) -> Option<&'a [Vec<usize>]> {
        self.clusters
    }

    /// The name of the variable on each side of a box.
    pub fn names(&self) -> Vec<&'a str> {
        if let Some(quantifiers) = self.paving.quantifiers() {
            return quantifiers.projected().iter().map(String::as_str).collect();
        }
        let variables = self.problem.variables().iter();
        variables.map(|variable| variable.name()).collect()
    }

    /// The boxes of one of the [clusters](Self::clusters).
    pub fn members(
        &self,
        cluster: &'a [usize],
    ) -> impl Iterator<Item = &'a Tile> + Clone + use<'a> {
        let tiles = self.paving.tiles();
        cluster.iter().map(move |&index| &tiles[index])
    }
}
