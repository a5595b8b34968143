//! Boxes that leave one ledger for another process, and what comes back.
//!
//! A worker's ledger starts with the coordinator's point and purse, so it acts as one more thread
//! would. What it discards is beaten by its own point, and its report brings that point along.

use std::sync::Arc;
use std::time::{Duration, Instant};

use boxwood_search::slices::{MOST_SIDES, Reader, SliceError, Writer};

use super::{Frontier, Ledger, Node, Point};

/// Workers go depth first once the coordinator's boxes take this many bytes.
const CROWDED: usize = 128 << 20;

/// The part of a search that a worker has taken on.
#[derive(Clone, Debug)]
pub(super) struct Shift {
    span: Duration,
    /// When the first box was taken.
    started: Option<Instant>,
    /// The splits before it, and the doubtful ones among them.
    splits: [u64; 2],
}

/// What a slice and its report both hold.
struct Stock {
    splits: [u64; 2],
    settled: f64,
    phantom: f64,
    best: Option<Point>,
    first_widths: Option<Vec<f64>>,
    nodes: Vec<Node>,
}

impl Ledger<'_> {
    /// Lends about one of this many parts of what waits, the lowest bounds first.
    pub(in crate::search) fn lend(&mut self, ticket: u64, parts: usize, slice: &mut Writer) {
        let (task, upper) = (self.task, self.upper());
        let count = self.frontier.len().div_ceil(parts);
        let count = count.min(1 + MOST_SIDES / self.sides().max(1));
        let nodes = std::iter::from_fn(|| self.frontier.pop());
        let nodes = nodes.filter(|node| !task.is_beaten(node.lower, upper));
        let mut nodes: Vec<Node> = nodes.take(count).collect();
        nodes.sort_by(|a, b| a.lower.total_cmp(&b.lower));
        self.write_stock(slice, [0, 0], &nodes);
        slice.word((self.bytes() > CROWDED).into());
        self.lent.insert(ticket, nodes);
    }

    /// Gives up the whole domain for the boxes of a slice.
    pub(in crate::search) fn borrow(
        &mut self,
        span: Duration,
        slice: &mut Reader,
    ) -> Result<(), SliceError> {
        let stock = self.read_stock(slice)?;
        self.frontier = Frontier::new(self.sides());
        self.shift = Some(Shift {
            span,
            started: None,
            splits: stock.splits,
        });
        self.add(stock);
        if slice.word()? == 1 {
            self.frontier.freeze();
        }
        Ok(())
    }

    /// Whether a worker's time is up. Its first box is always in time.
    pub(in crate::search) fn is_shift_over(&mut self) -> bool {
        self.shift.as_mut().is_some_and(|shift| {
            let is_over = (shift.started).is_some_and(|start| start.elapsed() >= shift.span);
            shift.started.get_or_insert_with(Instant::now);
            is_over
        })
    }

    /// Accounts for every box that was borrowed.
    pub(in crate::search) fn report(mut self, report: &mut Writer) {
        let (task, upper) = (self.task, self.upper());
        let frontier = std::mem::replace(&mut self.frontier, Frontier::new(0));
        let nodes = frontier.into_nodes();
        let nodes: Vec<Node> = (nodes.filter(|node| !task.is_beaten(node.lower, upper))).collect();
        let before = self.shift.as_ref().map_or([0, 0], |shift| shift.splits);
        self.write_stock(report, before, &nodes);
        report.list(&self.minimizers, write_node);
        report.list(&self.undecided, |out, (node, reason)| {
            write_node(out, node);
            out.reason(*reason);
        });
    }

    /// Ends a loan. `me` is the coordinator's number as a worker.
    pub(in crate::search) fn settle(
        &mut self,
        me: usize,
        ticket: u64,
        report: &mut Reader,
    ) -> Result<(), SliceError> {
        let stock = self.read_stock(report)?;
        let minimizers = report.list(|report| self.read_node(report))?;
        let undecided = report.list(|report| Ok((self.read_node(report)?, report.reason()?)))?;
        self.add(stock);
        self.minimizers.extend(minimizers);
        self.undecided.extend(undecided);
        self.lent.remove(&ticket);
        self.give(me, None);
        Ok(())
    }

    fn add(&mut self, stock: Stock) {
        self.splits += stock.splits[0];
        self.doubtful_splits += stock.splits[1];
        self.settled = self.settled.min(stock.settled);
        self.suspect(stock.phantom);
        if let Some(widths) = stock.first_widths {
            self.task.first_widths.get_or_init(|| widths);
        }
        for node in stock.nodes {
            self.frontier.push(node);
        }
        if let Some(point) = stock.best {
            self.learn(&Arc::new(point));
        }
    }

    fn sides(&self) -> usize {
        self.task.program.variables() + self.task.sums.len()
    }

    fn write_stock(&self, out: &mut Writer, splits_before: [u64; 2], nodes: &[Node]) {
        out.word(self.splits - splits_before[0]);
        out.word(self.doubtful_splits - splits_before[1]);
        out.number(self.settled);
        out.number(self.phantom);
        out.list(&self.best, |out, best| {
            out.sides(&best.sides);
            out.number(best.upper);
        });
        out.list(self.task.first_widths.get(), |out, widths| {
            out.list(widths.iter().copied(), Writer::number);
        });
        out.list(nodes, write_node);
    }

    fn read_stock(&self, reader: &mut Reader) -> Result<Stock, SliceError> {
        let read_point = |reader: &mut Reader| {
            let (sides, upper) = (
                reader.sides(self.task.program.variables())?,
                reader.number()?,
            );
            Ok(Point { sides, upper })
        };
        let read_widths = |reader: &mut Reader| match reader.list(Reader::number)? {
            widths if widths.len() == self.task.program.slots() => Ok(widths),
            _ => Err(SliceError::OtherSearch),
        };
        Ok(Stock {
            splits: [reader.word()?, reader.word()?],
            settled: reader.number()?,
            phantom: reader.number()?,
            best: reader.list(read_point)?.pop(),
            first_widths: reader.list(read_widths)?.pop(),
            nodes: reader.list(|reader| self.read_node(reader))?,
        })
    }

    fn read_node(&self, reader: &mut Reader) -> Result<Node, SliceError> {
        Ok(Node {
            sides: reader.sides(self.sides())?,
            lower: reader.number()?,
            depth: reader.word()? as u32,
        })
    }
}

fn write_node(out: &mut Writer, node: &Node) {
    out.sides(&node.sides);
    out.number(node.lower);
    out.word(node.depth.into());
}
