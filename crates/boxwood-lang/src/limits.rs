//! How large a model may be. A larger one is refused with [`ErrorKind::Limit`].

use boxwood_dag::Expr;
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
