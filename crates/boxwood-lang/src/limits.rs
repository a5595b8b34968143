//! How large a model may be. A larger one is refused with [`ErrorKind::Limit`].

use boxwood_dag::{Constraint, Expr};
use rustc_hash::FxHashMap;

use crate::ErrorKind;
use crate::fault::{Fault, Result};

/// Bytes in a file.
pub const FILE_SIZE: usize = 64 << 20;

/// Brackets and operators that are open at once in an expression, and loops within loops.
pub const NESTING: usize = 100_000;

/// Piecewise constraints within piecewise constraints.
pub const PIECEWISE_NESTING: usize = 32;

/// Variables, counting each entry of a vector or matrix.
pub const VARIABLES: usize = 1_000_000;

/// Operations, constraints and array entries, once loops, sums and calls are written out.
///
/// Dear operations, such as exact arithmetic on constants, count for several. Reading a name,
/// indexing and the turn of a loop count for a fraction of one.
pub const EXPANDED_SIZE: usize = 3_000_000;

/// Operands in all the constraints, with a shared value counted anew for each one that uses it.
///
/// A solver keeps a list of operations and a row of derivatives for each constraint, so sharing
/// saves it no memory.
pub const UNSHARED_SIZE: usize = 30_000_000;

const STEPS_PER_OPERATION: usize = 16;

/// What is left of [`EXPANDED_SIZE`]. Work is paid for before it is done.
pub(crate) struct Budget {
    steps: usize,
    /// What `chi` has paid for, by address. Holding each keeps its address from being used again.
    paid: FxHashMap<usize, Expr>,
}

impl Budget {
    pub(crate) fn new() -> Self {
        Self {
            steps: EXPANDED_SIZE * STEPS_PER_OPERATION,
            paid: FxHashMap::default(),
        }
    }

    /// Pays for work that builds nothing.
    #[inline]
    pub(crate) fn steps(&mut self, count: usize) -> Result<()> {
        self.steps = self.steps.checked_sub(count).ok_or_else(too_large)?;
        Ok(())
    }

    /// Pays for work that takes memory.
    #[inline]
    pub(crate) fn operations(&mut self, count: usize) -> Result<()> {
        self.steps(count.saturating_mul(STEPS_PER_OPERATION))
    }

    /// [`Expr::chi`], whose price is known only afterwards: it copies branches that may be undefined.
    pub(crate) fn chi(&mut self, condition: &Expr, then: &Expr, otherwise: &Expr) -> Result<Expr> {
        let result = Expr::chi(condition, then, otherwise);
        let mut unpaid = vec![&result];
        while let Some(expr) = unpaid.pop() {
            if self.paid.insert(expr.address(), expr.clone()).is_none() {
                self.operations(1)?;
                unpaid.extend(expr.kind().operands());
            }
        }
        Ok(result)
    }
}

/// Checks [`UNSHARED_SIZE`].
pub(crate) fn check_unshared_size(constraints: &[Constraint]) -> Result<()> {
    if fits_as_trees(constraints) || fits_row_by_row(constraints) {
        return Ok(());
    }
    let message = format!(
        "the constraints, each written out by itself, have more than the limit of {UNSHARED_SIZE} operands"
    );
    Err(Fault::new(ErrorKind::Limit, message)
        .hint("make a long expression that many constraints share a variable, with an equation of its own"))
}

/// Counting a shared value at every use needs no table, and is enough for nearly every model.
fn fits_as_trees(constraints: &[Constraint]) -> bool {
    let mut stack: Vec<&Expr> = constraints.iter().map(Constraint::residual).collect();
    let mut size = 0;
    while size <= UNSHARED_SIZE
        && let Some(expr) = stack.pop()
    {
        size += expr.kind().operands().len();
        stack.extend(expr.kind().operands());
    }
    size <= UNSHARED_SIZE
}

/// Counts a shared value once for each constraint that uses it.
fn fits_row_by_row(constraints: &[Constraint]) -> bool {
    // The nodes are numbered first, so that the walks need no hashing. The roots come first.
    let mut nodes: Vec<&Expr> = constraints.iter().map(Constraint::residual).collect();
    let (mut numbers, mut edges, mut starts) = (FxHashMap::default(), Vec::new(), vec![0]);
    while let Some(&node) = nodes.get(starts.len() - 1) {
        for operand in node.kind().operands() {
            edges.push(*numbers.entry(operand.address()).or_insert_with(|| {
                nodes.push(operand);
                nodes.len() - 1
            }));
        }
        starts.push(edges.len());
    }
    let (mut size, mut stack, mut last_row) = (0, Vec::new(), vec![usize::MAX; nodes.len()]);
    (0..constraints.len()).all(|row| {
        stack.push(row);
        while let Some(node) = stack.pop() {
            if std::mem::replace(&mut last_row[node], row) != row {
                size += starts[node + 1] - starts[node];
                stack.extend(&edges[starts[node]..starts[node + 1]]);
            }
        }
        size <= UNSHARED_SIZE
    })
}

#[cold]
pub(crate) fn too_large() -> Fault {
    let message = format!("the model expands to more than the limit of {EXPANDED_SIZE} operations");
    Fault::new(ErrorKind::Limit, message)
}

#[cold]
pub(crate) fn too_deep(limit: usize) -> Fault {
    Fault::new(
        ErrorKind::Limit,
        format!("nesting is deeper than the limit of {limit} levels"),
    )
}
