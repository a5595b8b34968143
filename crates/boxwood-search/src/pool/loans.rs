//! Boxes that leave a pool of one desk for another process, and those that come from one.

use boxwood_interval::Interval;

use super::{Explorer, Outcome, Pool, lock};
use crate::engine::Search;

/// A box to be searched, with its share of the search tree.
pub(crate) type Piece = (Vec<Interval>, f64);

impl<S: Send> Pool<S> {
    pub(crate) fn waiting(&self) -> usize {
        lock(&self.desks[0]).waiting.len()
    }

    /// Lends about one of this many parts of what waits, in at least one box and at most `most`.
    ///
    /// The parts are equal in their shares, so that the many deep boxes travel together. They stay
    /// pending until [`take_in`](Self::take_in) names the ticket.
    pub(crate) fn lend(&self, ticket: u64, parts: usize, most: usize) -> Vec<Piece> {
        let mut desk = lock(&self.desks[0]);
        let newest = desk.waiting.iter().rev().map(|(_, share)| *share);
        let newest = newest.take(most.max(1).saturating_mul(parts));
        let mut wanted = newest.clone().sum::<f64>() / parts as f64;
        let is_wanted = |share: &f64| {
            let before = wanted;
            wanted -= share;
            before > 0.0
        };
        let count = newest.take(most).take_while(is_wanted).count().max(1);
        let first = desk.waiting.len().saturating_sub(count);
        let cells = desk.waiting.drain(first..);
        let pieces: Vec<Piece> = cells.map(|(cell, share)| (cell.bounds, share)).collect();
        desk.lent.insert(ticket, pieces.clone());
        pieces
    }

    /// Ends a loan, and under the same lock files all that accounts for its boxes. The last piece
    /// is explored first.
    pub(crate) fn take_in(
        &self,
        search: &impl Search<Explorer: Explorer<State = S>>,
        ticket: Option<u64>,
        pieces: Vec<Piece>,
        mut outcome: Outcome<S>,
        done: f64,
    ) {
        let (mut desk, mut cells) = (lock(&self.desks[0]), Vec::new());
        for (bounds, share) in pieces {
            search.seed(bounds, &mut cells, &mut outcome.tiles);
            let each = share / cells.len() as f64;
            (desk.waiting).extend(cells.drain(..).map(|cell| (cell, each)));
        }
        self.file(&mut desk, &mut outcome, done);
        ticket.and_then(|ticket| desk.lent.remove(&ticket));
    }

    /// Takes out the boxes that wait.
    pub(crate) fn drain(&self) -> Vec<Piece> {
        let mut desk = lock(&self.desks[0]);
        let cells = desk.waiting.drain(..);
        cells.map(|(cell, share)| (cell.bounds, share)).collect()
    }
}
