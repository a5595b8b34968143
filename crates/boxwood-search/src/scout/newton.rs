//! Newton's method in floating point. It only steers.

use boxwood_dag::{Evaluator, Jacobian, Op, Problem, Slot, Tape};
use boxwood_interval::Interval;

use super::elimination::Elimination;

const MOST_STEPS: usize = 64;
/// The steps for which the method goes on without a new best residual.
const PATIENCE: usize = 6;

/// Which variant of the method to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    Plain,
    /// Takes equations that agree to half their digits as one, and so stops in a long, shallow valley
    /// rather than slide along it.
    Nearest,
    /// Steps in the logarithms of the variables, on the logarithm of the ratio between an equation's
    /// positive and negative terms. Where a few terms dominate, as in an equilibrium, that is linear
    /// over any number of orders of magnitude. No variable changes its sign.
    Logarithmic,
}

/// An equation as a constant plus multiples of slots.
#[derive(Debug)]
struct Equation {
    row: usize,
    constant: f64,
    terms: Vec<(f64, Slot)>,
}

#[derive(Debug)]
pub(super) struct Newton {
    evaluator: Evaluator,
    jacobian: Jacobian,
    equations: Vec<Equation>,
    is_unknown: Vec<bool>,
    system: Elimination,
    units: Vec<f64>,
    solution: Vec<f64>,
    previous: Vec<Interval>,
}

impl Newton {
    pub(super) fn new(problem: &Problem) -> Self {
        let domains = problem.variables().iter().map(|variable| variable.domain());
        Self {
            evaluator: Evaluator::new(problem),
            jacobian: Jacobian::new(problem),
            equations: problem
                .equations()
                .map(|row| Equation::new(problem.tape(), row))
                .collect(),
            is_unknown: domains.map(|domain| domain.is_continuous()).collect(),
            system: Elimination::default(),
            units: Vec::new(),
            solution: Vec::new(),
            previous: Vec::new(),
        }
    }

    /// Moves a point within a box, until rounding hides every residual or no step helps.
    pub(super) fn run(&mut self, point: &mut [Interval], within: &[Interval], mode: Mode) {
        self.rest_at(point);
        let (mut best, mut patience) = (f64::INFINITY, PATIENCE);
        for _ in 0..MOST_STEPS {
            self.evaluator.evaluate(point);
            let residuals = || {
                self.equations
                    .iter()
                    .map(|equation| self.evaluator.residual(equation.row))
            };
            if residuals().all(|residual| residual.is_bounded() && !residual.is_empty()) {
                if residuals().all(is_noise) {
                    return;
                }
                let merit = self.linearise(point, within, mode);
                patience = if merit < best - 0.05 {
                    PATIENCE
                } else {
                    patience - 1
                };
                best = best.min(merit);
                if patience == 0 || !self.step(point, within, mode) {
                    return;
                }
            } else if point == self.previous {
                return;
            } else {
                // The last step went beyond a function's domain, or beyond the doubles.
                for (x, before) in point
                    .iter_mut()
                    .zip(&self.previous)
                    .filter(|(x, _)| x.is_point())
                {
                    *x = Interval::point(0.125 * x.lo() + 0.875 * before.lo());
                }
            }
        }
    }

    /// Forgets the last step.
    pub(super) fn rest_at(&mut self, point: &[Interval]) {
        point.clone_into(&mut self.previous);
    }

    /// How far the last step moved a variable.
    pub(super) fn last_step(&self, point: &[Interval], var: usize) -> f64 {
        (point[var].mid() - self.previous[var].mid()).abs()
    }

