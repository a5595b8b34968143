//! The Krawczyk, Hansen-Sengupta and interval Newton operators (Neumaier 1990, chapter 5).
//!
//! All three linearise and precondition alike. They differ in the linear method that follows.

use boxwood_contract::{Contractor, Infeasible, Progress, Stop, narrow};
use boxwood_dag::Problem;
use boxwood_interval::Interval;

use super::linearisation::{Expansion, Linearisation};
use crate::Error;
use crate::linear::{Image, LinearMethod, Stepper, inflate};

/// Each round of inflation is also a Newton step, so a rough guess needs several.
const INFLATION_ROUNDS: usize = 30;

/// How [`Newton`] bounds the solutions of its linearisation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operator {
    /// `c − Cf(c) − (CA − I)(x − c)`.
    Krawczyk,
    /// One Gauss-Seidel sweep: as cheap as Krawczyk, and never wider.
    #[default]
    HansenSengupta,
    /// The hull method. Tightest near a regular zero, but idle unless `CA` is an H-matrix.
    IntervalNewton,
    /// Interval Newton, then Hansen-Sengupta about the new centre.
    Hybrid,
}

impl Operator {
    fn methods(self) -> &'static [LinearMethod] {
        match self {
            Self::Krawczyk => &[LinearMethod::Krawczyk],
            Self::HansenSengupta => &[LinearMethod::GaussSeidel],
            Self::IntervalNewton => &[LinearMethod::Hull],
            Self::Hybrid => &[LinearMethod::Hull, LinearMethod::GaussSeidel],
        }
    }
}

/// What is proved about the zeros of a problem's equations in a box.
///
/// Inequalities, domains and integrality play no part in it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Zeros {
    /// There is none.
    None,
    /// Nothing is proved.
    Unknown,
    /// There is at least one, and all are in this part of the box.
    AtLeastOne(Vec<Interval>),
    /// There is exactly one, in this part of the box.
    ExactlyOne(Vec<Interval>),
}

/// One step of a Newton-like operator on a problem's equations, as a contractor or as a test.
///
/// Systems of any shape are contracted: with more equations than variables through the
/// least-squares inverse, with fewer by solving for the most influential variables. An equation
/// that is not continuous on the whole box sits the step out. The algebra is dense, and a system of
/// more than 1,000 equations or variables is left alone.
///
/// ```
/// use boxwood_contract::Contractor;
/// use boxwood_dag::Problem;
/// use boxwood_fixpoint::{Newton, Operator, Zeros};
///
/// let mut problem = Problem::new();
/// let x = problem.var("x", 0.5..=0.9)?;
/// let y = problem.var("y", 0.5..=0.9)?;
/// problem.require((x.sqr() + y.sqr()).equals(1.0));
/// problem.require(x.equals(y));
///
/// let mut krawczyk = Newton::new(&problem).operator(Operator::Krawczyk);
/// let mut domain = problem.domain();
/// assert!(matches!(krawczyk.test(&domain)?, Zeros::ExactlyOne(_)));
/// krawczyk.to_fixpoint(0.1).contract(&mut domain)?;
/// assert!(domain[0].contains(0.5f64.sqrt()) && domain[0].width() < 1e-14);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Newton {
    operator: Operator,
    expansion: Expansion,
    system: Linearisation,
    stepper: Stepper,
    step_cost: u64,
    work: u64,
}

impl Newton {
    /// The Hansen-Sengupta operator with Jacobians.
    pub fn new(problem: &Problem) -> Self {
        let system = Linearisation::new(problem);
        Self {
            operator: Operator::default(),
            expansion: Expansion::default(),
            step_cost: system.cost(),
            system,
            stepper: Stepper::default(),
            work: 0,
        }
    }

    /// Uses this operator.
    #[must_use]
    pub fn operator(self, operator: Operator) -> Self {
        Self { operator, ..self }
    }

    /// Linearises with Jacobians or with slopes.
    #[must_use]
    pub fn expansion(self, expansion: Expansion) -> Self {
        Self { expansion, ..self }
    }

    /// Applies the operator once, as a test of exclusion, existence and uniqueness.
    ///
    /// Existence needs a square system and an image in the interior of the box; uniqueness also
    /// needs Jacobians. Vu (2005) states these tests without any of the three conditions, and
    /// each omission admits a false proof.
    pub fn test(&mut self, domain: &[Interval]) -> Result<Zeros, Error> {
        Error::check_size("the box", self.system.shape().1, domain.len())?;
        if domain.iter().any(|side| side.is_empty()) {
            return Ok(Zeros::None);
        }
        let mut image = domain.to_vec();
        let mut exists = false;
        for &method in self.operator.methods() {
            match self.step(method, &mut image) {
                Ok((_, proved)) => exists |= proved,
                Err(Infeasible) => return Ok(Zeros::None),
            }
        }
        Ok(if exists {
            self.found(image)
        } else {
            Zeros::Unknown
        })
    }

