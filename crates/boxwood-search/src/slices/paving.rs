//! Slices of a search for roots or regions.
//!
//! A worker reports what one thread would file: boxes as they were found, and each root with the
//! region in which it is the only one. So the coordinator's ledger recognises a root on the face
//! between two slices just as it does between two threads.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use boxwood_contract::{Root, Stop};
use boxwood_dag::{Problem, VarId};
use boxwood_result::fingerprint;

use super::{Lender, MOST_SIDES, Message, Reader, SliceError, Workers, Writer, coordinate, open};
use crate::engine::{Search, State};
use crate::ledger::{Claim, Ledger};
use crate::pool::{Cell, Explorer, Limits, Outcome, Piece, Pool};
use crate::{Control, Kind, Paving, Precision, SearchError, Stats, Status, Tile};

const MESSAGES: [Message; 2] = [Message::PavingSlice, Message::PavingReport];

/// A worker reports early once its boxes have this many sides.
const MOST_REPORTED_SIDES: usize = 1 << 20;

/// What a process does in a search.
#[derive(Default)]
pub(crate) enum Role<'a> {
    #[default]
    Alone,
    Coordinator(Box<dyn Workers + 'a>),
    Worker(Slice),
}

pub(crate) struct Slice {
    span: Duration,
    fingerprint: String,
    variables: usize,
    /// The undecided boxes of the whole search so far.
    undecided: u64,
    pieces: Vec<Piece>,
    header: Writer,
    report: Rc<OnceCell<Vec<u8>>>,
}

/// Works on a slice, and gives its report. `search` must run the coordinator's kind of search on the
/// same problem, with the precision and the control that it is given.
///
/// # Errors
/// If the slice does not fit, or the search fails.
pub fn search_slice<'a>(
    slice: &[u8],
    search: impl FnOnce(Option<Precision>, Control<'a>) -> Result<Paving, SearchError>,
) -> Result<Vec<u8>, SearchError> {
    let (span, mut slice, header) = open(slice, MESSAGES)?;
    let (fingerprint, variables) = (slice.text()?, slice.word()? as usize);
    let undecided = slice.word()?;
    let precision = slice.list(read_precision)?.pop();
    let report = Rc::default();
    let role = Role::Worker(Slice {
        span,
        fingerprint,
        variables,
        undecided,
        pieces: read_pieces(&mut slice, variables)?,
        header,
        report: Rc::clone(&report),
    });
    search(
        precision,
        Control {
            role,
            ..Control::new()
        },
    )?;
    let report = Rc::into_inner(report).and_then(OnceCell::into_inner);
    Ok(report.ok_or(SliceError::OtherSearch)?)
}

impl Slice {
    /// Searches on this thread. The findings go into the report, so the paving claims nothing.
    pub(crate) fn run(
        self,
        problem: &Problem,
        search: &impl Search,
    ) -> Result<Paving, SearchError> {
        if self.variables != problem.variables().len() || self.fingerprint != fingerprint(problem) {
            return Err(SliceError::OtherSearch.into());
        }
        let boxes = (MOST_REPORTED_SIDES / self.variables.max(1)).max(1);
        let limits = Limits {
            solutions: usize::MAX,
            boxes,
            waiting: boxes + self.pieces.len(),
            box_bytes: 80 + 16 * self.variables,
        };
        let pool = Pool::new(1, Vec::new(), Vec::new(), Ledger::default(), limits);
        pool.take_in(search, None, self.pieces, Outcome::default(), 0.0);
        // No box is broken off, so that even the shortest slice gets the search further.
        let mut explorer = search.explorer(&Stop::new());
        explorer.recall(self.undecided);
        let timed = Timed {
            explorer,
            started: Instant::now(),
            span: self.span,
            halt: &pool.halt,
        };
        pool.work(0, timed);

        let (mut report, (done, splits, _)) = (self.header, pool.tally());
        report.number(done);
        report.word(splits);
        write_pieces(&mut report, &pool.drain());
        let (tiles, ledger) = pool.finish();
        report.list(&tiles, write_tile);
        report.list(ledger.claims(), |out, claim| {
            out.sides(claim.root.enclosure());
            out.sides(claim.root.region());
            out.word(claim.exists.into());
        });
        self.report.get_or_init(|| report.finish());
        let whole = vec![Tile::new(Kind::Pending, problem.domain())];
        Ok(Paving::new(Status::Interrupted, whole, Stats::default()))
    }
}

/// Halts the search after the first box that ends late.
struct Timed<'a, E> {
    explorer: E,
    started: Instant,
    span: Duration,
    halt: &'a Stop,
}

impl<E: Explorer> Explorer for Timed<'_, E> {
    type State = E::State;

    fn explore(&mut self, cell: Cell<E::State>, outcome: &mut Outcome<E::State>) {
        self.explorer.explore(cell, outcome);
        if self.started.elapsed() >= self.span {
            self.halt.request();
        }
    }
}

