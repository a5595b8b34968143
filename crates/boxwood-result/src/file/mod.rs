//! Result files. `docs/result-format.md` describes them.

mod csv;
mod fields;
mod json;
mod optimum;
mod reader;

pub use optimum::StoredOptimum;
pub use reader::{Mismatch, ReadError, Record, Stored};

const FORMAT: &str = "boxwood-result";
const OPTIMUM_FORMAT: &str = "boxwood-optimum";
/// Under a name of its own, so that no reader takes it for a paving of the whole model.
const PROJECTION_FORMAT: &str = "boxwood-projection";
const VERSION: u64 = 1;

/// The shortest decimal that reads back as this double, or `inf` or `-inf`.
fn shortest(buffer: &mut zmij::Buffer, x: f64) -> &[u8] {
    // Adding zero turns -0 into 0.
    buffer.format(x + 0.0).as_bytes()
}
