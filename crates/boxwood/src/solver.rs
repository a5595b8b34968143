//! The solver: a problem, and the choices for solving it.

use std::fmt;

use boxwood_contract::Contractor;
use boxwood_dag::{Problem, VarId};
use boxwood_lang::{Model, Tolerance};
use boxwood_result::{Quantifiers, Roles};
use boxwood_search::slices::search_slice;
use boxwood_search::{
    Control, Paving, Precision, RegionSearch, SearchError, branch_and_prune, cover_manifold,
};
use boxwood_strategy::{Lp, Provers, Search, Split, Strategy};

use crate::widths::{FOR_ROOTS, of_model};
use crate::{Resumption, UnknownVariable, Widths};

/// Makes one thread's contractor.
type Factory<'a> = Box<dyn Fn(&Problem) -> Box<dyn Contractor + 'a> + Sync + 'a>;

/// Solves a problem. Every choice has a default that suits most problems.
///
/// ```
/// use std::time::Duration;
/// use boxwood::{Control, Precision, Problem, Solver, Status, Strategy};
///
/// let mut problem = Problem::new();
/// let x = problem.var("x", 0.5..=10.0)?;
/// problem.require(x.sin().equals(0.0));
///
/// let paving = Solver::new(&problem)
///     .strategy(Strategy::Hc4)
///     .precision(Precision::absolute(1e-10))
///     .control(Control::new().threads(1).timeout(Duration::from_secs(60)))
///     .solve()?;
/// assert_eq!((paving.status(), paving.solutions().count()), (Status::Complete, 3));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use = "a solver does nothing until `solve` is called"]
pub struct Solver<'a> {
    problem: &'a Problem,
    precision: Option<Precision>,
    /// What the precision was made from, if it was.
    widths: Option<Widths>,
    quantifiers: Quantifiers,
    tolerances: &'a [Tolerance],
    earlier: Option<Paving>,
    search: Search,
    /// A region search with the user's own settings, which takes the place of `search`.
    regions: Option<RegionSearch>,
    strategy: Strategy,
    contractor: Option<Factory<'a>>,
    split: Split,
    lp: Lp,
    manifold_width: f64,
    control: Control<'a>,
}

impl<'a> Solver<'a> {
    /// A solver with the default choices.
    pub fn new(problem: &'a Problem) -> Self {
        Self {
            problem,
            precision: None,
            widths: None,
            quantifiers: Quantifiers::new(),
            tolerances: &[],
            earlier: None,
            search: Search::Auto,
            regions: None,
            strategy: Strategy::default(),
            contractor: None,
            split: Split::default(),
            lp: Lp::default(),
            manifold_width: f64::INFINITY,
            control: Control::new(),
        }
    }

    /// A solver whose default precision follows the model's [tolerances](Model::tolerances).
    pub fn for_model(model: &'a Model) -> Self {
        Self::new(model.problem()).tolerances(model.tolerances())
    }

    /// Lets the default precision follow the tolerances of a model that the problem has grown from.
    #[doc(hidden)]
    pub fn tolerances(self, tolerances: &'a [Tolerance]) -> Self {
        Self { tolerances, ..self }
    }

    /// How small a box must be before it is left undecided. For roots the default is 10⁻⁸; for
    /// a [region](RegionSearch::precision), a curve or a surface it is scaled to its size.
    pub fn precision(self, precision: Precision) -> Self {
        Self {
            precision: Some(precision),
            widths: None,
            ..self
        }
    }

    /// Sets the [precision](Self::precision) in part. Widths that choose nothing change nothing.
    ///
    /// # Errors
    /// If they name a variable that the problem lacks.
    pub fn widths(mut self, widths: &Widths) -> Result<Self, UnknownVariable> {
        if *widths != Widths::new() {
            self.precision = widths.precision(self.problem, self.tolerances)?;
            self.widths = Some(widths.clone());
        }
        Ok(self)
    }

