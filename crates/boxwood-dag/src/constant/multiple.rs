//! What is known exactly of a constant.

use super::{Constant, UNIT};

impl Constant {
    /// The number as `(numerator, denominator, symbol)`: a fraction times what the symbol stands for.
    ///
    /// `None` stands for 1. Any other symbol stands for one fixed real, the same in every constant.
    pub fn as_multiple(&self) -> (i128, i128, Option<u64>) {
        let symbol = (self.symbol != UNIT).then_some(self.symbol);
        (*self.factor.numer(), *self.factor.denom(), symbol)
    }
}
