//! What every search shares: starting, supervising the threads, and stopping.

use std::sync::OnceLock;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use boxwood_contract::{Stop, budget};
use boxwood_dag::Problem;
use boxwood_interval::Interval;

use crate::assembly::Finish;
use crate::ledger::Ledger;
use crate::order::sort;
use crate::pool::{Cell, Explorer, Limits, Pool};
use crate::slices::{Coordinator, Role};
use crate::start::Start;
use crate::{Control, Kind, Paving, SearchError, Snapshot, Stats, Status, Tile};

/// How often the limits and callbacks are attended to.
const TICK: Duration = Duration::from_millis(10);
const PROGRESS_PERIOD: Duration = Duration::from_millis(100);
/// The threads look at the free memory as they store boxes, but other programs take memory too.
const MEMORY_PERIOD: Duration = Duration::from_millis(250);
/// A search that ends sooner than this never pays for starting more threads.
const SOLO: Duration = Duration::from_millis(1);

/// A kind of search.
pub(crate) trait Search: Sync {
    type Explorer: Explorer;

    /// Makes one thread's explorer, on that thread. `stop` fires when the search must end.
    fn explorer(&self, stop: &Stop) -> Self::Explorer;

    /// Turns a box to be searched, which lies in the domain, into cells and tiles that cover it.
    fn seed(
        &self,
        bounds: Vec<Interval>,
        cells: &mut Vec<Cell<State<Self>>>,
        tiles: &mut Vec<Tile>,
    );

    /// Merges the tiles, in no particular order, and adds the ledger's.
    fn assemble(&self, tiles: Vec<Tile>, ledger: &Ledger, finish: Finish) -> Vec<Tile>;
}

pub(crate) type State<S> = <<S as Search>::Explorer as Explorer>::State;

pub(crate) fn run<S: Search>(
    problem: &Problem,
    search: &S,
    mut control: Control,
) -> Result<Paving, SearchError> {
    let started = Instant::now();
    problem.validate()?;
    let coordinator = match std::mem::take(&mut control.role) {
        Role::Alone => None,
        Role::Worker(slice) => return slice.run(problem, search),
        Role::Coordinator(workers) => {
            control = control.threads(1);
            Some(Coordinator::new(workers, problem, &control)?)
        }
    };
    let Start {
        boxes,
        mut kept,
        ledger,
        stats,
    } = Start::new(problem, &mut control)?;
    let mut cells = Vec::new();
    boxes
        .into_iter()
        .for_each(|bounds| search.seed(bounds, &mut cells, &mut kept));

    let threads = control
        .threads
        .or_else(|| thread::available_parallelism().ok())
        .map_or(1, |n| n.get().min(1024));
    let box_bytes = 80 + 16 * problem.variables().len();
    let affordable = budget::BOX_BYTES / box_bytes;
    let boxes = control.max_boxes.unwrap_or(affordable);
    let limits = Limits {
        solutions: control.max_solutions.unwrap_or(usize::MAX),
        boxes,
        // With very many variables, a search can go deeper than memory allows without finishing a box.
        waiting: boxes.max(affordable).saturating_add(cells.len()),
        box_bytes,
    };
    let announced = ledger.solution_count();
    let pool = Pool::new(threads, cells, kept, ledger, limits);
    let (reason, timeout, stop) = (OnceLock::new(), control.timeout, control.stop.clone());
    let enforce_limits = || {
        let late = timeout.is_some_and(|timeout| started.elapsed() >= timeout);
        if (late || stop.is_requested()) && !pool.halt.is_requested() {
            reason.get_or_init(|| {
                if late {
                    Status::Timeout
                } else {
                    Status::Interrupted
                }
            });
            pool.halt.request();
        }
    };
    enforce_limits();

    let mut reporter = Reporter {
        control,
        started,
        earlier: stats,
        announced,
        progressed: started,
        saved: started,
    };
    thread::scope(|scope| {
        let _halt_on_panic = HaltOnPanic(&pool.halt);
        // Nothing is ever sent: the channel closes when the last thread ends.
        let (alive, ended) = mpsc::channel::<()>();
        let spawn = |me: usize, alive: mpsc::Sender<()>| {
            let (pool, coordinator) = (&pool, &coordinator);
            thread::Builder::new().spawn_scoped(scope, move || {
                let _guards = (alive, HaltOnPanic(&pool.halt));
                match coordinator {
                    Some(coordinator) => coordinator.work(search, pool),
                    None => pool.work(me, search.explorer(&pool.halt)),
                }
            })
        };
        let first = spawn(0, alive.clone()).map_err(SearchError::Thread)?;
        if threads > 1 {
            let solo_until = Instant::now() + SOLO;
            while !first.is_finished() && Instant::now() < solo_until {
                thread::sleep(SOLO / 10);
            }
            // The search is complete with however many threads the system grants.
            (1..threads).any(|me| first.is_finished() || spawn(me, alive.clone()).is_err());
        }
        drop(alive);
        let mut looked = Instant::now();
        while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
            enforce_limits();
            if looked.elapsed() >= MEMORY_PERIOD {
                pool.mind_memory(0);
                looked = Instant::now();
            }
            reporter.tick(search, &pool);
        }
        Ok::<_, SearchError>(())
    })?;
    coordinator.map_or(Ok(()), Coordinator::finish)?;

    reporter.announce(&pool);
    let (_, splits, _) = pool.tally();
    let limit = pool.limit_reached();
    let cut_short = reason.into_inner().unwrap_or(Status::Limit);
    let paving = reporter.paving(search, pool.finish(), splits, cut_short);
    if paving.status() == Status::Limit
        && let Some((callback, limit)) = reporter.control.on_limit.as_mut().zip(limit)
    {
        callback(&limit);
    }
    Ok(paving)
}