    /// Paves a projection: the values of some variables such that, for all values of some others,
    /// there exist values of the rest that make a solution.
    ///
    /// The boxes have a side for each projected variable, and only those have a precision. A
    /// projection has a search of its own, so the choices of method do not apply. A
    /// [resumed](Self::resume) one keeps its quantifiers.
    ///
    /// ```
    /// use boxwood::result::solution_volume;
    /// use boxwood::{Problem, Quantifiers, Solver};
    ///
    /// let mut problem = Problem::new();
    /// let gain = problem.var("gain", 0.0..=10.0)?;
    /// let load = problem.var("load", 1.0..=3.0)?;
    /// let control = problem.var("control", 0.0..=0.5)?;
    /// problem.require((gain * control).equals(load));
    ///
    /// // Some control carries every load if the gain is at least 6.
    /// let question = Quantifiers::new().project(["gain"]).for_all(["load"]);
    /// let gains = Solver::new(&problem).quantifiers(question).solve()?;
    /// let length = solution_volume(gains.tiles());
    /// assert!(length.contains(4.0) && length.width() < 0.01);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn quantifiers(self, quantifiers: Quantifiers) -> Self {
        Self {
            quantifiers,
            ..self
        }
    }

    /// Keeps what an earlier run settled, and searches its pending boxes.
    ///
    /// The run goes on at its own precision unless another is set. If that is finer, the undecided
    /// boxes are searched again too.
    ///
    /// ```
    /// use boxwood::result::solution_volume;
    /// use boxwood::{Precision, Resumption, Solver, lang};
    ///
    /// let model = lang::parse_inline("x^2 + y^2 <= 1")?;
    /// let solver = |width| Solver::for_model(&model).precision(Precision::absolute(width));
    /// let sketch = solver(0.5).solve()?;
    /// let disc = solver(0.01).resume(Resumption::trusting(sketch)).solve()?;
    /// assert!(solution_volume(disc.tiles()).width() < 0.1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn resume(self, earlier: Resumption) -> Self {
        Self {
            earlier: Some(earlier.paving),
            ..self
        }
    }

    /// How the domain is explored.
    ///
    /// ```
    /// use boxwood::{Kind, Problem, Search, Solver, cluster};
    ///
    /// let mut problem = Problem::new();
    /// let x = problem.var("x", ..)?;
    /// let y = problem.var("y", ..)?;
    /// problem.require((x.sqr() + y.sqr()).at_most(1.0));
    ///
    /// let disc = Solver::new(&problem).search(Search::Uca6).solve()?;
    /// assert!(cluster::volume(disc.of_kind(Kind::Inner)).lo() > 3.13);
    /// assert!(cluster::volume(disc.tiles()).hi() < 3.15);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn search(self, search: Search) -> Self {
        Self {
            search,
            regions: None,
            ..self
        }
    }

    /// Explores the domain with a region search whose settings you have chosen.
    pub fn region_search(self, search: RegionSearch) -> Self {
        Self {
            regions: Some(search),
            ..self
        }
    }

    /// How boxes are pruned.
    pub fn strategy(self, strategy: Strategy) -> Self {
        Self {
            strategy,
            contractor: None,
            ..self
        }
    }

    /// Prunes with your own contractor in place of a strategy. `make` is called once on each thread.
    pub fn contractor<C: Contractor + 'a>(self, make: impl Fn(&Problem) -> C + Sync + 'a) -> Self {
        Self {
            contractor: Some(Box::new(move |problem| make(problem).boxed())),
            ..self
        }
    }

    /// Which variable is split.
    pub fn split(self, split: Split) -> Self {
        Self { split, ..self }
    }

    /// The back end for strategies that solve linear programs.
    pub fn lp(self, lp: Lp) -> Self {
        Self { lp, ..self }
    }

    /// The widest side that a piece of a curve or surface may have, as far as the precision allows.
    /// By default the pieces are as large as can be proved.
    ///
    /// ```
    /// use boxwood::{Kind, Problem, Solver};
    ///
    /// let mut problem = Problem::new();
    /// let x = problem.var("x", -2.0..=2.0)?;
    /// let y = problem.var("y", -2.0..=2.0)?;
    /// problem.require((x.sqr() + y.sqr()).equals(1.0));
    ///
    /// assert!(Solver::new(&problem).solve()?.tiles().len() < 40);
    /// for tile in Solver::new(&problem).manifold_width(0.1).solve()?.tiles() {
    ///     assert_eq!(tile.kind(), Kind::Manifold);
    ///     assert!(tile.bounds().iter().all(|side| side.width() <= 0.1));
    /// }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn manifold_width(self, manifold_width: f64) -> Self {
        Self {
            manifold_width,
            ..self
        }
    }

    /// Threads, limits, callbacks, and where to start.
    pub fn control(self, control: Control<'a>) -> Self {
        Self { control, ..self }
    }

    /// Runs the search.
    ///
    /// # Errors
    /// If the problem, the precision or a starting box is malformed, or the quantifiers do not fit.
    /// Stopping early is no error: see [`Paving::status`].
    pub fn solve(mut self) -> Result<Paving, SearchError> {
        let asked = Some(&self.quantifiers).filter(|&asked| *asked != Quantifiers::new());
        let asked = asked.or_else(|| self.earlier.as_ref()?.quantifiers());
        let roles = asked.map(|asked| asked.resolve(self.problem)).transpose()?;
        if let Some(roles) = &roles {
            self.precision = match &self.widths {
                Some(widths) => widths.projected(roles, self.tolerances)?,
                None => self.precision.map(|whole| projected(&whole, roles)),
            };
        }
        if let Some(earlier) = self.earlier.take() {
            match &self.precision {
                Some(asked) if earlier.is_coarser_than(asked) => {
                    self.control = self.control.refine()
                }
                // A region search that the user has set up may have a precision of its own.
                None if self.regions.is_none() => self.precision = earlier.precision().cloned(),
                _ => {}
            }
            self.control = self.control.resume(earlier);
        }
        let Some(roles) = roles else {
            return self.solve_whole();
        };
        let precision = (self.precision).or(Widths::new().projected(&roles, self.tolerances)?);
        boxwood_sets::project(self.problem, roles.quantifiers(), precision, self.control)
    }

    /// Works on one slice of a [distributed](Control::distribute) search, and gives its report.
    ///
    /// The problem must be the coordinator's, and so should the choices of
    /// method. The precision comes with the slice. It runs on the calling thread.
    ///
    /// ```
    /// use std::time::Duration;
    /// use boxwood::{Control, Problem, Solver, Workers, lang};
    ///
    /// /// Real workers would be elsewhere, with a copy of the problem.
    /// struct Here<'a>(&'a Problem, Vec<Vec<u8>>);
    ///
    /// impl Workers for Here<'_> {
    ///     fn capacity(&mut self) -> usize {
    ///         4
    ///     }
    ///     fn submit(&mut self, slice: Vec<u8>) {
    ///         self.1.push(slice);
    ///     }
    ///     fn receive(&mut self, _: Duration) -> Option<Vec<u8>> {
    ///         Some(Solver::new(self.0).solve_slice(&self.1.pop()?).unwrap())
    ///     }
    /// }
    ///
    /// let problem = lang::parse_inline("sin(x) = 0; x in [1, 100]")?.into_problem();
    /// let control = Control::new().distribute(Here(&problem, Vec::new()));
    /// assert_eq!(Solver::new(&problem).control(control).solve()?.solutions().count(), 31);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the problem is malformed, or the bytes are not a slice of such a search.
    pub fn solve_slice(self, slice: &[u8]) -> Result<Vec<u8>, SearchError> {
        search_slice(slice, |precision, control| {
            Self {
                precision,
                control,
                ..self
            }
            .solve_whole()
        })
    }

    fn solve_whole(self) -> Result<Paving, SearchError> {
        let Self {
            problem,
            precision,
            tolerances,
            search,
            regions,
            strategy,
            contractor,
            split,
            lp,
            manifold_width,
            control,
            ..
        } = self;
        let precision = precision.or_else(|| of_model(problem, tolerances));
        let independent = without_idle_equations(problem);
        let problem = independent.as_ref().unwrap_or(problem);
        let regions = regions.or_else(|| search.for_regions(problem));
        let chosen = contractor.is_some() || strategy != Strategy::Auto;
        let contractor = || {
            contractor
                .as_ref()
                .map_or_else(|| strategy.contractor(problem, lp), |make| make(problem))
        };
        if let Some(search) = regions {
            let search = precision.into_iter().fold(search, RegionSearch::precision);
            // A region search has its own pruning, which shares its work with the inner tests.
            return if chosen {
                search.run_with(problem, control, contractor)
            } else {
                search.run(problem, control)
            };
        }
        let parts = || {
            (
                contractor(),
                Provers::new(problem, manifold_width),
                split.splitter(problem),
            )
        };
        let finest = Precision::absolute(FOR_ROOTS);
        match precision {
            None if problem.is_underdetermined() => {
                cover_manifold(problem, &finest, manifold_width, control, parts)
            }
            _ => branch_and_prune(problem, &precision.unwrap_or(finest), control, parts),
        }
    }
}

/// The precision of the projected variables, by their axes.
fn projected(whole: &Precision, roles: &Roles) -> Precision {
    let none = Precision::absolute(0.0).or_relative(whole.relative());
    let axes = roles.projected().iter().enumerate();
    axes.fold(none, |own, (axis, &var)| {
        own.with(VarId::new(axis), whole.of(var))
    })
}

/// The problem without its dependent equations, if some are identities or the rest leave a curve.
///
/// Any other dependent equation helps to prune, and the prover of roots sets it aside by itself.
fn without_idle_equations(problem: &Problem) -> Option<Problem> {
    let independent = problem.without_dependent_equations()?;
    (!problem.identities().is_empty() || independent.is_underdetermined()).then_some(independent)
}

impl fmt::Debug for Solver<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver")
            .field("precision", &self.precision)
            .field("strategy", &self.strategy)
            .field("control", &self.control)
            .finish_non_exhaustive()
    }
}
