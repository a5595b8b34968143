//! The long-step, or bound-flipping, ratio test.

use super::tolerances::{FEASIBILITY, SMALLEST_PIVOT};

/// Added to every reduced cost, so that among zero costs the largest pivot comes first.
const TIE_BREAK: f64 = 1e-12;

/// The key of a column that cannot help.
const NEVER: u32 = u32::MAX;

/// Chooses the entering column of a dual simplex step.
#[derive(Clone, Debug, Default)]
pub(super) struct RatioTest {
    /// By column: the leading bits of its ratio, then its index. One vectorised integer minimum
    /// thus finds the next breakpoint, and ratios too close to tell apart are equally good.
    keys: Vec<u32>,
    /// The columns passed over by the last test, which must go to their other bounds.
    pub(super) flips: Vec<usize>,
}

impl RatioTest {
    /// The unknown of `row` is `excess` beyond its bound on the side `side` (±1). Passes over the
    /// columns that bring it back, cheapest first, and returns the one that completes the job.
    /// `None` means that all of them together do not, so the program looks empty.
    #[inline(always)]
    pub(super) fn entering(
        &mut self,
        row: &[f64],
        costs: &[f64],
        corner: &[f64],
        side: f64,
        mut excess: f64,
    ) -> Option<usize> {
        let index_mask = row.len().next_power_of_two() as u32 - 1;
        self.keys.resize(row.len(), NEVER);
        let columns = row.iter().zip(costs).zip(corner);
        for (j, (key, ((&a, &d), &x))) in self.keys.iter_mut().zip(columns).enumerate() {
            let ratio = (d.abs() + TIE_BREAK) as f32 / a.abs() as f32;
            let helps = (side * a * x > 0.0) & (a.abs() > SMALLEST_PIVOT);
            *key = if helps {
                (ratio.to_bits() << 1) & !index_mask | j as u32
            } else {
                NEVER
            };
        }

        self.flips.clear();
        let mut floor = 0;
        loop {
            // Keys below the floor wrap round to the top.
            let above = self
                .keys
                .iter()
                .fold(NEVER, |least, key| least.min(key.wrapping_sub(floor)));
            let key = above.checked_add(floor).filter(|&key| key != NEVER)?;
            let j = (key & index_mask) as usize;
            excess -= 2.0 * (row[j] * corner[j]).abs();
            if excess <= FEASIBILITY {
                return Some(j);
            }
            self.flips.push(j);
            floor = key + 1;
        }
    }
}
