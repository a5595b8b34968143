//! A constraint's residual as a linear function of its variables, plus an interval.
//!
//! Where a variable occurs more than once, propagation overestimates by a constant share of the box,
//! however small that is, and leaves a band of undecided boxes several boxes thick. The excess of an
//! affine form shrinks with the square of the width, so the band stays one box thick. Some levels
//! above the precision it no longer matters at all, and one form serves a whole subtree.

use boxwood_affine::{Inclusion, KolevForm};
use boxwood_contract::{Infeasible, narrow};
use boxwood_dag::{Row, Tape};
use boxwood_interval::Interval;

/// One variable's part in a linear form. Wherever the residual is defined, it lies in the sum of
/// `slope · (x − centre) + offset` over the variables of its row.
#[derive(Clone, Copy, Debug, Default)]
pub struct Term {
    /// The coefficient of the variable.
    pub slope: f64,
    /// The value from which the variable is measured.
    pub centre: f64,
    /// Zero in all terms but the first.
    pub offset: Interval,
}

/// Whether a row reads some slot twice. Propagation is already optimal on the others.
pub(super) fn repeats_a_slot(tape: &Tape, row: &Row) -> bool {
    let reads = row
        .slots()
        .iter()
        .map(|slot| tape.ops()[slot.index()].operands().count());
    // A tree has one edge fewer than it has nodes.
    !row.variables().is_empty() && reads.sum::<usize>() >= row.slots().len() + row.variables().len()
}

/// Scratch space for making and using linear forms.
#[derive(Debug)]
pub struct Lineariser {
    forms: Vec<KolevForm>,
    /// For each term: its range, and that of everything before it.
    sums: Vec<[Interval; 2]>,
}

impl Lineariser {
    /// Room for any row of the tape.
    pub fn new(tape: &Tape) -> Self {
        Self {
            forms: vec![KolevForm::constant(Interval::ENTIRE); tape.ops().len()],
            sums: vec![[Interval::ZERO; 2]; tape.variable_count()],
        }
    }

    /// Linearises a row over the ranges of its variables, and narrows those of its other slots.
    /// If no finite form comes of it at a fair price, `terms` is left empty.
    pub fn linearise(
        &mut self,
        tape: &Tape,
        row: &Row,
        ranges: &mut [Interval],
        terms: &mut Vec<Term>,
    ) {
        for var in row.variables().iter().map(|var| var.index()) {
            self.forms[var] = KolevForm::variable(var, ranges[var]);
        }
        terms.clear();
        // Where many slots depend on one long sum, as in a variance, the forms take quadratic space.
        let mut room = 16 * row.cost() as usize + (1 << 16);
        for slot in row.slots().iter().map(|slot| slot.index()) {
            self.forms[slot] = tape.ops()[slot].evaluate_in(&self.forms);
            ranges[slot] = ranges[slot].intersect(self.forms[slot].range());
            let Some(left) = room.checked_sub(self.forms[slot].terms().len()) else {
                return;
            };
            room = left;
        }
        let residual = &self.forms[row.root().index()];
        let mut offset = residual.error() + residual.centre();
        if residual.is_affine() && offset.is_bounded() {
            terms.extend(row.variables().iter().map(|var| Term {
                slope: residual.coefficient(var.index()),
                centre: KolevForm::parametrisation(ranges[var.index()]).0,
                offset: std::mem::take(&mut offset),
            }));
        }
    }

    /// Narrows the sides of a row's variables, within the box of its linear form, to where the
    /// residual may lie in `target`.
    #[inline]
    pub(super) fn contract(
        &mut self,
        terms: &[Term],
        target: Interval,
        sides: &mut [Interval],
    ) -> Result<(), Infeasible> {
        let Some(first) = terms.first() else {
            return Ok(());
        };
        let mut total = first.offset;
        for ((term, &side), sums) in terms.iter().zip(&*sides).zip(&mut self.sums) {
            *sums = [(side - term.centre) * term.slope, total];
            total += sums[0];
        }
        if !total.intersects(target) {
            return Err(Infeasible);
        }
        let mut rest = target;
        for ((term, side), &[own, before]) in terms.iter().zip(sides).zip(&self.sums).rev() {
            let allowed = rest - before;
            if !own.is_subset_of(allowed) && term.slope != 0.0 {
                narrow(side, allowed / term.slope + term.centre)?;
            }
            rest -= own;
        }
        Ok(())
    }
}
