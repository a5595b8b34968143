//! The columns of the linear relaxation: the variables, and one for each nonlinear slot.

use crate::model::{Program, Shape};

/// A constant and multiples of columns, rounded.
#[derive(Clone, Debug, Default)]
pub(super) struct Form {
    pub(super) constant: f64,
    pub(super) terms: Vec<(usize, f64)>,
}

#[derive(Debug)]
pub(super) struct Lifting {
    /// The slot of each column.
    pub(super) columns: Vec<usize>,
    /// The linear slots that are in use, in order.
    pub(super) sums: Vec<usize>,
    /// The linear slots whose ranges may be narrower than their terms imply.
    pub(super) bounded_sums: Vec<usize>,
    /// The variables on whose ranges the relaxation depends.
    pub(super) nonlinear_variables: Vec<usize>,
    /// Each slot in terms of the columns.
    pub(super) forms: Vec<Form>,
}

impl Lifting {
    pub(super) fn new(program: &Program) -> Self {
        let is_sum = |slot: usize| matches!(program.shapes[slot], Shape::Linear);
        let mut used = vec![false; program.slots()];
        used[..program.variables()].fill(true);
        let mut bounded = vec![false; program.slots()];
        let mut nonlinear = vec![false; program.slots()];
        used[program.objective] = true;
        for &(slot, _) in &program.targets {
            (used[slot], bounded[slot]) = (true, true);
        }
        for slot in (0..program.slots()).rev() {
            for &a in program.operands(slot) {
                used[a] |= used[slot];
                bounded[a] |= used[slot] && !is_sum(slot);
                nonlinear[a] |= used[slot] && (nonlinear[slot] || !is_sum(slot));
            }
        }
        let (sums, columns): (Vec<usize>, Vec<usize>) = (0..program.slots())
            .filter(|&slot| used[slot])
            .partition(|&slot| is_sum(slot));
        let mut forms = vec![Form::default(); program.slots()];
        for (column, &slot) in columns.iter().enumerate() {
            forms[slot].terms.push((column, 1.0));
        }
        for &slot in &sums {
            let mut form = Form {
                constant: program.constant(slot).mid(),
                terms: Vec::new(),
            };
            for (a, c) in program.terms(slot) {
                form.constant += c * forms[a].constant;
                (form.terms).extend(forms[a].terms.iter().map(|&(j, b)| (j, c * b)));
            }
            form.terms.sort_by_key(|term| term.0);
            form.terms.dedup_by(|later, first| {
                first.1 += if later.0 == first.0 { later.1 } else { 0.0 };
                later.0 == first.0
            });
            forms[slot] = form;
        }
        Self {
            bounded_sums: sums.iter().copied().filter(|&s| bounded[s]).collect(),
            nonlinear_variables: (0..program.variables()).filter(|&v| nonlinear[v]).collect(),
            columns,
            sums,
            forms,
        }
    }
}
