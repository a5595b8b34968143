//! Sparse Gaussian elimination, to find the rows that are combinations of earlier ones.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::field::Field;
use super::polynomial::{Budget, Polynomial, collected, cost};

pub(super) struct Elimination<F> {
    /// By row: whether it is a combination of earlier rows.
    pub(super) vanished: Vec<bool>,
    /// In order, each `(row, factor, pivot)` for which `row += factor · pivot`.
    steps: Vec<(usize, F, usize)>,
}

impl<F: Field> Elimination<F> {
    /// Of collected rows. If the budget runs out, some combinations go unnoticed.
    pub(super) fn new(mut rows: Vec<Polynomial<F>>, columns: usize, mut budget: Budget) -> Self {
        let mut elimination = Self {
            vanished: rows.iter().map(Vec::is_empty).collect(),
            steps: Vec::new(),
        };
        let counts = peel(&mut rows, columns);
        if rows.iter().any(|row| !row.is_empty()) {
            elimination.run(rows, counts, &mut budget);
        }
        elimination
    }

    /// Takes the emptiest column first, which keeps rows short. Its pivot is its earliest row, so
    /// a row is only ever changed by earlier ones. A row that is done with is left empty.
    fn run(
        &mut self,
        mut rows: Vec<Polynomial<F>>,
        mut counts: Vec<usize>,
        budget: &mut Budget,
    ) -> Option<()> {
        // By column: every row that has it, and some that once had.
        let mut users = vec![Vec::new(); counts.len()];
        for (index, row) in rows.iter().enumerate() {
            row.iter().for_each(|term| users[term.0].push(index));
        }
        let entry = |counts: &[usize], column: usize| {
            (counts[column] > 0).then_some(Reverse((counts[column], column)))
        };
        let mut queue: BinaryHeap<_> = (0..counts.len())
            .filter_map(|column| entry(&counts, column))
            .collect();
        let find = |row: &Polynomial<F>, column| row.binary_search_by_key(&column, |t| t.0).ok();
        while let Some(Reverse((count, column))) = queue.pop() {
            if count != counts[column] {
                continue;
            }
            let mut others = std::mem::take(&mut users[column]);
            others.retain(|&row| find(&rows[row], column).is_some());
            others.sort_unstable();
            others.dedup();
            let (&first, others) = others.split_first()?;
            let pivot = std::mem::take(&mut rows[first]);
            let scale = pivot[find(&pivot, column)?].1.inverse().negated();
            for &index in others {
                let mut row = std::mem::take(&mut rows[index]);
                let factor = row[find(&row, column)?].1.times(&scale);
                budget.spend(cost(&row) + cost(&pivot) + pivot.len() * factor.cost())?;
                let fill = pivot.iter().filter(|term| find(&row, term.0).is_none());
                fill.for_each(|term| users[term.0].push(index));
                row.iter().for_each(|term| counts[term.0] -= 1);
                row.extend(pivot.iter().map(|(at, c)| (*at, c.times(&factor))));
                rows[index] = collected(row);
                rows[index].iter().for_each(|term| counts[term.0] += 1);
                self.vanished[index] = rows[index].is_empty();
                self.steps.push((index, factor, first));
            }
            for &(column, _) in &pivot {
                counts[column] -= 1;
                queue.extend(entry(&counts, column));
            }
        }
        Some(())
    }

    /// By row: whether it has a part in an arbitrary mixture of the combinations that vanish.
    pub(super) fn involved(&self) -> Vec<bool> {
        let (mut arbitrary, step) = (F::unit(), F::fraction(0x9e37_79b9_7f4a_7c15, 1));
        let weight = |&vanished: &bool| {
            arbitrary = arbitrary.times(&step);
            arbitrary.times(&F::fraction(vanished.into(), 1))
        };
        let mut weights: Vec<F> = self.vanished.iter().map(weight).collect();
        for (row, factor, pivot) in self.steps.iter().rev() {
            weights[*pivot] = weights[*pivot].plus(&weights[*row].times(factor));
        }
        weights.iter().map(|weight| !weight.vanishes()).collect()
    }
}

/// Empties each row that has a column to itself, until none has: it can be in no combination that
/// vanishes. Of most systems this leaves nothing. Returns how many rows are left in each column.
fn peel<F>(rows: &mut [Polynomial<F>], columns: usize) -> Vec<usize> {
    // Once a column has one row, the exclusive or of its rows is that row.
    let (mut counts, mut mixed) = (vec![0; columns], vec![0; columns]);
    for (index, row) in rows.iter().enumerate() {
        for &(column, _) in row {
            counts[column] += 1;
            mixed[column] ^= index;
        }
    }
    let mut private: Vec<usize> = (0..columns).filter(|&c| counts[c] == 1).collect();
    while let Some(column) = private.pop() {
        if counts[column] == 1 {
            let index = mixed[column];
            for (column, _) in std::mem::take(&mut rows[index]) {
                counts[column] -= 1;
                mixed[column] ^= index;
                private.extend((counts[column] == 1).then_some(column));
            }
        }
    }
    counts
}
