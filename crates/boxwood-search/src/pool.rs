//! The threads of a search, and the work that they steal from each other.
//!
//! Each thread's boxes sit behind a lock of their own, taken once per box, and a box is on record
//! until its results are. So taking every lock gives a checkpoint at any moment, which lock-free
//! deques could not.

mod loans;

use std::collections::{BTreeMap, VecDeque};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use boxwood_contract::Stop;
use boxwood_interval::Interval;

pub(crate) use self::loans::Piece;
use crate::ledger::{Claim, Ledger};
use crate::{Kind, Limit, Tile, memory};

/// A look at the free memory reads a dozen files. So between two looks, a thread stores at least its
/// share of this many bytes.
const STRIDE: usize = 1 << 21;

/// A box that waits to be explored, with what its search knows about it.
#[derive(Clone, Debug)]
pub(crate) struct Cell<S> {
    pub(crate) bounds: Vec<Interval>,
    pub(crate) state: S,
}

/// One thread's part in a search.
pub(crate) trait Explorer {
    type State: Send;

    /// Accounts for every solution in the cell, by tiles, claims and smaller cells.
    fn explore(&mut self, cell: Cell<Self::State>, outcome: &mut Outcome<Self::State>);

    /// Tells it of further boxes that the search has left undecided.
    fn recall(&mut self, _undecided: u64) {}
}

/// What became of one cell.
#[derive(Debug)]
pub(crate) struct Outcome<S> {
    /// The last is explored first.
    pub(crate) cells: Vec<Cell<S>>,
    pub(crate) tiles: Vec<Tile>,
    pub(crate) claims: Vec<Claim>,
    pub(crate) splits: u64,
}

impl<S> Default for Outcome<S> {
    fn default() -> Self {
        Self {
            cells: Vec::new(),
            tiles: Vec::new(),
            claims: Vec::new(),
            splits: 0,
        }
    }
}

// Aligned so that two threads' locks never share a cache line.
#[repr(align(128))]
struct Desk<S> {
    /// Each cell with its share of the search tree. The owner works at the back.
    waiting: VecDeque<(Cell<S>, f64)>,
    busy: bool,
    current: Vec<Interval>,
    /// The boxes that other processes are working on, by ticket.
    lent: BTreeMap<u64, Vec<Piece>>,
    tiles: Vec<Tile>,
    /// How many of the tiles the shared count includes.
    counted: usize,
    /// How many boxes it held when its thread last looked at the free memory.
    looked_at: usize,
    done: f64,
    splits: u64,
}

pub(crate) struct Limits {
    pub(crate) solutions: usize,
    pub(crate) boxes: usize,
    /// The cells that may wait on one desk.
    pub(crate) waiting: usize,
    /// The memory that one box takes.
    pub(crate) box_bytes: usize,
}

pub(crate) struct Pool<S> {
    desks: Vec<Mutex<Desk<S>>>,
    ledger: Mutex<Ledger>,
    /// The desks with no cell waiting or under way. The search is over when all are.
    idle: AtomicUsize,
    boxes: AtomicUsize,
    limits: Limits,
    reached: OnceLock<Limit>,
    pub(crate) halt: Stop,
}