    /// Sets up the next step's equations, and returns the sum of the residuals' logarithms.
    ///
    /// That sum falls as the method converges, however each equation is scaled.
    fn linearise(&mut self, point: &[Interval], within: &[Interval], mode: Mode) -> f64 {
        self.units.clear();
        self.units
            .extend((0..point.len()).map(|var| match point[var].mid() {
                _ if !self.is_unknown[var] => 0.0,
                x if mode == Mode::Logarithmic => x,
                0.0 => within[var].width().min(1.0),
                x => within[var].width().min(x.abs()),
            }));
        self.system.reset(point.len());
        let mut merit = 0.0;
        for equation in &self.equations {
            let (row, evaluator) = (equation.row, &self.evaluator);
            let residual = evaluator.residual(row);
            let (value, gradient) = match equation
                .balance(evaluator)
                .filter(|_| mode == Mode::Logarithmic)
            {
                Some([up, down]) => {
                    let terms = equation.terms.iter().map(|&(factor, slot)| {
                        let is_up = factor * evaluator.ranges()[slot.index()].mid() > 0.0;
                        (factor / if is_up { up } else { down }, slot)
                    });
                    (
                        up.ln() - down.ln(),
                        self.jacobian.update_row_as(row, evaluator, terms),
                    )
                }
                None => (residual.mid(), self.jacobian.update_row(row, evaluator)),
            };
            merit += (value.abs() + f64::MIN_POSITIVE)
                .max(1e-3 * residual.width().min(1.0))
                .ln();
            let variables = evaluator.tape().rows()[row].variables().iter();
            let slopes = variables.zip(gradient).map(|(var, slope)| {
                let slope = if slope.contains(0.0) || !slope.is_bounded() {
                    0.0
                } else {
                    slope.mid()
                };
                (var.index(), slope * self.units[var.index()])
            });
            self.system
                .push(slopes, if is_noise(residual) { 0.0 } else { -value });
        }
        merit
    }

    /// False if nothing moves by more than rounding.
    fn step(&mut self, point: &mut [Interval], within: &[Interval], mode: Mode) -> bool {
        let cancelled = if mode == Mode::Nearest { 1e-7 } else { 1e-15 };
        self.system.solve(cancelled, &mut self.solution);
        let longest = self
            .solution
            .iter()
            .fold(0.0, |most: f64, z| most.max(z.abs()));
        if !self.solution.iter().all(|z| z.is_finite()) {
            return false;
        }
        self.previous.copy_from_slice(point);
        let mut has_moved = false;
        for var in (0..point.len()).filter(|&var| self.is_unknown[var]) {
            let (x, z, side) = (point[var].lo(), self.solution[var], within[var]);
            let next = match mode {
                Mode::Logarithmic => x * (z * (64.0 / longest).min(1.0)).exp(),
                _ => x + z * self.units[var],
            };
            let next = next.clamp(side.lo().max(f64::MIN), side.hi().min(f64::MAX));
            has_moved |= (next - x).abs() > 4.0 * f64::EPSILON * x.abs();
            point[var] = Interval::point(next);
        }
        has_moved
    }
}

/// Whether a residual is lost in its own uncertainty.
fn is_noise(residual: Interval) -> bool {
    residual.mig() <= residual.width() / 16.0
}

impl Equation {
    fn new(tape: &Tape, row: usize) -> Self {
        let mut equation = Self {
            row,
            constant: 0.0,
            terms: Vec::new(),
        };
        // Sums within sums are opened up, but shared ones could nest without end.
        let (mut stack, mut budget) = (vec![(1.0, tape.rows()[row].root())], 0..8);
        while let Some((factor, slot)) = stack.pop() {
            match &tape.ops()[slot.index()] {
                Op::Sum(sum) if budget.next().is_some() => {
                    equation.constant += factor * sum.constant().mid();
                    let terms = sum.terms().iter();
                    stack
                        .extend(terms.map(|term| (factor * term.coefficient().mid(), term.slot())));
                }
                _ => equation.terms.push((factor, slot)),
            }
        }
        equation
    }

    /// The sums of the positive and of the negative terms' magnitudes, if there are both.
    fn balance(&self, evaluator: &Evaluator) -> Option<[f64; 2]> {
        let terms = self
            .terms
            .iter()
            .map(|&(factor, slot)| factor * evaluator.ranges()[slot.index()].mid());
        let mut sums = [0.0; 2];
        for term in terms.chain([self.constant]) {
            sums[usize::from(term < 0.0)] += term.abs();
        }
        sums.iter().all(|sum| sum.is_normal()).then_some(sums)
    }
}
