//! The linear interval equation that the zeros of a function in a box must satisfy.

use boxwood_contract::budget;
use boxwood_dag::{Evaluator, Jacobian, Problem, Slopes};
use boxwood_interval::{Interval, Regularity};

use crate::linear::{IntervalMatrix, Preconditioner, Subsystem, dot};

/// The matrix `A` in `f(x) ∈ f(c) + A(x − c)`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Expansion {
    /// The Jacobian over the box. It can prove that a zero is unique.
    #[default]
    Jacobian,
    /// Slopes between the centre and the box. About half as wide, but they prove existence only.
    Slopes,
}

/// `A(x − c) = −f(c)` for a problem's equations, and its preconditioned square part.
#[derive(Clone, Debug)]
pub(super) struct Linearisation {
    /// The constraints that are equations.
    pub(super) equations: Vec<usize>,
    pub(super) a: IntervalMatrix,
    pub(super) centre: Vec<Interval>,
    pub(super) preconditioner: Preconditioner,
    /// In the offsets from the centre of the preconditioner's pivots.
    pub(super) reduced: Subsystem,
    pub(super) evaluator: Evaluator,
    at_centre: Evaluator,
    jacobian: Jacobian,
    slopes: Slopes,
    offsets: Vec<Interval>,
    b: Vec<Interval>,
    ca: IntervalMatrix,
    cb: Vec<Interval>,
}

impl Linearisation {
    pub(super) fn new(problem: &Problem) -> Self {
        Self {
            equations: problem.equations().collect(),
            a: IntervalMatrix::default(),
            centre: Vec::new(),
            preconditioner: Preconditioner::default(),
            reduced: Subsystem::default(),
            evaluator: Evaluator::new(problem),
            at_centre: Evaluator::new(problem),
            jacobian: Jacobian::new(problem),
            slopes: Slopes::new(problem),
            offsets: Vec::new(),
            b: Vec::new(),
            ca: IntervalMatrix::default(),
            cb: Vec::new(),
        }
    }

    /// The numbers of equations and of variables.
    pub(super) fn shape(&self) -> (usize, usize) {
        (self.equations.len(), self.evaluator.tape().variable_count())
    }

    pub(super) fn is_too_large(&self) -> bool {
        let (m, n) = self.shape();
        m.max(n) > budget::DENSE_ORDER
    }

    /// The rough cost of one update and solve, in interval additions.
    pub(super) fn cost(&self) -> u64 {
        let (m, n) = self.shape();
        let tape = self.evaluator.tape();
        let entries: usize = self
            .equations
            .iter()
            .map(|&row| tape.rows()[row].variables().len())
            .sum();
        4 * tape.cost() + (m.min(n) * (3 * entries + m * n / 4) + 6 * m * n) as u64
    }

    /// Linearises about the middle of `x`, and tells whether every equation took part.
    ///
    /// The mean value theorem needs an equation continuous on all of `x`. One that is not, or
    /// whose linearisation is unbounded and would spoil the others, becomes `0 = 0`.
    pub(super) fn update(&mut self, x: &[Interval], expansion: Expansion) -> bool {
        let (m, n) = self.shape();
        self.centre.clear();
        self.centre
            .extend(x.iter().map(|&side| Interval::point(centre_of(side))));
        self.offsets.clear();
        self.offsets.extend(
            x.iter()
                .zip(&self.centre)
                .map(|(&side, &centre)| side - centre),
        );
        self.at_centre.evaluate(&self.centre);
        self.b.clear();
        self.b.extend(
            self.equations
                .iter()
                .map(|&row| -self.at_centre.residual(row)),
        );

        self.evaluator.evaluate(x);
        self.a.refill(m, n, |_, _| Interval::ZERO);
        let is_usable = |value: &Interval| value.is_bounded() && !value.is_empty();
        let mut complete = true;
        for (i, &row) in self.equations.iter().enumerate() {
            let continuous = self.evaluator.regularity(row) >= Regularity::Continuous;
            let entries = match expansion {
                Expansion::Jacobian => self.jacobian.update_row(row, &self.evaluator),
                Expansion::Slopes => self
                    .slopes
                    .update_row(row, &self.at_centre, &self.evaluator),
            };
            if continuous && is_usable(&self.b[i]) && entries.iter().all(is_usable) {
                for (var, &entry) in self.evaluator.tape().rows()[row]
                    .variables()
                    .iter()
                    .zip(entries)
                {
                    self.a.row_mut(i)[var.index()] = entry;
                }
            } else {
                self.b[i] = Interval::ZERO;
                complete = false;
            }
        }
        complete
    }

    /// Whether the centred form of some equation misses zero on `part` of the linearised box.
    pub(super) fn refutes(&mut self, part: &[Interval]) -> bool {
        for ((offset, &side), &centre) in self.offsets.iter_mut().zip(part).zip(&self.centre) {
            *offset = side - centre;
        }
        self.b
            .iter()
            .enumerate()
            .any(|(i, &b)| !dot(self.a.row(i), &self.offsets).intersects(b))
    }

    /// Applies the preconditioner, and moves the unknowns that are not its pivots to the right.
    pub(super) fn reduce(&mut self) {
        self.preconditioner.times_matrix(&self.a, &mut self.ca);
        self.preconditioner.times_vector(&self.b, &mut self.cb);
        let system = (&self.ca, &self.cb[..], &self.offsets[..]);
        self.reduced
            .select(system, |k| k, self.preconditioner.pivots());
    }

    /// Cuts the reduced right-hand side to the natural enclosure of what it stands for: `−Cf` with
    /// the pivots at their centres and the other variables anywhere in `x`.
    pub(super) fn sharpen(&mut self, x: &[Interval]) {
        self.offsets.copy_from_slice(x);
        for &j in self.preconditioner.pivots() {
            self.offsets[j] = self.centre[j];
        }
        self.evaluator.evaluate(&self.offsets);
        for (b, &row) in self.b.iter_mut().zip(&self.equations) {
            *b = -self.evaluator.residual(row);
        }
        self.preconditioner.times_vector(&self.b, &mut self.cb);
        for (b, &natural) in self.reduced.b.iter_mut().zip(&self.cb) {
            *b = b.intersect(natural);
        }
    }
}

/// The midpoint; for an unbounded side, whose midpoint would overflow, the point nearest zero.
fn centre_of(side: Interval) -> f64 {
    if side.is_bounded() {
        side.mid()
    } else {
        0f64.max(side.lo()).min(side.hi())
    }
}
