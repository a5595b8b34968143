//! Sets, as a user describes them.

use std::fmt;
use std::ops::{BitAnd, BitOr, Not};
use std::sync::Arc;

use boxwood_contract::Infeasible;
use boxwood_dag::Problem;
use boxwood_interval::Interval;
use boxwood_result::{Quantifiers, Roles};
use boxwood_search::SearchError;

/// A set of your own, given by two contractors. Either may leave a box as it is.
///
/// ```
/// use boxwood_contract::Infeasible;
/// use boxwood_dag::Problem;
/// use boxwood_interval::Interval;
/// use boxwood_result::solution_volume;
/// use boxwood_search::Control;
/// use boxwood_sets::{Set, Shape};
///
/// /// The numbers whose integer part is even.
/// struct Stripes;
///
/// fn is_in_stripe(side: Interval, parity: f64) -> bool {
///     side.lo().floor() == side.hi().floor() && side.lo().floor().rem_euclid(2.0) == parity
/// }
///
/// impl Shape for Stripes {
///     fn keep_members(&self, sides: &mut [Interval]) -> Result<(), Infeasible> {
///         if is_in_stripe(sides[0], 1.0) { Err(Infeasible) } else { Ok(()) }
///     }
///
///     fn keep_strangers(&self, sides: &mut [Interval]) -> Result<(), Infeasible> {
///         if is_in_stripe(sides[0], 0.0) { Err(Infeasible) } else { Ok(()) }
///     }
/// }
///
/// let mut line = Problem::new();
/// line.var("x", 0.0..=10.0)?;
/// let paving = Set::from_shape(["x"], Stripes).pave(&line, None, Control::new())?;
/// let length = solution_volume(paving.tiles());
/// assert!(length.contains(5.0) && length.width() < 0.01);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Shape: Send + Sync {
    /// Shrinks a box without losing a point of the set.
    ///
    /// # Errors
    /// If the box is proved to hold no such point.
    fn keep_members(&self, sides: &mut [Interval]) -> Result<(), Infeasible>;

    /// Shrinks a box without losing a point that is not in the set.
    ///
    /// # Errors
    /// If the box is proved to hold no such point.
    fn keep_strangers(&self, sides: &mut [Interval]) -> Result<(), Infeasible>;
}

/// A set of values of some named variables. It is cheap to clone.
///
/// `&` is the intersection, `|` the union and `!` the complement. Sets are matched by the names of
/// their variables, and a set says nothing about a variable that it lacks.
///
/// ```
/// use boxwood_dag::Problem;
/// use boxwood_result::solution_volume;
/// use boxwood_search::Control;
/// use boxwood_sets::Set;
///
/// let mut plane = Problem::new();
/// let x = plane.var("x", -3.0..=3.0)?;
/// let y = plane.var("y", -3.0..=3.0)?;
/// let disc = |radius: f64| {
///     let mut disc = plane.clone();
///     disc.require((x.sqr() + y.sqr()).at_most(radius * radius));
///     Set::of(&disc)
/// };
///
/// let ring = disc(2.0)? & !disc(1.0)?;
/// let area = solution_volume(ring.pave(&plane, None, Control::new())?.tiles());
/// assert!(area.contains(3.0 * std::f64::consts::PI) && area.width() < 0.2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Set(pub(crate) Arc<Description>);

pub(crate) enum Description {
    Model(Box<(Problem, Roles)>),
    Shape(Vec<String>, Box<dyn Shape>),
    Complement(Set),
    AllBut(usize, Vec<Set>),
}

impl Set {
    /// The solutions of a problem.
    ///
    /// # Errors
    /// If the problem is malformed, or lacks variables.
    pub fn of(problem: &Problem) -> Result<Self, SearchError> {
        Self::projection(problem, &Quantifiers::new())
    }

    /// The values of the projected variables that answer a question about a problem.
    ///
    /// # Errors
    /// If the problem is malformed, or the quantifiers do not fit it.
    pub fn projection(problem: &Problem, quantifiers: &Quantifiers) -> Result<Self, SearchError> {
        problem.validate()?;
        let model = (problem.clone(), quantifiers.resolve(problem)?);
        Ok(Self(Arc::new(Description::Model(Box::new(model)))))
    }

    /// A set of your own. Its boxes have one side for each of these names, in order.
    pub fn from_shape(
        names: impl IntoIterator<Item = impl Into<String>>,
        shape: impl Shape + 'static,
    ) -> Self {
        let names = names.into_iter().map(Into::into).collect();
        Self(Arc::new(Description::Shape(names, Box::new(shape))))
    }

    /// The points that lie in all of the sets but for at most `outliers` of them.
    pub fn all_but(outliers: usize, sets: impl IntoIterator<Item = Self>) -> Self {
        let sets = sets.into_iter().collect();
        Self(Arc::new(Description::AllBut(outliers, sets)))
    }

    /// The sets whose intersection this is. Taking them apart keeps a long chain of `&` shallow.
    fn factors(self) -> Vec<Self> {
        match &*self.0 {
            Description::AllBut(0, sets) => sets.clone(),
            _ => vec![self],
        }
    }
}

impl BitAnd for Set {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self::all_but(0, self.factors().into_iter().chain(other.factors()))
    }
}

impl BitOr for Set {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        !(!self & !other)
    }
}

impl Not for Set {
    type Output = Self;

    fn not(self) -> Self {
        match &*self.0 {
            Description::Complement(set) => set.clone(),
            _ => Self(Arc::new(Description::Complement(self))),
        }
    }
}

impl fmt::Debug for Set {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &*self.0 {
            Description::Model(model) => model.1.quantifiers().fmt(f),
            Description::Shape(names, _) => write!(f, "Shape({names:?})"),
            Description::Complement(set) => write!(f, "!{set:?}"),
            Description::AllBut(outliers, sets) => write!(f, "AllBut({outliers}, {sets:?})"),
        }
    }
}
