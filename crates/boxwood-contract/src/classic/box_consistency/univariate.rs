//! A constraint as a function of one variable, with the others' ranges as constants: the interval
//! projection of Cruz and of Monfroy.

use std::sync::Arc;

use boxwood_dag::{Evaluator, Jacobian, Problem, Relation, Tape, VarId};
use boxwood_interval::{Interval, Regularity, reverse};

use super::distributed::{Distributed, Powers};
use crate::gauge::Gauge;
use crate::halves::centre;
use crate::{Infeasible, narrow};

/// Which interval extension of a constraint is evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Extension {
    /// The constraint as written.
    Natural,
    /// The constraint multiplied out. It is often wider, but the other variables fold into the
    /// coefficients of a polynomial in one, which is then cheap to evaluate many times.
    ///
    /// A constraint that is no polynomial, or would have thousands of terms, stays as written.
    Distributed,
}

/// Scratch space for any constraint and variable, one pair at a time.
#[derive(Clone, Debug)]
pub(crate) struct Univariate {
    evaluator: Evaluator,
    jacobian: Jacobian,
    /// Empty for the natural extension.
    forms: Arc<[Option<Distributed>]>,
    /// The pre-evaluated form, if the row has one.
    powers: Option<Powers>,
    sides: Vec<Interval>,
    row: usize,
    var: VarId,
    target: Interval,
    work: u64,
}

impl Univariate {
    pub(crate) fn new(problem: &Problem) -> Self {
        Self {
            evaluator: Evaluator::new(problem),
            jacobian: Jacobian::new(problem),
            forms: Arc::new([]),
            powers: None,
            sides: problem.domain(),
            row: 0,
            var: VarId::new(0),
            target: Interval::ZERO,
            work: 0,
        }
    }

    pub(crate) fn tape(&self) -> &Tape {
        self.evaluator.tape()
    }

    pub(crate) fn work(&self) -> u64 {
        self.work
    }

    pub(crate) fn set_extension(&mut self, extension: Extension) {
        let tape = self.tape();
        let distribute = |row| Distributed::new(tape, row);
        self.forms = match extension {
            Extension::Natural => Arc::new([]),
            Extension::Distributed => tape.rows().iter().map(distribute).collect(),
        };
    }

    /// Turns to the values of `var` at which a residual can lie in `target`.
    pub(crate) fn select(&mut self, row: usize, var: VarId, target: Interval, domain: &[Interval]) {
        (self.row, self.var, self.target) = (row, var, target);
        if let Some(Some(form)) = self.forms.get(row) {
            self.work += form.pre_evaluate(var, domain, self.powers.get_or_insert_default());
        } else {
            self.powers = None;
            for var in self.evaluator.tape().rows()[row].variables() {
                self.sides[var.index()] = domain[var.index()];
            }
        }
    }

    /// Checks a constraint that has no variables.
    pub(crate) fn check_constant(&mut self, row: usize) -> Result<(), Infeasible> {
        let residual = self.evaluator.evaluate_row(row, &self.sides);
        let fails = self.tape().rows()[row]
            .relation()
            .fails_throughout(residual);
        if fails { Err(Infeasible) } else { Ok(()) }
    }

    fn value(&mut self, x: Interval) -> Interval {
        if let Some(powers) = &self.powers {
            self.work += powers.cost();
            return powers.value(x);
        }
        self.work += self.tape().rows()[self.row].cost();
        self.sides[self.var.index()] = x;
        self.evaluator.evaluate_row(self.row, &self.sides)
    }

    /// Encloses the slopes over `x`, which was evaluated last, if the mean value theorem applies.
    fn slopes(&mut self, x: Interval) -> Option<Interval> {
        if let Some(powers) = &self.powers {
            self.work += powers.cost();
            return Some(powers.derivative(x));
        }
        (self.evaluator.regularity(self.row) >= Regularity::Continuous).then(|| {
            self.work += 2 * self.tape().rows()[self.row].cost();
            self.jacobian.update_row(self.row, &self.evaluator);
            self.jacobian.get(self.row, self.var)
        })
    }

    /// The interval projection condition: refutes `x` if the residual misses the target there.
    pub(crate) fn check(&mut self, x: Interval) -> Result<(), Infeasible> {
        let residual = self.value(x);
        let strict = self.tape().rows()[self.row].relation() == Relation::Below;
        if residual.intersects(self.target) && !(strict && residual.lo() >= 0.0) {
            Ok(())
        } else {
            Err(Infeasible)
        }
    }

    /// One step of the interval Newton method.
    pub(crate) fn newton(&mut self, mut x: Interval) -> Result<Interval, Infeasible> {
        self.check(x)?;
        let Some(slopes) = self.slopes(x) else {
            return Ok(x);
        };
        // With the other variables fixed anywhere, f(x) − f(c) = s·(x − c) for one of the slopes s.
        // Asking for f(x) in the target, rather than zero, covers inequalities too.
        let c = centre(x);
        let rise = self.target - self.value(Interval::point(c));
        let image = reverse::mul(rise, slopes, x - c) + c;
        self.work += 8;
        narrow(&mut x, image)?;
        Ok(x)
    }

    /// Newton steps for as long as they gain.
    pub(crate) fn iterated_newton(&mut self, mut x: Interval) -> Result<Interval, Infeasible> {
        let mut gauge = Gauge::new(0.01, 1);
        for _ in 0..MOST_STEPS {
            gauge.step();
            let next = self.newton(x)?;
            if !gauge.shrank(std::mem::replace(&mut x, next), next) {
                break;
            }
        }
        Ok(x)
    }
}

/// Far from a root, or near a multiple one, Newton's method gains less than a bisection does.
const MOST_STEPS: usize = 100;
