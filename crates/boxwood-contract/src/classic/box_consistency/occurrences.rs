//! How often each variable occurs in each constraint.

use boxwood_dag::Tape;

/// For each row, one count for each of [its variables](boxwood_dag::Row::variables).
///
/// A shared subexpression counts at each use, as in the constraint's tree.
pub(crate) fn occurrences(tape: &Tape) -> Vec<Vec<u32>> {
    // The paths from the root to each slot. Taking each count leaves zeros for the next row.
    let mut paths = vec![0_u32; tape.ops().len()];
    let counts = tape.rows().iter().map(|row| {
        paths[row.root().index()] = 1;
        for slot in row.slots().iter().rev() {
            let count = std::mem::take(&mut paths[slot.index()]);
            for operand in tape.ops()[slot.index()].operands() {
                paths[operand.index()] = paths[operand.index()].saturating_add(count);
            }
        }
        row.variables()
            .iter()
            .map(|var| std::mem::take(&mut paths[var.index()]))
            .collect()
    });
    counts.collect()
}
