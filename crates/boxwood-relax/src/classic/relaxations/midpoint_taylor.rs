//! The relaxation of the Taylor LP exclusion test (Georg 2003; Vu 2005, 3.3.2.2).

use std::sync::Arc;

use boxwood_contract::Infeasible;
use boxwood_dag::{Evaluator, Jacobian, Op, Problem, Slot};
use boxwood_interval::{Interval, Regularity};

use crate::{Polytope, Relaxation};

/// The tangent of each constraint at the middle of the box, widened by Taylor's remainder.
///
/// Georg bounds the remainder with a dominating function, which the user must supply. Here it is
/// carried through the expression in interval arithmetic, which needs none and keeps its sign. A
/// constraint that is not proved smooth on the box gives no row.
#[derive(Clone, Debug)]
pub struct MidpointTaylor {
    over_box: Evaluator,
    at_centre: Evaluator,
    jacobian: Jacobian,
    centre: Vec<Interval>,
    /// By slot: its value less its tangent's. Empty where there is no expansion, which arithmetic
    /// passes on to every slot that depends on it.
    remainders: Vec<Interval>,
    work: u64,
}

impl MidpointTaylor {
    /// The relaxation of all of the problem's constraints.
    pub fn new(problem: &Problem) -> Self {
        Self {
            over_box: Evaluator::new(problem),
            at_centre: Evaluator::new(problem),
            jacobian: Jacobian::new(problem),
            centre: Vec::new(),
            remainders: vec![Interval::ZERO; problem.tape().ops().len()],
            work: 0,
        }
    }

    fn remainder(&self, slot: Slot, op: &Op) -> Interval {
        if op.regularity(self.over_box.ranges()) < Regularity::Smooth {
            return Interval::EMPTY;
        }
        let range = |slot: Slot| self.over_box.ranges()[slot.index()];
        let value = |slot: Slot| self.at_centre.ranges()[slot.index()];
        let change = |slot: Slot| range(slot) - value(slot);
        let rest = |slot: Slot| self.remainders[slot.index()];
        // g(a) = g(c) + g′(c)·(a − c) + ½g″(ξ)·(a − c)², and a − c is a's tangent plus its remainder.
        let chain = |a: Slot, first: Interval, second: Interval| match first.is_bounded() {
            true => first * rest(a) + 0.5 * second * change(a).sqr(),
            false => Interval::EMPTY,
        };
        match *op {
            Op::Var | Op::Powi(_, 0) => Interval::ZERO,
            Op::Sum(ref sum) => sum
                .terms()
                .iter()
                .map(|term| term.apply(rest(term.slot())))
                .sum(),
            Op::Mul(a, b) => value(a) * rest(b) + value(b) * rest(a) + change(a) * change(b),
            Op::Powi(a, 1) => rest(a),
            Op::Powi(a, n) => n.checked_sub(2).map_or(Interval::EMPTY, |below| {
                let second = range(a).powi(below) * f64::from(n) * f64::from(n - 1);
                chain(a, value(a).powi(n - 1) * f64::from(n), second)
            }),
            Op::Unary(g, a) => chain(
                a,
                g.derivative(value(a), value(slot)),
                g.second_derivative(range(a), range(slot)),
            ),
            // By the mean value theorem, as there are no second derivatives of these.
            Op::Binary(g, a, b) => {
                let here = g.partials(value(a), value(b), value(slot));
                let anywhere = g.partials(range(a), range(b), range(slot));
                let part =
                    |x, here: Interval, anywhere| here * rest(x) + (anywhere - here) * change(x);
                part(a, here.0, anywhere.0) + part(b, here.1, anywhere.1)
            }
            // Being smooth, it takes one branch throughout.
            Op::Chi(condition, a, b) => rest(if range(condition).hi() <= 0.0 { a } else { b }),
        }
    }
}

impl Relaxation for MidpointTaylor {
    fn relax(&mut self, domain: &[Interval], polytope: &mut Polytope) -> Result<(), Infeasible> {
        let tape = Arc::clone(self.over_box.tape());
        self.work += 6 * tape.cost() + 10 * domain.len() as u64;
        let first_step = polytope.columns();
        self.centre.clear();
        for (j, x) in domain.iter().enumerate() {
            self.centre.push(Interval::point(x.mid()));
            polytope.add_view(j, x.mid(), 1.0);
        }
        self.over_box.evaluate(domain);
        self.at_centre.evaluate(&self.centre);
        for (slot, op) in tape.ops().iter().enumerate() {
            self.remainders[slot] = self.remainder(Slot::new(slot), op);
        }

        for (index, row) in tape.rows().iter().enumerate() {
            if row
                .relation()
                .fails_throughout(self.over_box.residual(index))
            {
                return Err(Infeasible);
            }
            let remainder = self.remainders[row.root().index()];
            if !remainder.is_empty() {
                self.work += 2 * row.cost() + 4 * row.variables().len() as u64;
                let gradient = self.jacobian.update_row(index, &self.at_centre);
                let columns = row.variables().iter().map(|var| first_step + var.index());
                let room = row.relation().target() - self.at_centre.residual(index) - remainder;
                polytope.add_interval_row(columns.zip(gradient.iter().copied()), room);
            }
        }
        Ok(())
    }

    fn work(&self) -> u64 {
        self.work
    }
}
