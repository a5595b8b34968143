//! Finding the equations that follow exactly from the others.
//!
//! Each residual is multiplied out into a polynomial over atoms. If one polynomial is a combination
//! of others, its equation holds wherever they hold and it is defined. The combinations are sought
//! modulo a prime. Only the equations that take part in one are then treated with exact fractions,
//! and only that second pass decides.

mod elimination;
mod expansion;
mod field;
mod polynomial;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use boxwood_interval::Interval;
use num_rational::BigRational;

use crate::{Expr, Problem};
use elimination::Elimination;
use expansion::{Expansion, expand};
use field::{Field, Residue};
use polynomial::{Budget, ONE, Polynomial, collected};

/// The work allowed for an elimination in any case, and for each term.
const WORK: (usize, usize) = (200_000, 32);
/// How much more is allowed if there are more equations than variables. Then no root can be proved
/// without it.
const NEED: usize = 16;

/// Positions of constraints, in ascending order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Dependent {
    /// The equations that hold wherever they are defined and the remaining ones hold.
    pub(crate) equations: Vec<usize>,
    /// Those of them that hold wherever they are defined.
    pub(crate) identities: Vec<usize>,
}

/// What each equation is divided by, among the constants that are no known fractions and not zero.
///
/// Combinations have fractions as their weights, and these bring the usual other weights in reach.
#[derive(Clone, Copy, PartialEq)]
enum Scaling {
    AsWritten,
    /// The reciprocal of its common denominator, such as a compartment's volume.
    Denominator,
    /// The greatest common factor of its terms.
    CommonFactor,
}

impl Dependent {
    pub(crate) fn find(problem: &Problem) -> Self {
        let mut found = Self::default();
        found.search(problem);
        found.equations.sort_unstable();
        found.identities.sort_unstable();
        found
    }

    fn search(&mut self, problem: &Problem) -> Option<()> {
        let positions: Vec<usize> = problem.equations().collect();
        let residuals = |rows: &[usize]| -> Vec<&Expr> {
            let constraint = |&row: &usize| &problem.constraints()[positions[row]];
            rows.iter().map(|row| constraint(row).residual()).collect()
        };
        let is_overdetermined = positions.len() > problem.variables().len();
        let effort = if is_overdetermined { NEED } else { 1 };

        let mut kept: Vec<usize> = (0..positions.len()).collect();
        let mut guess = expand::<Residue>(&residuals(&kept), &[])?;
        // Later rows go first. A long one is the likeliest to hide a small term behind large ones.
        kept.sort_by_key(|&row| guess.rows[row].len());
        for scaling in [
            Scaling::AsWritten,
            Scaling::Denominator,
            Scaling::CommonFactor,
        ] {
            let Some(guessed) = guess.eliminate(&kept, scaling, effort) else {
                continue;
            };
            let suspects: Vec<usize> = marked(&kept, guessed.involved()).collect();
            let all: Vec<usize> = (0..suspects.len()).collect();
            let mut exact = expand::<BigRational>(&residuals(&suspects), &[])?;
            let Some(proved) = exact.eliminate(&all, scaling, NEED) else {
                continue;
            };
            let mut is_dropped = vec![false; positions.len()];
            for suspect in marked(&all, proved.vanished) {
                let row = suspects[suspect];
                is_dropped[row] = true;
                self.equations.push(positions[row]);
                let is_identity = exact.rows[suspect].is_empty();
                self.identities
                    .extend(is_identity.then_some(positions[row]));
            }
            kept.retain(|&row| !is_dropped[row]);
        }
        Some(())
    }
}

impl Expr {
    /// Whether exact arithmetic shows that this is zero wherever it is defined in a box.
    ///
    /// The sides that are points give their variables' values. The others are left as unknowns. This
    /// sees what ranges cannot, since a decimal such as 0.1 is no double. False proves nothing.
    ///
    /// ```
    /// use boxwood_dag::{Constant, Problem};
    /// use boxwood_interval::Interval;
    ///
    /// let mut problem = Problem::new();
    /// let (x, y) = (problem.var("x", ..)?, problem.var("y", ..)?);
    /// let tenth = Constant::decimal("0.1").unwrap();
    /// let rate = x * tenth * y - y;
    /// assert!(rate.vanishes_on(&[Interval::point(10.0), Interval::ENTIRE]));
    /// assert!(!rate.vanishes_on(&[Interval::point(10f64.next_up()), Interval::ENTIRE]));
    /// # Ok::<(), boxwood_dag::ModelError>(())
    /// ```
    pub fn vanishes_on(&self, bounds: &[Interval]) -> bool {
        fn is_zero<F: Field>(expr: &Expr, bounds: &[Interval]) -> bool {
            expand::<F>(&[expr], bounds).is_some_and(|expansion| expansion.rows[0].is_empty())
        }
        is_zero::<Residue>(self, bounds) && is_zero::<BigRational>(self, bounds)
    }
}

fn marked(items: &[usize], marks: Vec<bool>) -> impl Iterator<Item = usize> {
    let pairs = items.iter().zip(marks);
    pairs.filter_map(|(&item, mark)| mark.then_some(item))
}

impl<F: Field> Expansion<F> {
    /// Eliminates among some rows, in the order given. `None` if none of them vanishes.
    fn eliminate(
        &mut self,
        chosen: &[usize],
        scaling: Scaling,
        effort: usize,
    ) -> Option<Elimination<F>> {
        if scaling != Scaling::AsWritten && self.units.is_empty() {
            return None;
        }
        let rows = chosen.iter().map(|&row| self.scaled(row, scaling));
        let rows: Vec<Polynomial<F>> = rows.collect::<Option<_>>()?;
        let terms: usize = rows.iter().map(Vec::len).sum();
        let budget = Budget(effort * (WORK.0 + WORK.1 * terms));
        let elimination = Elimination::new(rows, self.monomials.len(), budget);
        elimination.vanished.contains(&true).then_some(elimination)
    }

    fn scaled(&mut self, row: usize, scaling: Scaling) -> Option<Polynomial<F>> {
        /// More constants than this are no common scale, and would make every term long.
        const MOST_FACTORS: usize = 8;
        let mut terms = self.rows[row].clone();
        if scaling == Scaling::AsWritten {
            return Some(terms);
        }
        // By unit: its least exponent, and in how many terms it occurs.
        let mut units = BTreeMap::new();
        for &(atom, exponent) in terms.iter().flat_map(|t| self.monomials.factors(t.0)) {
            if self.units.contains(&atom) {
                let (least, count) = units.entry(atom).or_insert((exponent, 0));
                (*least, *count) = (exponent.min(*least), *count + 1);
            }
        }
        let is_common = |count| scaling == Scaling::CommonFactor && count == terms.len();
        units.retain(|_, &mut (least, count)| least < 0 || is_common(count));
        let mut divisor = ONE;
        for (atom, (least, _)) in units.into_iter().take(MOST_FACTORS) {
            divisor = self.monomials.times(divisor, atom, least)?;
        }
        for term in &mut terms {
            term.0 = self.monomials.times(term.0, divisor, -1)?;
        }
        Some(collected(terms))
    }
}