/// Stands in for the threads of a search.
pub(crate) struct Coordinator<'a> {
    workers: Mutex<Box<dyn Workers + 'a>>,
    fingerprint: String,
    variables: usize,
    precision: Option<Precision>,
    failure: OnceLock<SliceError>,
}

impl<'a> Coordinator<'a> {
    pub(crate) fn new(
        workers: Box<dyn Workers + 'a>,
        problem: &Problem,
        control: &Control,
    ) -> Result<Self, SliceError> {
        if control.quantifiers.is_some() {
            return Err(SliceError::Projection);
        }
        Ok(Self {
            workers: Mutex::new(workers),
            fingerprint: fingerprint(problem),
            variables: problem.variables().len(),
            precision: control.precision.clone(),
            failure: OnceLock::new(),
        })
    }

    pub(crate) fn work<S: Search>(&self, search: &S, pool: &Pool<State<S>>) {
        let mut workers = self.workers.lock().unwrap_or_else(PoisonError::into_inner);
        let books = Books {
            search,
            pool,
            fingerprint: &self.fingerprint,
            variables: self.variables,
            undecided: AtomicU64::new(0),
            precision: self.precision.as_ref(),
        };
        if let Err(failure) = coordinate(&books, &mut **workers) {
            self.failure.get_or_init(|| failure);
        }
    }

    pub(crate) fn finish(self) -> Result<(), SliceError> {
        self.failure.into_inner().map_or(Ok(()), Err)
    }
}

struct Books<'a, S: Search> {
    search: &'a S,
    pool: &'a Pool<State<S>>,
    fingerprint: &'a str,
    variables: usize,
    undecided: AtomicU64,
    precision: Option<&'a Precision>,
}

impl<S: Search> Lender for Books<'_, S> {
    const MESSAGES: [Message; 2] = MESSAGES;

    fn is_halted(&self) -> bool {
        self.pool.halt.is_requested()
    }

    fn waiting(&self) -> usize {
        self.pool.waiting()
    }

    fn lend(&self, ticket: u64, parts: usize, slice: &mut Writer) {
        slice.text(self.fingerprint);
        slice.word(self.variables as u64);
        slice.word(self.undecided.load(Ordering::Relaxed));
        slice.list(self.precision, |out, precision| {
            out.number(precision.relative());
            out.list(precision.widths(self.variables), Writer::number);
        });
        let most = MOST_SIDES / self.variables.max(1);
        write_pieces(slice, &self.pool.lend(ticket, parts, most));
    }

    fn settle(&self, ticket: u64, report: &mut Reader) -> Result<(), SliceError> {
        let variables = self.variables;
        let (done, splits) = (report.number()?, report.word()?);
        let pieces = read_pieces(report, variables)?;
        let tiles = report.list(|report| read_tile(report, variables))?;
        let claims = report.list(|report| {
            let root = Root::new(report.sides(variables)?, report.sides(variables)?);
            let exists = report.word()? == 1;
            Ok(Claim { root, exists })
        })?;
        let undecided = tiles.iter().filter(|tile| tile.kind() == Kind::Undecided);
        (self.undecided).fetch_add(undecided.count() as u64, Ordering::Relaxed);
        let outcome = Outcome {
            cells: Vec::new(),
            tiles,
            claims,
            splits,
        };
        (self.pool).take_in(self.search, Some(ticket), pieces, outcome, done);
        Ok(())
    }
}

fn read_precision(reader: &mut Reader) -> Result<Precision, SliceError> {
    let none = Precision::absolute(0.0).or_relative(reader.number()?);
    let widths = reader.list(Reader::number)?.into_iter().enumerate();
    Ok(widths.fold(none, |all, (var, width)| all.with(VarId::new(var), width)))
}

fn write_pieces(out: &mut Writer, pieces: &[Piece]) {
    out.list(pieces, |out, (bounds, share)| {
        out.sides(bounds);
        out.number(*share);
    });
}

fn read_pieces(reader: &mut Reader, variables: usize) -> Result<Vec<Piece>, SliceError> {
    reader.list(|reader| Ok((reader.sides(variables)?, reader.number()?)))
}

fn write_tile(out: &mut Writer, tile: &Tile) {
    out.choice(Kind::ALL, &tile.kind());
    out.sides(tile.bounds());
    out.list(tile.reason(), Writer::reason);
    out.list(tile.parameters(), |out, var| out.word(var.index() as u64));
}

fn read_tile(reader: &mut Reader, variables: usize) -> Result<Tile, SliceError> {
    let (kind, bounds) = (reader.choice(Kind::ALL)?, reader.sides(variables)?);
    let reason = reader.list(Reader::reason)?.pop();
    let parameters = reader.list(|reader| Ok(VarId::new(reader.word()? as usize)))?;
    Ok(match (kind, reason) {
        (Kind::Manifold, _) => Tile::manifold(bounds, parameters),
        (Kind::Undecided, Some(reason)) => Tile::undecided(bounds, reason),
        _ => Tile::new(kind, bounds),
    })
}
