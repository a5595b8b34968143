//! Checking every box of a result, on several threads and within a time limit.

use std::fmt;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

use boxwood_dag::{Expr, Problem};
use boxwood_interval::Interval;
use boxwood_result::{Kind, Paving, Tile};
#[cfg(feature = "files")]
use boxwood_result::{Mismatch, Stored};

use crate::arithmetic::Real;
use crate::bisection::Deadline;
use crate::checker::Checker;
use crate::duplicates::duplicates;
use crate::projection::Question;
use crate::{Doubt, Report, volume, witness};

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
    ///
    /// The inner boxes of a [projection](Paving::quantifiers) are proved from their witnesses.
    pub fn verify(&self, paving: &Paving) -> Report {
        self.verify_boxes(paving, self.deadline())
    }

    /// As [`verify`](Self::verify), and checks the volumes that the file states too.
    ///
    /// # Errors
    /// If the result belongs to another problem.
    #[cfg(feature = "files")]
    pub fn verify_stored(&self, stored: &Stored) -> Result<Report, Mismatch> {
        stored.check_model(self.checker.problem)?;
        let (tiles, deadline) = (stored.paving().tiles(), self.deadline());
        let mut report = self.verify_boxes(stored.paving(), deadline);
        if let Some(stated) = stored.volume() {
            let verdict = volume::check("the volume", tiles.iter().collect(), stated, deadline);
            report.volumes.push(verdict);
        }
        for ((members, stated), number) in stored.clusters().zip(1..) {
            let Some(stated) = stated else { continue };
            let name = format!("the volume of cluster {number}");
            let members: Option<_> = members.iter().map(|&index| tiles.get(index)).collect();
            report.volumes.push(match members {
                Some(members) => volume::check(&name, members, stated, deadline),
                None => Err(Doubt::Refuted(format!(
                    "{name} counts a box that does not exist"
                ))),
            });
        }
        Ok(report)
    }

    /// Confirms that bounds on the volume of the solutions follow from a paving's boxes.
    ///
    /// The boxes are taken as true and as complete; [`verify`](Self::verify) checks the former.
    ///
    /// # Errors
    /// If `inner` boxes overlap, or a bound is tighter than the boxes allow.
    pub fn verify_volume(&self, paving: &Paving, stated: Interval) -> Result<(), Doubt> {
        volume::check(
            "the volume",
            paving.tiles().iter().collect(),
            stated,
            self.deadline(),
        )
    }

    /// Proves that a box holds a solution at which `objective` is defined and at most `bound`.
    /// The objective's minimum is then at most `bound`.
    ///
    /// With a `tolerance`, the two sides of each equation may differ by that much. Without one,
    /// they must be equal. There may be fewer equations than variables, and dependent ones.
    ///
    /// The box is not searched, so it should be thin. Where the equations leave a choice, a side's
    /// central value is tried, and then the boundary of the inequalities that cross the box.
    ///
    /// ```
    /// use boxwood_dag::Problem;
    /// use boxwood_interval::Interval;
    /// use boxwood_verify::Verifier;
    ///
    /// let mut problem = Problem::new();
    /// let x = problem.var("x", 0.0..=1.0)?;
    /// let y = problem.var("y", 0.0..=2.0)?;
    /// problem.require((x.sqr() + y.sqr()).equals(3.0));
    ///
    /// // The point (1, √2).
    /// let near = [Interval::ONE, Interval::new(1.414, 1.415)];
    /// let verifier = Verifier::new(&problem);
    /// assert!(verifier.verify_point(&(y - x), &near, 0.4143, None).is_ok());
    /// assert!(verifier.verify_point(&(y - x), &near, 0.4142, None).is_err());
    /// # Ok::<(), boxwood_dag::ModelError>(())
    /// ```
    ///
    /// # Errors
    /// If the box is proved to hold no such point, or none is found in it.
    pub fn verify_point(
        &self,
        objective: &Expr,
        sides: &[Interval],
        bound: f64,
        tolerance: Option<f64>,
    ) -> Result<(), Doubt> {
        let deadline = self.deadline();
        let verdict = witness::check(&self.checker, objective, sides, bound, tolerance, deadline);
        verdict.map_err(|doubt| deadline.blame(doubt))
    }

    fn deadline(&self) -> Deadline {
        Deadline::after(self.timeout)
    }

    fn verify_boxes(&self, paving: &Paving, deadline: Deadline) -> Report {
        let (tiles, checker) = (paving.tiles(), &self.checker);
        let Findings { mut doubts, roots } = match paving.quantifiers() {
            None => self.check_all(tiles, deadline, |tile| checker.check(tile, deadline)),
            Some(asked) => {
                let question = (asked.resolve(checker.problem))
                    .map(|roles| Question::new(checker.problem, &checker.system, roles))
                    .map_err(|error| Doubt::Refuted(error.to_string()));
                self.check_all(tiles, deadline, |tile| {
                    let question = question.as_ref().map_err(Doubt::clone)?;
                    question.check(tile, deadline).map(|()| Vec::new())
                })
            }
        };
        doubts.extend(duplicates(tiles, roots));
        doubts.sort_by_key(|&(index, _)| index);
        doubts.dedup_by_key(|&mut (index, _)| index);
        let confirmed = PROVED.map(|kind| {
            let doubted = doubts.iter().filter(|(i, _)| tiles[*i].kind() == kind);
            (kind, paving.of_kind(kind).count() - doubted.count())
        });
        Report {
            confirmed,
            doubts,
            volumes: Vec::new(),
        }
    }

    /// `check` returns a box that holds the root of a `solution` box.
    fn check_all(
        &self,
        tiles: &[Tile],
        deadline: Deadline,
        check: impl Fn(&Tile) -> Result<Vec<Real>, Doubt> + Sync,
    ) -> Findings {
        let claims: Vec<usize> = (0..tiles.len())
            .filter(|&index| PROVED.contains(&tiles[index].kind()))
            .collect();
        let (next, done) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let work = |after_each: &mut dyn FnMut()| {
            let mut found = Findings::default();
            while let Some(&index) = claims.get(next.fetch_add(1, Relaxed)) {
                let tile = &tiles[index];
                match check(tile).map_err(|doubt| deadline.blame(doubt)) {
                    Ok(root) if tile.kind() == Kind::Solution => found.roots.push((index, root)),
                    Ok(_) => {}
                    Err(Doubt::Unchecked) => {
                        found.doubts.push((index, Doubt::Unchecked));
                        continue;
                    }
                    Err(doubt) => found.doubts.push((index, doubt)),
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