    /// Looks for a zero near `guess` by epsilon-inflation (Rump 1980), and encloses it tightly.
    ///
    /// The answer is about the box that comes with it, and is never [`Zeros::None`].
    pub fn verify(&mut self, guess: &[f64]) -> Result<Zeros, Error> {
        let (m, n) = self.system.shape();
        Error::check_square(m, n)?;
        Error::check_size("the guess", n, guess.len())?;
        Error::check_each("the guess", "finite", guess.iter().map(|x| x.is_finite()))?;
        let mut x: Vec<_> = guess.iter().map(|&x| inflate(Interval::point(x))).collect();
        for _ in 0..INFLATION_ROUNDS {
            if let found @ (Zeros::AtLeastOne(_) | Zeros::ExactlyOne(_)) = self.test(&x)? {
                return Ok(found);
            }
            if !self.inflate_image(&mut x) {
                break;
            }
        }
        Ok(Zeros::Unknown)
    }

    fn found(&self, enclosure: Vec<Interval>) -> Zeros {
        match self.expansion {
            Expansion::Jacobian => Zeros::ExactlyOne(enclosure),
            Expansion::Slopes => Zeros::AtLeastOne(enclosure),
        }
    }

    /// Moves `x` to its inflated Krawczyk image. This only steers.
    fn inflate_image(&mut self, x: &mut [Interval]) -> bool {
        let system = &mut self.system;
        if system.is_too_large() || !system.update(x, self.expansion) {
            return false;
        }
        system.preconditioner.fit(&system.a, |_| 1.0);
        system.reduce();
        let part = &system.reduced;
        let image = self
            .stepper
            .image(LinearMethod::Krawczyk, &part.a, &part.b, &part.x);
        let Some(image) = image.filter(|image| image.len() == x.len()) else {
            return false;
        };
        for ((side, &offset), &centre) in x.iter_mut().zip(image).zip(&system.centre) {
            // Once the images overlap they differ by rounding alone, and the box must cover that.
            let image = offset + centre;
            *side = inflate(if image.intersects(*side) {
                image.hull(centre)
            } else {
                image
            });
        }
        x.iter().all(|side| side.is_bounded())
    }

    /// Contracts `x`, and tells whether it is proved to hold a zero.
    fn step(
        &mut self,
        method: LinearMethod,
        x: &mut [Interval],
    ) -> Result<(Progress, bool), Infeasible> {
        let system = &mut self.system;
        let (m, n) = system.shape();
        if m == 0 || system.is_too_large() {
            return Ok((Progress::Unchanged, false));
        }
        self.work += self.step_cost;
        let complete = system.update(x, self.expansion);
        if system.refutes(x) {
            return Err(Infeasible);
        }
        system
            .preconditioner
            .fit(&system.a, |j| x[j].width().clamp(1e-100, 1e100));
        system.reduce();
        let part = &mut system.reduced;
        let image = self.stepper.step(method, &part.a, &part.b, &mut part.x);
        if image == Image::Disjoint {
            return Err(Infeasible);
        }

        // With a regular matrix and no solution of the linear family on the boundary, Cf has the
        // degree ±1 of a linear map on the box, and so a zero. Only a square C passes it on to f.
        let rank = part.x.len();
        let mut exists = image == Image::Interior && complete && m == rank && n == rank;
        let mut progress = Progress::Unchanged;
        for (&j, &offset) in system.preconditioner.pivots().iter().zip(&part.x) {
            let side = offset + system.centre[j];
            exists &= side.is_interior_to(x[j]);
            progress |= narrow(&mut x[j], side)?;
        }
        // The least-squares solution need not solve the equations.
        if rank < m && system.refutes(x) {
            return Err(Infeasible);
        }
        Ok((progress, exists))
    }
}

impl Contractor for Newton {
    fn contract(&mut self, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        let mut progress = Progress::Unchanged;
        for &method in self.operator.methods() {
            progress |= self.step(method, domain)?.0;
        }
        Ok(progress)
    }

    fn watch(&mut self, stop: &Stop) {
        self.stepper.stop = stop.clone();
        self.system.preconditioner.stop = stop.clone();
    }

    fn work(&self) -> u64 {
        self.work
    }
}
