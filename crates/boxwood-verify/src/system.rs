//! All the constraints of a problem as formulas, in the two ways of reading interval constants.

use boxwood_dag::{Constraint, Problem};

use crate::Doubt;
use crate::arithmetic::Real;
use crate::bisection::{Budget, Deadline};
use crate::formula::Formula;
use crate::translation::{Sides, translate};

/// How many splits are tried before interval constants are split too.
const FIRST_TRY: usize = 16;

#[derive(Clone)]
pub(crate) struct System {
    /// An interval constant is one interval, which cannot be split.
    pub(crate) formulas: Vec<Formula>,
    /// An interval constant is a further side of the box. Empty if there is no such constant.
    lifted: Vec<Formula>,
    constants: Vec<Real>,
    dimension: usize,
}

impl System {
    /// The problem's constraints, and after them the bound on an objective, if there is one.
    pub(crate) fn new(problem: &Problem, bound: Option<&Constraint>) -> Self {
        let translate_all = |sides: &mut Sides| {
            let rows = problem.constraints().iter().zip(1..);
            let named = rows.map(|(constraint, row)| (constraint, format!("constraint {row}")));
            let named = named.chain(bound.map(|bound| (bound, "the objective's bound".into())));
            (named.map(|(constraint, name)| translate(constraint, name, sides))).collect::<Vec<_>>()
        };
        let mut sides = Sides::new(problem.variables());
        let formulas = translate_all(&mut sides);
        let mut lifted = Vec::new();
        if sides.start_lifting() {
            lifted = translate_all(&mut sides);
        }
        Self {
            formulas,
            lifted,
            constants: sides.constants(),
            dimension: problem.variables().len(),
        }
    }

    /// The problem's variables that occur in a constraint, in either reading. Some come twice.
    pub(crate) fn variables(&self, row: usize) -> impl Iterator<Item = usize> {
        let readings = [&self.formulas, &self.lifted].into_iter();
        let variables = readings
            .filter_map(move |formulas| formulas.get(row))
            .flat_map(|formula| &formula.variables);
        variables
            .map(|&(var, _)| var)
            .filter(|&var| var < self.dimension)
    }

    /// The system with a change made to some of its constraints.
    pub(crate) fn with(&self, rows: &[usize], change: impl Fn(&mut Formula)) -> Self {
        let mut system = self.clone();
        for &row in rows {
            change(&mut system.formulas[row]);
            system.lifted.get_mut(row).map(&change);
        }
        system
    }

    /// Tries a proof in each reading, until one decides. The proof gets the formulas, the sides to
    /// add to its box, and a budget. `overhead` is its cost for one part, beside the formulas.
    pub(crate) fn decide<T>(
        &self,
        overhead: usize,
        deadline: Deadline,
        prove: impl Fn(&[Formula], &[Real], &Budget) -> Result<T, Doubt>,
    ) -> Result<T, Doubt> {
        // Roughly the same time for any size of model.
        let cost = self.formulas.iter().map(Formula::len).sum::<usize>() + overhead;
        let parts = (2_000_000 / cost.max(1)).clamp(FIRST_TRY, 40_000);
        let plain = |parts| prove(&self.formulas, &[], &Budget::new(parts, deadline));
        if self.constants.is_empty() {
            return plain(parts);
        }
        or_else(plain(FIRST_TRY), || {
            // A side holds more values than its constant may have, so this reading refutes nothing.
            prove(&self.lifted, &self.constants, &Budget::new(parts, deadline))
                .or_else(|_| plain(parts))
        })
    }
}

/// The first verdict if it decides the claim, or else the next.
pub(crate) fn or_else<T>(
    first: Result<T, Doubt>,
    next: impl FnOnce() -> Result<T, Doubt>,
) -> Result<T, Doubt> {
    match first {
        Err(Doubt::Unconfirmed(_)) => next(),
        decided => decided,
    }
}
