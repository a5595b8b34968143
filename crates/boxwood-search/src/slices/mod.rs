//! A search on other processes or machines.
//!
//! The coordinator keeps the one true state of the search. It lends some waiting boxes to a worker
//! as a *slice*, and they stay pending until that worker's report takes their place. So a slice that
//! is lost, late or done twice can cost time, but no solution.
//!
//! Only [`Workers`] is stable. The rest is the interface to the optimiser and the facade.

mod paving;
mod wire;

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};
use std::time::Duration;

pub use paving::search_slice;
pub(crate) use paving::{Coordinator, Role};
pub use wire::{Message, Reader, SliceError, Writer};

/// Carries slices of a search to wherever they are worked on, and their reports back.
///
/// Slices and reports are bytes that only this version of Boxwood reads. Each slice must be
/// answered in the end, so one that was lost must be sent again. Reports may come in any order, and
/// more than once. To give up, fire the search's [`Stop`](boxwood_contract::Stop): the boxes that
/// are still out are then pending in the result.
pub trait Workers: Send {
    /// How many slices should be out at once. It is asked often, and may change.
    fn capacity(&mut self) -> usize;

    /// How long a worker searches before it reports. It always finishes the box that it is on.
    fn span(&self) -> Duration {
        Duration::from_secs(1)
    }

    /// Sends a slice on its way.
    fn submit(&mut self, slice: Vec<u8>);

    /// A report, if one comes within about this time.
    fn receive(&mut self, patience: Duration) -> Option<Vec<u8>>;
}

/// The state of a search, as a coordinator sees it.
pub trait Lender {
    /// What its slices and their reports are.
    const MESSAGES: [Message; 2];

    /// Whether the search must stop.
    fn is_halted(&self) -> bool;

    /// How many boxes are not lent.
    fn waiting(&self) -> usize;

    /// Lends about one of this many parts of the waiting boxes, and writes what a worker needs.
    fn lend(&self, ticket: u64, parts: usize, slice: &mut Writer);

    /// Replaces the boxes of a loan by what is reported of them, in one step.
    ///
    /// # Errors
    /// If the report is malformed. The loan then stands.
    fn settle(&self, ticket: u64, report: &mut Reader) -> Result<(), SliceError>;
}

/// A slice holds about this many sides at most, since a worker hands back what it does not reach.
pub const MOST_SIDES: usize = 1 << 16;

/// How long a request to stop may go unseen.
const PATIENCE: Duration = Duration::from_millis(20);
/// While there are too few boxes to go round, slices are this many times shorter.
const HASTE: u32 = 8;

/// Keeps the workers busy until the search is over or halted.
///
/// # Errors
/// If something other than a report comes back.
pub fn coordinate<L: Lender>(lender: &L, workers: &mut dyn Workers) -> Result<(), SliceError> {
    let [slices, reports] = L::MESSAGES;
    // A random start tells this search's reports from those of an earlier one.
    let (mut ticket, mut out) = (RandomState::new().hash_one(0), HashSet::new());
    while !lender.is_halted() {
        let capacity = workers.capacity().max(1);
        let waiting = lender.waiting();
        if waiting > 0 && out.len() < capacity {
            let is_scarce = waiting + out.len() < capacity;
            let span = workers.span() / if is_scarce { HASTE } else { 1 };
            ticket = ticket.wrapping_add(1);
            let mut slice = Writer::new(slices, ticket);
            slice.word(u64::try_from(span.as_nanos()).unwrap_or(u64::MAX));
            lender.lend(ticket, capacity, &mut slice);
            out.insert(ticket);
            workers.submit(slice.finish());
        } else if out.is_empty() {
            break;
        } else if let Some(report) = workers.receive(PATIENCE) {
            let (ticket, mut report) = Reader::new(&report, reports)?;
            if out.remove(&ticket) {
                lender.settle(ticket, &mut report)?;
            }
        }
    }
    Ok(())
}

/// Opens a slice. Gives how long to search, what its lender wrote, and the start of the report.
///
/// # Errors
/// If the bytes are not a slice of this kind.
pub fn open(
    slice: &[u8],
    [slices, reports]: [Message; 2],
) -> Result<(Duration, Reader<'_>, Writer), SliceError> {
    let (ticket, mut slice) = Reader::new(slice, slices)?;
    let span = Duration::from_nanos(slice.word()?);
    Ok((span, slice, Writer::new(reports, ticket)))
}
