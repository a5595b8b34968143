//! Proofs of curves and surfaces, by the interval Newton operator with parameters.
//!
//! Split the variables into `m` dependent ones `y` and the parameters `p`. Over a box `P × Y`,
//! `f(p, y) ∈ f(p, c) + J(y − c)`. If `J` is regular and all solutions of that linear family lie in
//! the interior of `Y`, then for each `p` in `P` there is exactly one zero in `Y`.

use boxwood_contract::{Effort, Hc4Revise, Infeasible, Prover, Stop, Verdict, narrow};
use boxwood_dag::{Domain, Problem, VarId};
use boxwood_interval::Interval;

use super::linearisation::{Expansion, Linearisation};
use super::threshold::Threshold;
use crate::certify::exact::{Exact, has_short_double, simplest};
use crate::linear::{IntervalMatrix, LinearMethod, Stepper, inflate};

/// Roughly what pruning one box costs, in passes over the tape.
const PRUNING_PASSES: u64 = 32;

/// Proves that the solutions in a box are one piece of a curve or surface.
///
/// It serves problems with fewer equations than variables, with or without inequalities, and
/// answers [`Verdict::Manifold`]. The bounds of that verdict have the box's own sides for the
/// parameters. In the other variables they may reach beyond the box, so neighbours can overlap,
/// but they stay within the problem's domain and satisfy its inequalities throughout. Integer
/// variables must have been narrowed to one value.
///
/// Its algebra is dense. On a large system, where an attempt costs far more than pruning a box,
/// it skips ever more boxes at [`Effort::Routine`] for as long as its attempts fail.
///
/// ```
/// use boxwood_contract::{Effort, Prover, Verdict};
/// use boxwood_dag::Problem;
/// use boxwood_fixpoint::ParametricNewton;
/// use boxwood_interval::Interval;
///
/// let mut problem = Problem::new();
/// let x = problem.var("x", -2.0..=2.0)?;
/// let y = problem.var("y", -2.0..=2.0)?;
/// problem.require((x.sqr() + y.sqr()).equals(1.0));
///
/// let mut arc = [Interval::new(-0.6, 0.6), Interval::new(0.9, 1.1)];
/// let verdict = ParametricNewton::new(&problem).prove(&mut arc, Effort::Routine)?;
/// let Verdict::Manifold { bounds, parameters } = verdict else { unreachable!() };
/// assert_eq!(parameters, [x.id()]);
/// assert!(bounds[1].contains(0.8) && bounds[1].contains(1.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct ParametricNewton {
    system: Linearisation,
    stepper: Stepper,
    revise: Hc4Revise,
    exact: Exact,
    inequalities: Vec<(usize, Option<Threshold>)>,
    domains: Vec<Domain>,
    max_width: f64,
    /// How much each variable is wanted as a dependent one; 0 keeps it a parameter.
    weights: Vec<f64>,
    /// The box of the proof in progress.
    bounds: Vec<Interval>,
    image: Vec<Interval>,
    /// How many boxes are skipped after the next failure, and the most that this may become.
    pause: u64,
    max_pause: u64,
    /// How many boxes are still to be skipped.
    skips: u64,
    stop: Stop,
}

impl ParametricNewton {
    /// A prover that accepts boxes as large as it can prove. It leaves every box open if the
    /// problem has no more variables than equations, or more than 1,000.
    pub fn new(problem: &Problem) -> Self {
        let system = Linearisation::new(problem);
        let is_inequality = |row: &usize| system.equations.binary_search(row).is_err();
        Self {
            inequalities: (0..problem.constraints().len())
                .filter(is_inequality)
                .map(|row| (row, Threshold::of(problem.tape(), row)))
                .collect(),
            pause: 0,
            max_pause: system.cost() / (PRUNING_PASSES * problem.tape().cost()).max(1),
            skips: 0,
            system,
            stepper: Stepper::default(),
            revise: Hc4Revise::new(problem),
            exact: Exact::new(problem),
            domains: problem
                .variables()
                .iter()
                .map(|variable| *variable.domain())
                .collect(),
            max_width: f64::INFINITY,
            weights: Vec::new(),
            bounds: Vec::new(),
            image: Vec::new(),
            stop: Stop::new(),
        }
    }

