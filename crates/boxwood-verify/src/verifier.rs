//! Checking every box of a result, on several threads and within a time limit.

use std::fmt;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

use boxwood_dag::Problem;
use boxwood_result::{Kind, Paving, Tile};

use crate::arithmetic::Real;
use crate::bisection::Deadline;
use crate::checker::Checker;
use crate::duplicates::duplicates;
use crate::{Doubt, Report};

/// The kinds of box that claim something.
const PROVED: [Kind; 3] = [Kind::Solution, Kind::Manifold, Kind::Inner];

const PROGRESS_PERIOD: Duration = Duration::from_millis(100);

/// Proves again what is claimed about one problem.
pub struct Verifier<'a> {
    checker: Checker<'a>,
    threads: usize,
    timeout: Option<Duration>,
    on_progress: Option<Box<dyn Fn(usize, usize) + 'a>>,
}

/// What one thread found, by the positions of the boxes.
#[derive(Default)]
struct Findings {
    doubts: Vec<(usize, Doubt)>,
    /// Where the root of each confirmed `solution` box lies.
    roots: Vec<(usize, Vec<Real>)>,
}

impl<'a> Verifier<'a> {
    /// A verifier that uses every core, and has no time limit.
    pub fn new(problem: &'a Problem) -> Self {
        Self {
            checker: Checker::new(problem),
            threads: 0,
            timeout: None,
            on_progress: None,
        }
    }

    /// Uses this many threads; zero means one per core. The verdicts do not depend on it.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Stops each verification after this long. The boxes that are left are [`Doubt::Unchecked`].
    #[must_use]
    pub fn timeout(mut self, limit: Duration) -> Self {
        self.timeout = Some(limit);
        self
    }

    /// Calls back with the number of boxes checked so far, and the number to check in all.
    ///
    /// The calls come on the calling thread: up to ten a second, and one at the end.
    #[must_use]
    pub fn on_progress(mut self, callback: impl Fn(usize, usize) + 'a) -> Self {
        self.on_progress = Some(Box::new(callback));
        self
    }

    /// Proves each `solution`, `manifold` and `inner` box again, and that no root is in two.
    pub fn verify(&self, paving: &Paving) -> Report {
        let tiles = paving.tiles();
        let Findings { mut doubts, roots } = self.check_all(tiles);
        doubts.extend(duplicates(tiles, roots));
        doubts.sort_by_key(|&(index, _)| index);
        doubts.dedup_by_key(|&mut (index, _)| index);
        let confirmed = PROVED.map(|kind| {
            let doubted = doubts.iter().filter(|(i, _)| tiles[*i].kind() == kind);
            (kind, paving.of_kind(kind).count() - doubted.count())
        });
        Report { confirmed, doubts }
    }

    fn check_all(&self, tiles: &[Tile]) -> Findings {
        let (checker, deadline) = (&self.checker, Deadline::after(self.timeout));
        let claims: Vec<usize> = (0..tiles.len())
            .filter(|&index| PROVED.contains(&tiles[index].kind()))
            .collect();
        let (next, done) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let work = |after_each: &mut dyn FnMut()| {
            let mut found = Findings::default();
            while let Some(&index) = claims.get(next.fetch_add(1, Relaxed)) {
                let verdict =
                    (!deadline.has_passed()).then(|| checker.check(&tiles[index], deadline));
                match verdict {
                    Some(Ok(root)) if tiles[index].kind() == Kind::Solution => {
                        found.roots.push((index, root));
                    }
                    Some(Ok(_)) => {}
                    Some(Err(doubt))
                        if matches!(doubt, Doubt::Refuted(_)) || !deadline.has_passed() =>
                    {
                        found.doubts.push((index, doubt));
                    }
                    _ => {
                        found.doubts.push((index, Doubt::Unchecked));
                        continue;
                    }
                }
                done.fetch_add(1, Relaxed);
                after_each();
            }
            found
        };
        let show = || {
            if let Some(callback) = &self.on_progress {
                callback(done.load(Relaxed), claims.len());
            }
        };
        let found = thread::scope(|scope| {
            // The share of a thread that cannot be started goes to the others.
            let spawn = |_| {
                thread::Builder::new()
                    .spawn_scoped(scope, || work(&mut || ()))
                    .ok()
            };
            let others: Vec<_> = (1..self.thread_count().min(claims.len()))
                .map_while(spawn)
                .collect();
            let mut shown = Instant::now();
            let mut all = work(&mut || {
                if shown.elapsed() >= PROGRESS_PERIOD {
                    shown = Instant::now();
                    show();
                }
            });
            for other in others {
                let found = other.join().unwrap_or_else(|panic| resume_unwind(panic));
                all.doubts.extend(found.doubts);
                all.roots.extend(found.roots);
            }
            all
        });
        show();
        found
    }

    fn thread_count(&self) -> usize {
        const MOST: usize = 1024;
        match self.threads {
            0 => thread::available_parallelism().map_or(1, usize::from),
            asked => asked.min(MOST),
        }
    }
}

impl fmt::Debug for Verifier<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Verifier")
            .field("threads", &self.threads)
            .field("timeout", &self.timeout)
            .finish_non_exhaustive()
    }
}