/// A user's contractor that panics poisons a lock; the panic itself surfaces when the thread joins.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<S: Send> Pool<S> {
    /// The first desk starts with all the work, so the other threads may start late or never.
    pub(crate) fn new(
        threads: usize,
        cells: Vec<Cell<S>>,
        kept: Vec<Tile>,
        ledger: Ledger,
        limits: Limits,
    ) -> Self {
        let desk = || Desk {
            waiting: VecDeque::new(),
            busy: false,
            current: Vec::new(),
            lent: BTreeMap::new(),
            tiles: Vec::new(),
            counted: 0,
            looked_at: 0,
            done: 0.0,
            splits: 0,
        };
        let (share, boxes) = (1.0 / cells.len() as f64, kept.len() + ledger.claims().len());
        let waiting = cells.into_iter().rev().map(|cell| (cell, share)).collect();
        let first = Desk {
            waiting,
            counted: kept.len(),
            tiles: kept,
            ..desk()
        };
        let desks = std::iter::once(first)
            .chain((1..threads).map(|_| desk()))
            .map(Mutex::new)
            .collect();
        let pool = Self {
            desks,
            ledger: Mutex::new(ledger),
            idle: AtomicUsize::new(threads - 1),
            boxes: AtomicUsize::new(boxes),
            limits,
            reached: OnceLock::new(),
            halt: Stop::new(),
        };
        if pool.ledger().solution_count() >= pool.limits.solutions {
            pool.reach(Limit::Solutions(pool.limits.solutions));
        }
        if boxes >= pool.limits.boxes {
            pool.reach(Limit::Boxes(pool.limits.boxes));
        }
        pool
    }

    fn reach(&self, limit: Limit) {
        self.reached.get_or_init(|| limit);
        self.halt.request();
    }

    /// The first limit that was reached.
    pub(crate) fn limit_reached(&self) -> Option<Limit> {
        self.reached.get().copied()
    }

    /// Halts if memory is short for the counted boxes and this many more.
    pub(crate) fn mind_memory(&self, uncounted: usize) {
        if memory::is_short((self.boxes.load(SeqCst) + uncounted) * self.limits.box_bytes) {
            self.reach(Limit::Memory);
        }
    }

    /// Runs one thread until the search is over or halted.
    pub(crate) fn work(&self, me: usize, mut explorer: impl Explorer<State = S>) {
        let mut outcome = Outcome::default();
        if me > 0 && !self.find_work(me) {
            return;
        }
        let mut desk = lock(&self.desks[me]);
        while !self.halt.is_requested() {
            let Some((cell, share)) = desk.waiting.pop_back() else {
                self.idle.fetch_add(1, SeqCst);
                drop(desk);
                if !self.find_work(me) {
                    return;
                }
                desk = lock(&self.desks[me]);
                continue;
            };
            desk.current.clone_from(&cell.bounds);
            desk.busy = true;
            drop(desk);
            explorer.explore(cell, &mut outcome);
            desk = lock(&self.desks[me]);
            self.file(&mut desk, &mut outcome, share);
        }
    }

    fn file(&self, desk: &mut Desk<S>, outcome: &mut Outcome<S>, share: f64) {
        desk.busy = false;
        desk.splits += std::mem::take(&mut outcome.splits);
        desk.tiles.append(&mut outcome.tiles);
        match outcome.cells.len() {
            0 => desk.done += share,
            parts => desk.waiting.extend(
                outcome
                    .cells
                    .drain(..)
                    .map(|cell| (cell, share / parts as f64)),
            ),
        }
        if desk.waiting.len() > self.limits.waiting {
            self.reach(Limit::Boxes(self.limits.waiting));
        }
        let mut uncounted = 0;
        if !outcome.claims.is_empty() {
            let mut ledger = self.ledger();
            let before = ledger.claims().len();
            for claim in outcome.claims.drain(..) {
                // One cell can yield several roots. Those beyond the limit wait for a later run.
                let enclosure = claim.root.enclosure();
                if ledger.solution_count() < self.limits.solutions {
                    ledger.record(claim);
                } else if !ledger.accounts_for(enclosure) {
                    let tile = Tile::new(Kind::Pending, enclosure.to_vec());
                    desk.tiles.push(tile);
                }
            }
            uncounted = ledger.claims().len() - before;
            if ledger.solution_count() >= self.limits.solutions {
                self.reach(Limit::Solutions(self.limits.solutions));
            }
        }
        // Counting in batches keeps the threads off a shared cache line.
        if desk.tiles.len() - desk.counted > (self.limits.boxes >> 14) {
            uncounted += desk.tiles.len() - std::mem::replace(&mut desk.counted, desk.tiles.len());
        }
        if uncounted > 0 && self.boxes.fetch_add(uncounted, SeqCst) + uncounted >= self.limits.boxes
        {
            self.reach(Limit::Boxes(self.limits.boxes));
        }
        let own = desk.tiles.len() + desk.waiting.len();
        if own > desk.looked_at + (desk.looked_at >> 6)
            && (own - desk.looked_at) * self.limits.box_bytes > STRIDE / self.desks.len()
        {
            desk.looked_at = own;
            self.mind_memory(desk.waiting.len() + desk.tiles.len() - desk.counted);
        }
    }

    /// Waits for a cell to steal. False if there will be none.
    fn find_work(&self, me: usize) -> bool {
        let threads = self.desks.len();
        let mut attempts = 0u32;
        while self.idle.load(SeqCst) < threads && !self.halt.is_requested() {
            if (1..threads).any(|offset| self.steal(me, (me + offset) % threads)) {
                return true;
            }
            attempts = attempts.saturating_add(1);
            if attempts < 50 {
                std::thread::yield_now();
            } else {
                std::thread::sleep(Duration::from_micros(100));
            }
        }
        false
    }

    /// Takes the victim's oldest cell, which is likely its largest.
    fn steal(&self, me: usize, victim: usize) -> bool {
        // Everybody locks desks in ascending order.
        let mut desks = [me.min(victim), me.max(victim)].map(|desk| lock(&self.desks[desk]));
        let [low, high] = &mut desks;
        let (mine, theirs) = if me < victim {
            (low, high)
        } else {
            (high, low)
        };
        let spare = theirs.waiting.len() > usize::from(!theirs.busy);
        if spare {
            mine.waiting.extend(theirs.waiting.pop_front());
            self.idle.fetch_sub(1, SeqCst);
        }
        spare
    }

    pub(crate) fn ledger(&self) -> MutexGuard<'_, Ledger> {
        lock(&self.ledger)
    }

    /// The share of the tree that is done, the splits and the stored boxes.
    pub(crate) fn tally(&self) -> (f64, u64, usize) {
        let desks = self.desks.iter().map(lock);
        let (done, splits) = desks.fold((0.0, 0), |(done, splits), desk| {
            (done + desk.done, splits + desk.splits)
        });
        (done.min(1.0), splits, self.boxes.load(SeqCst))
    }

    /// A copy of everything, at one moment of a running search.
    pub(crate) fn checkpoint(&self) -> (Vec<Tile>, Ledger) {
        let desks: Vec<_> = self.desks.iter().map(lock).collect();
        let tiles = desks
            .iter()
            .flat_map(|desk| desk.tiles.iter().cloned().chain(desk.pending()));
        (tiles.collect(), self.ledger().clone())
    }

    /// Everything, once the threads have ended.
    pub(crate) fn finish(self) -> (Vec<Tile>, Ledger) {
        let mut tiles = Vec::new();
        for mut desk in self.desks.iter().map(lock) {
            if desk.tiles.len() > tiles.len() {
                std::mem::swap(&mut tiles, &mut desk.tiles);
            }
            tiles.append(&mut desk.tiles);
            tiles.extend(desk.pending());
        }
        (tiles, std::mem::take(&mut self.ledger()))
    }
}

impl<S> Desk<S> {
    fn pending(&self) -> impl Iterator<Item = Tile> {
        let boxes = self
            .waiting
            .iter()
            .map(|(cell, _)| &cell.bounds)
            .chain(self.busy.then_some(&self.current))
            .chain(self.lent.values().flatten().map(|piece| &piece.0));
        boxes.map(|bounds| Tile::new(Kind::Pending, bounds.clone()))
    }
}
