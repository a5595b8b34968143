//! Square subsystems of a problem.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use boxwood_dag::{Problem, Relation, VarId};

/// Why some equations and variables make no [`Subsystem`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SubsystemError {
    /// There are not as many distinct equations as distinct outputs.
    #[error("a square subsystem cannot have {equations} equations and {outputs} outputs")]
    NotSquare {
        /// The number of distinct equations.
        equations: usize,
        /// The number of distinct outputs.
        outputs: usize,
    },
    /// The problem has no equation at this position.
    #[error("the problem has no equation at position {0}")]
    NoSuchEquation(usize),
    /// This output occurs in none of the equations.
    #[error("the variable at position {} occurs in none of the equations", .0.index())]
    UnusedOutput(VarId),
}

/// k equations, and k of their variables to solve them for. Their other variables are inputs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Subsystem {
    equations: Vec<usize>,
    outputs: Vec<VarId>,
}

impl Subsystem {
    /// The equations at these positions among the problem's constraints, with these outputs.
    ///
    /// # Errors
    /// If their numbers differ, a position is no equation's, or an output occurs in none.
    pub fn new(
        problem: &Problem,
        equations: impl IntoIterator<Item = usize>,
        outputs: impl IntoIterator<Item = VarId>,
    ) -> Result<Self, SubsystemError> {
        let equations = Vec::from_iter(BTreeSet::from_iter(equations));
        let outputs = Vec::from_iter(BTreeSet::from_iter(outputs));
        if equations.len() != outputs.len() {
            return Err(SubsystemError::NotSquare {
                equations: equations.len(),
                outputs: outputs.len(),
            });
        }
        let mut used: BTreeSet<VarId> = BTreeSet::new();
        for &index in &equations {
            let row = problem.tape().rows().get(index);
            let row = row.filter(|row| row.relation() == Relation::Equal);
            let row = row.ok_or(SubsystemError::NoSuchEquation(index))?;
            used.extend(row.variables());
        }
        match outputs.iter().find(|var| !used.contains(var)) {
            Some(&var) => Err(SubsystemError::UnusedOutput(var)),
            None => Ok(Self { equations, outputs }),
        }
    }

    /// Shares the equations out among connected subsystems of at most k, greedily.
    ///
    /// Each grows by the equation that has the most variables in common with it, and prefers
    /// outputs that no earlier subsystem has.
    pub fn cover(problem: &Problem, k: usize) -> Vec<Self> {
        let tape = problem.tape();
        let variables = |row: usize| tape.rows()[row].variables();
        let mut free: BTreeSet<usize> = problem.equations().collect();
        free.retain(|&row| !variables(row).is_empty());
        let mut cover = Vec::new();
        let mut solved = vec![false; tape.variable_count()];
        while let Some(seed) = free.pop_first() {
            let (mut equations, mut outputs) = (Vec::new(), Vec::new());
            let mut reached: BTreeSet<VarId> = BTreeSet::new();
            let mut next = Some(seed);
            while let Some(row) = next {
                free.remove(&row);
                equations.push(row);
                let unclaimed = variables(row).iter().filter(|var| !outputs.contains(*var));
                let output = unclaimed
                    .min_by_key(|var| (solved[var.index()], !reached.contains(var)))
                    .copied();
                outputs.extend(output);
                reached.extend(variables(row));
                let shared = |row| {
                    variables(row)
                        .iter()
                        .filter(|v| reached.contains(v))
                        .count()
                };
                next = (reached.iter().flat_map(|&var| tape.rows_of(var)).copied())
                    .filter(|row| equations.len() < k && free.contains(row))
                    .filter(|&row| variables(row).iter().any(|var| !outputs.contains(var)))
                    .min_by_key(|&row| (Reverse(shared(row)), row));
            }
            equations.sort_unstable();
            outputs.sort_unstable();
            outputs.iter().for_each(|var| solved[var.index()] = true);
            cover.push(Self { equations, outputs });
        }
        cover
    }

    /// The positions of the equations among the problem's constraints, in ascending order.
    pub fn equations(&self) -> &[usize] {
        &self.equations
    }

    /// The variables that the equations are solved for, in ascending order.
    pub fn outputs(&self) -> &[VarId] {
        &self.outputs
    }
}
