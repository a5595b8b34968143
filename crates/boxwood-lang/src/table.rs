//! Table constraints and enumerated domains.
//!
//! A step function `T` takes each point to a row of the table, and each row to itself. So `x = T(x)`
//! holds exactly at the rows, and near one it reads `x = row`: an equation whose root can be proved.

use boxwood_dag::{Constant, Constraint, Expr};
use boxwood_interval::Binary;

use crate::logic::{extreme, pairwise};

/// A column's expression, and whether it only takes integer values.
pub(crate) struct Column {
    pub(crate) value: Expr,
    pub(crate) integer: bool,
}

/// The columns take the values of some row. `cells` holds one or more whole rows.
pub(crate) fn table(columns: &[Column], cells: &[Constant]) -> Vec<Constraint> {
    let rows: Vec<&[Constant]> = cells.chunks(columns.len()).collect();
    let Some(steps) = step_function(columns, rows.clone()) else {
        let distance = |row: &&[Constant]| {
            extreme(
                Binary::Max,
                columns
                    .iter()
                    .zip(*row)
                    .map(|(column, &cell)| (&column.value - Expr::from(cell)).abs())
                    .collect(),
            )
        };
        return vec![extreme(Binary::Min, rows.iter().map(distance).collect()).at_most(0.0)];
    };
    let constraints = columns
        .iter()
        .zip(steps)
        .enumerate()
        .map(|(j, (column, step))| {
            // Integers that are this close are equal. An equation would be one too many for a proof,
            // since the search fixes integer variables by itself.
            if column.integer && rows.iter().all(|row| row[j].as_integer().is_some()) {
                (&column.value - step).abs().at_most(0.5)
            } else {
                column.value.equals(step)
            }
        });
    constraints.collect()
}

/// The components of `T` on some consecutive rows.
struct Block<'a> {
    first: &'a [Constant],
    last: &'a [Constant],
    steps: Vec<Expr>,
}

/// A decision tree on the sorted rows; `None` if two cells can be told neither equal nor apart.
fn step_function(columns: &[Column], mut rows: Vec<&[Constant]>) -> Option<Vec<Expr>> {
    rows.sort_by(|a, b| {
        let mut orders = a
            .iter()
            .zip(*b)
            .map(|(a, b)| (a.enclosure().mid() + 0.0).total_cmp(&(b.enclosure().mid() + 0.0)));
        orders
            .find(|order| order.is_ne())
            .unwrap_or(std::cmp::Ordering::Equal)
    });
    rows.dedup();
    // Neighbouring rows part at their first unequal cell, which must be the lower in the first row.
    let mut partings = Vec::new();
    for pair in rows.windows(2) {
        let column = pair[0].iter().zip(pair[1]).position(|(a, b)| a != b)?;
        partings.push(
            (pair[0][column].enclosure().hi() < pair[1][column].enclosure().lo())
                .then_some(column)?,
        );
    }
    // Each block is kept with the column at which it parts from the one before.
    let leaves = rows.iter().map(|&row| Block {
        first: row,
        last: row,
        steps: row.iter().map(|&cell| cell.into()).collect(),
    });
    let mut blocks: Vec<(usize, Block)> = std::iter::once(0).chain(partings).zip(leaves).collect();
    for (j, column) in columns.iter().enumerate().rev() {
        let mut groups: Vec<(usize, Vec<Block>)> = Vec::new();
        for (parting, block) in blocks {
            match groups.last_mut() {
                Some((_, group)) if parting == j => group.push(block),
                _ => groups.push((parting, vec![block])),
            }
        }
        let merged = groups.into_iter().map(|(parting, group)| {
            (
                parting,
                pairwise(group, |a, b| join(a, b, &column.value, j)),
            )
        });
        blocks = merged.collect();
    }
    blocks.pop().map(|(_, block)| block.steps)
}

/// Chooses between two blocks by a threshold between their cells in column `j`.
fn join<'a>(low: Block<'a>, high: Block<'a>, value: &Expr, j: usize) -> Block<'a> {
    let (below, above) = (low.last[j].enclosure().hi(), high.first[j].enclosure().lo());
    // Off centre, so that the jump is seldom at an integer.
    let threshold = (0.5625 * below + 0.4375 * above).clamp(below, above.next_down());
    let condition = value - threshold;
    let steps = low.steps.into_iter().zip(high.steps).map(|(a, b)| {
        match (a.as_constant(), b.as_constant()) {
            (Some(x), Some(y)) if x == y => a,
            _ => Expr::chi(&condition, a, b),
        }
    });
    Block {
        first: low.first,
        last: high.last,
        steps: steps.collect(),
    }
}
