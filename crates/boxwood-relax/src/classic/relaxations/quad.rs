//! Reformulation-linearisation, as in Quad (Lebbah, Michel and Rueher 2003; Vu 2005, 3.3.1.1).

use boxwood_affine::chebyshev::{self, Linearisation};
use boxwood_contract::Infeasible;
use boxwood_dag::{Evaluator, Op, Problem, Slot, Sum};
use boxwood_interval::{Binary, Interval, Regularity};

use crate::{Polytope, Relaxation};

/// Gives each nonlinear subexpression a column, tied to its operands by linear envelopes.
///
/// | Subexpression | Rows |
/// | --- | --- |
/// | `a·b`, `a/b` | McCormick's four |
/// | `a²`, other powers, elementary functions | the chord, a parallel tangent, and a line from each end |
/// | `min`, `max` | one for each operand |
/// | anything else | none: only its range is used |
///
/// Constraints that share a subexpression share its column, so combinations that cancel it are seen.
/// The polytope is larger than those of the other relaxations, and tighter on wide boxes.
#[derive(Clone, Debug)]
pub struct Quad {
    evaluator: Evaluator,
    /// By slot: whether another slot reads it.
    is_operand: Vec<bool>,
    work: u64,
}

impl Quad {
    /// The relaxation of all of the problem's constraints.
    pub fn new(problem: &Problem) -> Self {
        let ops = problem.tape().ops();
        let mut is_operand = vec![false; ops.len()];
        for slot in ops.iter().flat_map(Op::operands) {
            is_operand[slot.index()] = true;
        }
        Self {
            evaluator: Evaluator::new(problem),
            is_operand,
            work: 0,
        }
    }
}

impl Relaxation for Quad {
    fn relax(&mut self, domain: &[Interval], polytope: &mut Polytope) -> Result<(), Infeasible> {
        self.evaluator.evaluate(domain);
        let (tape, ranges) = (self.evaluator.tape(), self.evaluator.ranges());
        self.work += 8 * tape.cost() + 30 * ranges.len() as u64;
        if ranges.iter().any(|range| range.is_empty()) {
            return Err(Infeasible);
        }

        let first_column = polytope.columns();
        for (slot, &range) in ranges.iter().enumerate() {
            if slot < domain.len() {
                polytope.add_view(slot, origin(range), 1.0);
            } else {
                polytope.add_column(range - origin(range));
            }
        }
        let mut rows = Envelopes {
            polytope,
            first_column,
            ranges,
        };
        for (slot, op) in tape.ops().iter().enumerate() {
            if self.is_operand[slot] || !matches!(op, Op::Sum(_)) {
                rows.define(Slot::new(slot), op);
            }
        }
        for row in tape.rows() {
            let (root, target) = (row.root(), row.relation().target());
            match &tape.ops()[root.index()] {
                Op::Sum(sum) if !self.is_operand[root.index()] => rows.sum(sum, None, target),
                _ => rows.add([(root, 1.0)], target),
            }
        }
        Ok(())
    }

    fn work(&self) -> u64 {
        self.work
    }
}

/// A slot's column holds its value less this, which keeps narrow ranges accurate.
fn origin(range: Interval) -> f64 {
    if range.is_bounded() { range.mid() } else { 0.0 }
}

/// Writes rows in terms of the slots' values. An infinite end of a range makes an infinite
/// coefficient or an empty point, and the polytope leaves such a row out.
struct Envelopes<'a> {
    polytope: &'a mut Polytope,
    first_column: usize,
    ranges: &'a [Interval],
}

