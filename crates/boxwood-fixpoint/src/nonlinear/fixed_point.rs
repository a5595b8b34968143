//! Fixed-point contraction (Moore 1966; Vu 2005, 3.1.1).

use std::fmt;

use boxwood_contract::{Contractor, Infeasible, Progress, narrow};
use boxwood_dag::{Evaluator, Problem};
use boxwood_interval::Interval;

type Map<'a> = Box<dyn FnMut(&[Interval], &mut [Interval]) + Send + 'a>;

/// The contractor `x ∩ g(x)`, for a map `g` that fixes every solution.
///
/// ```
/// use boxwood_contract::Contractor;
/// use boxwood_fixpoint::FixedPoint;
/// use boxwood_interval::Interval;
///
/// let mut domain = [Interval::ENTIRE];
/// FixedPoint::new(|x, image| image[0] = x[0].cos()).to_fixpoint(0.01).contract(&mut domain)?;
/// assert!(domain[0].contains(0.7390851332151607) && domain[0].width() < 1e-13);
/// # Ok::<(), boxwood_contract::Infeasible>(())
/// ```
pub struct FixedPoint<'a> {
    map: Map<'a>,
    image: Vec<Interval>,
}

impl<'a> FixedPoint<'a> {
    /// `map(x, image)` must leave every solution of the box `x` in `image`, which starts as a copy
    /// of `x`.
    pub fn new(map: impl FnMut(&[Interval], &mut [Interval]) + Send + 'a) -> Self {
        Self {
            map: Box::new(map),
            image: Vec::new(),
        }
    }

    /// The map `x + f(x) − b` for the constraints `f(x) ∈ b`, which take the variables in turn.
    ///
    /// It applies to every problem, but is no stronger than evaluation: it only narrows a box on
    /// which some `f` misses its `b`. [`Newton`](crate::Newton) is its preconditioned, centred form.
    pub fn of_residuals(problem: &Problem) -> Self {
        let mut evaluator = Evaluator::new(problem);
        Self::new(move |x, image| {
            evaluator.evaluate(x);
            let rows = evaluator.tape().rows().iter().enumerate();
            for ((i, row), j) in rows.zip((0..x.len()).cycle()) {
                image[j] =
                    image[j].intersect(x[j] + evaluator.residual(i) - row.relation().target());
            }
        })
    }
}

impl Contractor for FixedPoint<'_> {
    fn contract(&mut self, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        self.image.clear();
        self.image.extend_from_slice(domain);
        (self.map)(domain, &mut self.image);
        let mut sides = domain.iter_mut().zip(&self.image);
        sides.try_fold(Progress::Unchanged, |so_far, (side, &image)| {
            Ok(so_far | narrow(side, image)?)
        })
    }
}

impl fmt::Debug for FixedPoint<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FixedPoint").finish_non_exhaustive()
    }
}
