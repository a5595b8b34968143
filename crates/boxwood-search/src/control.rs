//! How a search runs: threads, limits, where it starts and who hears of it.

use std::fmt;
use std::num::NonZeroUsize;
use std::time::Duration;

use boxwood_contract::Stop;
use boxwood_interval::Interval;

use crate::slices::Role;
use crate::{Paving, Precision, Quantifiers, Stats, Tile, Workers};

type Callback<'a, T> = Option<Box<dyn FnMut(&T) + 'a>>;

/// How a search runs. By default it uses every core and goes on to the end.
///
/// A search on one thread repeats exactly. Callbacks run on the calling thread. On Linux, a search
/// that [runs short of memory](Limit::Memory) stops with [`Status::Limit`](crate::Status::Limit).
#[derive(Default)]
pub struct Control<'a> {
    pub(crate) threads: Option<NonZeroUsize>,
    pub(crate) role: Role<'a>,
    pub(crate) timeout: Option<Duration>,
    pub(crate) stop: Stop,
    pub(crate) max_solutions: Option<usize>,
    pub(crate) max_boxes: Option<usize>,
    pub(crate) earlier: Vec<Paving>,
    pub(crate) refines: bool,
    /// What the result will state as its [precision](Paving::precision). The search fills it in.
    pub(crate) precision: Option<Precision>,
    /// The same for its [quantifiers](Paving::quantifiers).
    pub(crate) quantifiers: Option<Quantifiers>,
    pub(crate) starts: Option<Vec<Vec<Interval>>>,
    pub(crate) on_limit: Callback<'a, Limit>,
    pub(crate) on_progress: Callback<'a, Snapshot>,
    pub(crate) on_solution: Callback<'a, Tile>,
    pub(crate) on_checkpoint: Callback<'a, Paving>,
    pub(crate) checkpoint_period: Duration,
}

impl<'a> Control<'a> {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Uses this many threads; zero means one per core.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self {
            threads: NonZeroUsize::new(threads),
            ..self
        }
    }

    /// Leaves the boxes to these workers, in place of threads. A projection is refused.
    ///
    /// Limits, callbacks and the result stay here, and mean what they always do.
    #[must_use]
    pub fn distribute(self, workers: impl Workers + 'a) -> Self {
        Self {
            role: Role::Coordinator(Box::new(workers)),
            ..self
        }
    }

    /// Stops after this long, with [`Status::Timeout`](crate::Status::Timeout).
    #[must_use]
    pub fn timeout(self, timeout: Duration) -> Self {
        Self {
            timeout: Some(timeout),
            ..self
        }
    }

    /// Stops when the token fires, with [`Status::Interrupted`](crate::Status::Interrupted).
    #[must_use]
    pub fn stop_on(self, stop: Stop) -> Self {
        Self { stop, ..self }
    }

    /// Stops at this many proved solutions, with [`Status::Limit`](crate::Status::Limit).
    #[must_use]
    pub fn max_solutions(self, solutions: usize) -> Self {
        Self {
            max_solutions: Some(solutions),
            ..self
        }
    }

    /// Stops at this many stored boxes, with [`Status::Limit`](crate::Status::Limit).
    ///
    /// The default keeps the boxes within about 400 MB: three million for three variables. A search
    /// also stops if a thread adds more pending boxes than both this number and the default.
    #[must_use]
    pub fn max_boxes(self, boxes: usize) -> Self {
        Self {
            max_boxes: Some(boxes),
            ..self
        }
    }

    /// Searches only these boxes, within the problem's domain.
    #[must_use]
    pub fn start_from(mut self, boxes: impl IntoIterator<Item = Vec<Interval>>) -> Self {
        self.starts.get_or_insert_default().extend(boxes);
        self
    }

    /// Keeps what an earlier search of the same problem settled, and searches its pending boxes.
    ///
    /// Several calls merge separately solved parts. A root that two parts share is reported once.
    /// What the paving claims is taken on trust, and its boxes count towards the limits.
    #[must_use]
    pub fn resume(mut self, earlier: Paving) -> Self {
        self.earlier.push(earlier);
        self
    }

    /// Also searches the undecided boxes of what is [resumed](Self::resume), as for a finer precision.
    #[must_use]
    pub fn refine(self) -> Self {
        Self {
            refines: true,
            ..self
        }
    }

    /// Calls back with the reason, if the search ends with [`Status::Limit`](crate::Status::Limit).
    #[must_use]
    pub fn on_limit(self, callback: impl FnMut(&Limit) + 'a) -> Self {
        Self {
            on_limit: Some(Box::new(callback)),
            ..self
        }
    }

    /// Calls back about ten times a second.
    #[must_use]
    pub fn on_progress(self, callback: impl FnMut(&Snapshot) + 'a) -> Self {
        Self {
            on_progress: Some(Box::new(callback)),
            ..self
        }
    }

    /// Calls back once for each newly proved solution, soon after it is found.
    #[must_use]
    pub fn on_solution(self, callback: impl FnMut(&Tile) + 'a) -> Self {
        Self {
            on_solution: Some(Box::new(callback)),
            ..self
        }
    }

    /// Calls back periodically with a paving that [`resume`](Self::resume) can continue.
    #[must_use]
    pub fn on_checkpoint(self, period: Duration, callback: impl FnMut(&Paving) + 'a) -> Self {
        Self {
            on_checkpoint: Some(Box::new(callback)),
            checkpoint_period: period,
            ..self
        }
    }
}

impl fmt::Debug for Control<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Control")
            .field("threads", &self.threads)
            .field("timeout", &self.timeout)
            .field("max_solutions", &self.max_solutions)
            .field("max_boxes", &self.max_boxes)
            .finish_non_exhaustive()
    }
}

/// What stopped a search with [`Status::Limit`](crate::Status::Limit).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// [`Control::max_solutions`], which was this.
    Solutions(usize),
    /// [`Control::max_boxes`] or its default, which allowed this many.
    Boxes(usize),
    /// Little more memory was left than finishing the result takes.
    Memory,
}

/// How far a running search has come.
#[derive(Clone, Copy, Debug)]
pub struct Snapshot {
    pub(crate) done: f64,
    pub(crate) solutions: usize,
    pub(crate) boxes: usize,
    pub(crate) stats: Stats,
}

impl Snapshot {
    /// The share of the search tree that is finished, from 0 to 1. Siblings count alike.
    pub fn done(&self) -> f64 {
        self.done
    }

    /// The solutions proved so far.
    pub fn solutions(&self) -> usize {
        self.solutions
    }

    /// The boxes of any kind stored so far.
    pub fn boxes(&self) -> usize {
        self.boxes
    }

    /// The cost of this run so far, without that of a run that it resumes.
    pub fn stats(&self) -> Stats {
        self.stats
    }
}