/// Without this, the other threads would wait for ever for a cell that a panic took with it.
struct HaltOnPanic<'a>(&'a Stop);

impl Drop for HaltOnPanic<'_> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.request();
        }
    }
}

/// Runs the callbacks.
struct Reporter<'a> {
    control: Control<'a>,
    started: Instant,
    earlier: Stats,
    announced: usize,
    progressed: Instant,
    saved: Instant,
}

impl Reporter<'_> {
    fn tick<S: Search>(&mut self, search: &S, pool: &Pool<State<S>>) {
        self.announce(pool);
        if let Some(callback) = &mut self.control.on_progress
            && self.progressed.elapsed() >= PROGRESS_PERIOD
        {
            let (done, splits, boxes) = pool.tally();
            let solutions = pool.ledger().solution_count();
            callback(&Snapshot {
                done,
                solutions,
                boxes,
                stats: Stats::new(splits, self.started.elapsed()),
            });
            self.progressed = Instant::now();
        }
        if self.saved.elapsed() >= self.control.checkpoint_period
            && !pool.halt.is_requested()
            && let Some(mut callback) = self.control.on_checkpoint.take()
        {
            callback(&self.paving(
                search,
                pool.checkpoint(),
                pool.tally().1,
                Status::Interrupted,
            ));
            self.control.on_checkpoint = Some(callback);
            self.saved = Instant::now();
        }
    }

    fn announce<S: Send>(&mut self, pool: &Pool<S>) {
        if let Some(callback) = &mut self.control.on_solution {
            let news = pool.ledger().solutions_after(self.announced);
            self.announced += news.len();
            news.iter().for_each(callback);
        }
    }

    fn paving(
        &self,
        search: &impl Search,
        found: (Vec<Tile>, Ledger),
        splits: u64,
        cut_short: Status,
    ) -> Paving {
        let finish = Finish::of(&found.0);
        let mut tiles = search.assemble(found.0, &found.1, finish);
        sort(&mut tiles, finish);
        let pending = tiles
            .last()
            .is_some_and(|tile| tile.kind() == Kind::Pending);
        let stats = self.earlier + Stats::new(splits, self.started.elapsed());
        Paving::new(
            if pending { cut_short } else { Status::Complete },
            tiles,
            stats,
        )
        .with_precision(self.control.precision.clone())
        .with_quantifiers(self.control.quantifiers.clone())
    }
}