    /// Leaves a box open while its bounds would have a side wider than this, unless the effort is
    /// [`Effort::Final`]. Smaller boxes trace the shape more closely.
    #[must_use]
    pub fn max_width(self, max_width: f64) -> Self {
        Self { max_width, ..self }
    }

    fn dependents(&self) -> &[usize] {
        self.system.preconditioner.pivots()
    }

    /// A variable that is fixed at a value between two doubles is a constant, not a parameter.
    fn is_parameter(&self, j: usize) -> bool {
        !self.dependents().contains(&j) && self.bounds[j].is_subset_of(self.domains[j].inner())
    }

    /// Encloses in `bounds` the one zero for each value of the parameters, whatever the domain and
    /// the inequalities say, and cuts `x` to that.
    fn enclose(&mut self, x: &mut [Interval], rounds: usize) -> Result<bool, Infeasible> {
        self.bounds.clear();
        self.bounds.extend_from_slice(x);
        for round in 0..rounds {
            if (round > 0 && !self.system.update(&self.bounds, Expansion::Jacobian))
                || !self.newton_image()
            {
                break;
            }
            let mut interior = true;
            for (&j, &image) in self.system.preconditioner.pivots().iter().zip(&self.image) {
                // `bounds` holds `x`, so the image holds every zero of `x`, proved or not.
                narrow(&mut x[j], image)?;
                interior &= image.is_interior_to(self.bounds[j]);
                self.bounds[j] = image;
            }
            if interior {
                self.tighten();
                self.pin();
                return Ok(true);
            }
            for &j in self.system.preconditioner.pivots() {
                self.bounds[j] = inflate(self.bounds[j]);
            }
        }
        Ok(false)
    }

    /// The image of the dependent sides of `bounds`, over which the system was last linearised.
    fn newton_image(&mut self) -> bool {
        self.system.reduce();
        self.system.sharpen(&self.bounds);
        let Linearisation {
            reduced,
            centre,
            preconditioner,
            ..
        } = &self.system;
        let offsets = self
            .stepper
            .image(LinearMethod::Hull, &reduced.a, &reduced.b, &reduced.x);
        let Some(offsets) = offsets else { return false };
        self.image.clear();
        self.image.extend(
            offsets
                .iter()
                .zip(preconditioner.pivots())
                .map(|(&o, &j)| o + centre[j]),
        );
        self.image
            .iter()
            .all(|side| side.is_bounded() && !side.is_empty())
    }

    /// Contracts `bounds` by the equations. That loses no zero, so the proof stands, and the
    /// parameters stay whole.
    fn tighten(&mut self) {
        if self.system.update(&self.bounds, Expansion::Jacobian) && self.newton_image() {
            for (&j, &image) in self.system.preconditioner.pivots().iter().zip(&self.image) {
                self.bounds[j] = self.bounds[j].intersect(image);
            }
        }
        for &row in &self.system.equations {
            let outcome = self.revise.revise(row, &mut self.bounds);
            debug_assert!(outcome.is_ok(), "the box is proved to hold zeros");
        }
    }

    /// Narrows to a point each dependent variable that is one double all over the piece. A piece that
    /// lies in a face of the domain can be admitted in no other way.
    ///
    /// Let an equation hold throughout `bounds` once the variable is set to `c`. If it is strictly
    /// monotone in that variable, it holds for no other value.
    fn pin(&mut self) {
        for position in 0..self.dependents().len() {
            let j = self.dependents()[position];
            let side = self.bounds[j];
            let is_thin = side.width() <= 1e-9 * side.mag().max(1.0) && !side.is_point();
            if !(is_thin && has_short_double(side)) {
                continue;
            }
            // An equation that is not continuous on the box gets slopes of zero.
            self.system.update(&self.bounds, Expansion::Jacobian);
            self.bounds[j] = Interval::point(simplest(side));
            let mut equations = self.system.equations.iter().enumerate();
            if !equations.any(|(i, &row)| {
                self.system.a[(i, j)].mig() > 0.0 && self.exact.vanishes(row, &self.bounds)
            }) {
                self.bounds[j] = side;
            }
        }
    }