impl Envelopes<'_> {
    fn range(&self, slot: Slot) -> Interval {
        self.ranges[slot.index()]
    }

    fn add<const N: usize>(&mut self, terms: [(Slot, f64); N], range: Interval) {
        let shift: Interval = terms
            .iter()
            .map(|&(slot, a)| Interval::point(a) * origin(self.range(slot)))
            .sum();
        self.polytope.add_row(
            terms.map(|(slot, a)| (self.first_column + slot.index(), a)),
            range - shift,
        );
    }

    /// `sum − result ∈ range`
    fn sum(&mut self, sum: &Sum, result: Option<Slot>, range: Interval) {
        let terms = sum
            .terms()
            .iter()
            .map(|term| (term.slot(), term.coefficient()));
        let terms = terms.chain(result.map(|slot| (slot, -Interval::ONE)));
        let shift: Interval = terms
            .clone()
            .map(|(slot, a)| a * origin(self.range(slot)))
            .sum();
        let terms = terms.map(|(slot, a)| (self.first_column + slot.index(), a));
        self.polytope
            .add_interval_row(terms, range - sum.constant() - shift);
    }

    fn define(&mut self, z: Slot, op: &Op) {
        let is_continuous = op.regularity(self.ranges) >= Regularity::Continuous;
        let slopes_if_continuous = |slopes| {
            if is_continuous {
                slopes
            } else {
                Interval::ENTIRE
            }
        };
        match *op {
            Op::Sum(ref sum) => self.sum(sum, Some(z), Interval::ZERO),
            Op::Mul(a, b) => self.product(z, a, b),
            Op::Binary(Binary::Div, a, b) => self.product(a, z, b),
            Op::Powi(a, n) if n != i32::MIN => {
                let x = self.range(a);
                let slopes = slopes_if_continuous(x.powi(n - 1) * f64::from(n));
                self.curve(z, a, chebyshev::powi(x, n), slopes, |t| t.powi(n));
            }
            Op::Unary(f, a) => {
                let x = self.range(a);
                let slopes = slopes_if_continuous(f.derivative(x, self.range(z)));
                self.curve(z, a, chebyshev::unary(f, x), slopes, |t| f.eval(t));
            }
            // Both lines and band hold for each exponent in its range, so it need not be constant.
            Op::Binary(f @ (Binary::Pow | Binary::PowSigned), a, b) if self.range(a).lo() > 0.0 => {
                let (x, p) = (self.range(a), self.range(b));
                let slopes = slopes_if_continuous(f.partials(x, p, self.range(z)).0);
                self.curve(z, a, chebyshev::pow(x, p), slopes, |t| t.pow(p));
            }
            Op::Binary(f @ (Binary::Min | Binary::Max), a, b) => {
                let side = if f == Binary::Min {
                    Interval::NON_POSITIVE
                } else {
                    Interval::NON_NEGATIVE
                };
                self.add([(z, 1.0), (a, -1.0)], side);
                self.add([(z, 1.0), (b, -1.0)], side);
            }
            _ => {}
        }
    }

    /// `z = a·b`. At each corner `(p, q)`, the product `(a − p)(b − q) = z − qa − pb + pq` has one sign.
    fn product(&mut self, z: Slot, a: Slot, b: Slot) {
        let (x, y) = (self.range(a), self.range(b));
        for (p, q, sign) in [
            (x.lo(), y.lo(), Interval::NON_NEGATIVE),
            (x.hi(), y.hi(), Interval::NON_NEGATIVE),
            (x.lo(), y.hi(), Interval::NON_POSITIVE),
            (x.hi(), y.lo(), Interval::NON_POSITIVE),
        ] {
            self.add([(z, 1.0), (a, -q), (b, -p)], sign - Interval::point(p) * q);
        }
    }

    /// `z = f(a)`, which lies in `band` and whose difference quotients lie in `slopes`.
    fn curve(
        &mut self,
        z: Slot,
        a: Slot,
        band: Linearisation,
        slopes: Interval,
        f: impl Fn(Interval) -> Interval,
    ) {
        self.add([(z, 1.0), (a, -band.slope)], band.offset);
        let x = self.range(a);
        for (end, under, over) in [
            (x.lo(), slopes.lo(), slopes.hi()),
            (x.hi(), slopes.hi(), slopes.lo()),
        ] {
            let end = Interval::point(end);
            let value = f(end);
            if value.is_empty() {
                continue;
            }
            // The extreme slopes give a line on either side of f, one of them a tangent if f is
            // convex or concave. A line cuts nothing if the band's edge already touches f there.
            let height = (value - end * band.slope).mid();
            let slack = 0.1 * band.offset.width().min(f64::MAX);
            if height - band.offset.lo() > slack {
                self.add(
                    [(z, 1.0), (a, -under)],
                    value - end * under + Interval::NON_NEGATIVE,
                );
            }
            if band.offset.hi() - height > slack {
                self.add(
                    [(z, 1.0), (a, -over)],
                    value - end * over + Interval::NON_POSITIVE,
                );
            }
        }
    }
}
