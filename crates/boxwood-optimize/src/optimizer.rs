//! The optimiser: a problem, an objective, and the choices for the search.

use std::fmt;
use std::num::NonZeroUsize;
use std::time::Duration;

use boxwood_contract::Stop;
use boxwood_dag::{Objective, Problem};
use boxwood_result::{Accuracy, Bounds, Optimum};
use boxwood_search::{Limit, Workers};

use crate::{OptimizeError, search};

type Callback<'a, T> = Option<Box<dyn FnMut(&T) + 'a>>;

/// How boxes are bounded and split.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Every technique, each as often as it repays its cost.
    #[default]
    Auto,
    /// Propagation, an affine relaxation with safe LP bounds, a test of the midpoint and a split of
    /// the widest side (Ninin, Messine and Hansen 2015).
    Ibba,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[Self::Auto, Self::Ibba];

    /// The method's name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Ibba => "ibba",
        }
    }

    /// What the method does, in one line.
    pub fn summary(self) -> &'static str {
        match self {
            Self::Auto => "Every technique, each as often as it repays its cost",
            Self::Ibba => "IBBA as published: propagation, an affine relaxation and safe LP bounds",
        }
    }
}

/// Seeks the global optimum of an objective. By default it uses every core and goes on to the end.
///
/// A search on one thread repeats exactly. Callbacks run on the calling thread.
#[must_use = "an optimiser does nothing until `run` is called"]
pub struct Optimizer<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) objective: Objective,
    pub(crate) accuracy: Accuracy,
    is_accuracy_chosen: bool,
    pub(crate) method: Method,
    pub(crate) threads: Option<NonZeroUsize>,
    pub(crate) workers: Option<Box<dyn Workers + 'a>>,
    pub(crate) timeout: Option<Duration>,
    pub(crate) stop: Stop,
    pub(crate) max_boxes: Option<usize>,
    pub(crate) earlier: Option<Optimum>,
    pub(crate) on_limit: Callback<'a, Limit>,
    pub(crate) on_progress: Callback<'a, Bounds>,
    pub(crate) on_checkpoint: Callback<'a, Optimum>,
    pub(crate) checkpoint_period: Duration,
}

impl<'a> Optimizer<'a> {
    /// An optimiser with the default choices.
    pub fn new(problem: &'a Problem, objective: &Objective) -> Self {
        Self {
            problem,
            objective: objective.clone(),
            accuracy: Accuracy::new(),
            is_accuracy_chosen: false,
            method: Method::Auto,
            threads: None,
            workers: None,
            timeout: None,
            stop: Stop::new(),
            max_boxes: None,
            earlier: None,
            on_limit: None,
            on_progress: None,
            on_checkpoint: None,
            checkpoint_period: Duration::MAX,
        }
    }

    /// The gaps, the tolerance on equations, and whether to enclose every minimiser.
    pub fn accuracy(self, accuracy: Accuracy) -> Self {
        Self {
            accuracy,
            is_accuracy_chosen: true,
            ..self
        }
    }

    /// How boxes are bounded and split.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Uses this many threads; zero means one per core.
    pub fn threads(self, threads: usize) -> Self {
        Self {
            threads: NonZeroUsize::new(threads),
            ..self
        }
    }

    /// Leaves the boxes to these workers, in place of threads. Each calls [`run_slice`](Self::run_slice).
    ///
    /// Limits, callbacks and the result stay here, and mean what they always do.
    pub fn distribute(self, workers: impl Workers + 'a) -> Self {
        Self {
            workers: Some(Box::new(workers)),
            ..self
        }
    }

    /// Works on one slice of a [distributed](Self::distribute) search, and gives its report.
    ///
    /// The problem and the objective must be the coordinator's. The accuracy,
    /// the method and the best point come with the slice. It runs on the calling thread.
    ///
    /// # Errors
    /// If the problem is malformed, or the bytes are not a slice of such a search.
    pub fn run_slice(self, slice: &[u8]) -> Result<Vec<u8>, OptimizeError> {
        search::run_slice(self, slice)
    }

    /// Stops after this long.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self {
            timeout: Some(timeout),
            ..self
        }
    }

    /// Stops when the token fires.
    pub fn stop_on(self, stop: Stop) -> Self {
        Self { stop, ..self }
    }

    /// Stops at this many stored boxes.
    ///
    /// Without it, a search whose boxes take about 200 MB, or that runs short of memory, goes on
    /// depth first. It then stores hardly any more.
    pub fn max_boxes(self, boxes: usize) -> Self {
        Self {
            max_boxes: Some(boxes),
            ..self
        }
    }

    /// Goes on from an earlier result for the same problem and objective, which is taken on trust.
    ///
    /// The run goes on at its own [accuracy](Self::accuracy) unless another is set. If that asks for
    /// more, only the point and the bounds are kept.
    pub fn resume(self, earlier: Optimum) -> Self {
        Self {
            accuracy: if self.is_accuracy_chosen {
                self.accuracy
            } else {
                earlier.accuracy()
            },
            earlier: Some(earlier),
            ..self
        }
    }

    /// Calls back with the reason, if the search ends at a limit on boxes or memory.
    pub fn on_limit(self, callback: impl FnMut(&Limit) + 'a) -> Self {
        Self {
            on_limit: Some(Box::new(callback)),
            ..self
        }
    }

    /// Calls back about ten times a second.
    pub fn on_progress(self, callback: impl FnMut(&Bounds) + 'a) -> Self {
        Self {
            on_progress: Some(Box::new(callback)),
            ..self
        }
    }

    /// Calls back periodically with a result that [`resume`](Self::resume) can continue.
    pub fn on_checkpoint(self, period: Duration, callback: impl FnMut(&Optimum) + 'a) -> Self {
        Self {
            on_checkpoint: Some(Box::new(callback)),
            checkpoint_period: period,
            ..self
        }
    }

    /// Runs the search.
    ///
    /// # Errors
    /// If the problem, the accuracy or the result to resume is malformed. Stopping early is no
    /// error: see [`Optimum::status`].
    pub fn run(self) -> Result<Optimum, OptimizeError> {
        let accuracy = self.accuracy;
        for (name, value, limit) in [
            ("relative gap", accuracy.rel_gap(), 1.0),
            ("absolute gap", accuracy.abs_gap(), f64::INFINITY),
            (
                "equation tolerance",
                accuracy.equation_tolerance(),
                f64::INFINITY,
            ),
        ] {
            if !(0.0..limit).contains(&value) {
                return Err(OptimizeError::Accuracy { name, value, limit });
            }
        }
        if let Some(earlier) = &self.earlier {
            let count = self.problem.variables().len();
            let mut boxes = earlier
                .tiles()
                .iter()
                .map(AsRef::as_ref)
                .chain(earlier.point());
            if boxes.any(|sides: &[_]| sides.len() != count) {
                return Err(OptimizeError::Resume("its variables differ"));
            }
            if earlier.sense() != self.objective.sense() {
                return Err(OptimizeError::Resume(
                    "one is a minimum and the other a maximum",
                ));
            }
            if earlier.accuracy().equation_tolerance() != accuracy.equation_tolerance() {
                return Err(OptimizeError::Resume(
                    "it has another tolerance on equations",
                ));
            }
        }
        search::run(self)
    }
}

impl fmt::Debug for Optimizer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Optimizer")
            .field("accuracy", &self.accuracy)
            .field("method", &self.method)
            .field("threads", &self.threads)
            .field("timeout", &self.timeout)
            .finish_non_exhaustive()
    }
}