    /// The first inequality that is not proved on the whole of `bounds`.
    fn open_inequality(&mut self) -> Option<usize> {
        let evaluator = &mut self.system.evaluator;
        self.inequalities.iter().find_map(|&(row, threshold)| {
            let holds = if let Some(Threshold {
                variable, inner, ..
            }) = threshold
            {
                self.bounds[variable].is_subset_of(inner)
            } else {
                // A piece may lie right on the edge of an inequality.
                let is_close = evaluator.evaluate_row(row, &self.bounds).hi().abs() < 1e-9;
                evaluator.is_satisfied(row)
                    || is_close && self.exact.truth(row, &self.bounds) == Some(true)
            };
            (!holds).then_some(row)
        })
    }

    /// Checks that the zeros in `bounds` are solutions. If not, may name a dependent variable that
    /// is to blame for having outgrown `x`: as a parameter it would end exactly where `x` does.
    fn admit(&mut self, x: &[Interval]) -> Result<(), Option<usize>> {
        let outside = |&j: &usize| !self.domains[j].admits(self.bounds[j]);
        let culprit = if let Some(j) = (0..x.len()).find(outside) {
            self.domains[j].admits(x[j]).then_some(j)
        } else if let Some(row) = self.open_inequality() {
            let variables = self.system.evaluator.tape().rows()[row].variables();
            variables
                .iter()
                .map(|var| var.index())
                .find(|&j| !self.bounds[j].is_subset_of(x[j]))
        } else {
            return Ok(());
        };
        Err(culprit.filter(|j| self.dependents().contains(j)))
    }
}

/// How well column `j` suits a dependent variable, besides the size of its entries: a derivative
/// that may vanish is of little use, however large on average.
fn suitability(a: &IntervalMatrix, j: usize) -> f64 {
    let steadiness = |i: usize| a[(i, j)].mig() / a[(i, j)].mag().max(f64::MIN_POSITIVE);
    (0..a.nrows()).map(steadiness).fold(1e-9, f64::max)
}

impl Prover for ParametricNewton {
    fn prove(&mut self, domain: &mut [Interval], effort: Effort) -> Result<Verdict, Infeasible> {
        let (m, n) = self.system.shape();
        let (rounds, max_width) = if effort == Effort::Final {
            (12, f64::INFINITY)
        } else {
            (5, self.max_width)
        };
        let is_too_wide = |sides: &[Interval]| sides.iter().any(|side| side.width() > max_width);
        if m >= n || self.system.is_too_large() || is_too_wide(domain) {
            return Ok(Verdict::Open);
        }
        for threshold in self
            .inequalities
            .iter()
            .filter_map(|&(_, threshold)| threshold)
        {
            narrow(&mut domain[threshold.variable], threshold.outer)?;
        }
        self.weights.clear();
        self.weights.extend(
            self.domains
                .iter()
                .map(|domain| f64::from(domain.is_continuous())),
        );

        if effort == Effort::Routine && self.skips > 0 {
            self.skips -= 1;
            return Ok(Verdict::Open);
        }
        let pause = std::mem::take(&mut self.pause);

        // Each further pass has one more variable that must be a parameter.
        while !self.stop.is_requested() && self.system.update(domain, Expansion::Jacobian) {
            for (j, weight) in self
                .weights
                .iter_mut()
                .enumerate()
                .filter(|(_, weight)| **weight > 0.0)
            {
                *weight = suitability(&self.system.a, j);
            }
            self.system
                .preconditioner
                .fit(&self.system.a, |j| self.weights[j]);
            if self.dependents().len() < m || !self.enclose(domain, rounds)? {
                break;
            }
            match self.admit(domain) {
                Ok(()) if m == 0 && (0..n).all(|j| self.is_parameter(j)) => {
                    return Ok(Verdict::Inner);
                }
                Ok(()) if !is_too_wide(&self.bounds) => {
                    let parameters = (0..n).filter(|&j| self.is_parameter(j));
                    let parameters = parameters.map(VarId::new).collect();
                    return Ok(Verdict::Manifold {
                        bounds: self.bounds.clone(),
                        parameters,
                    });
                }
                Err(Some(culprit)) => self.weights[culprit] = 0.0,
                _ => break,
            }
        }
        self.skips = pause;
        self.pause = (2 * pause + 1).min(self.max_pause);
        Ok(Verdict::Open)
    }

    fn watch(&mut self, stop: &Stop) {
        self.stop = stop.clone();
        self.stepper.stop = stop.clone();
        self.system.preconditioner.stop = stop.clone();
    }
}
