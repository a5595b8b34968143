//! The constraints on one box, as rows over the columns.

use boxwood_contract::Infeasible;
use boxwood_interval::Interval;

use crate::sparse_rows::SparseRows;

/// Rows `|a·z − centre| ≤ radius`, in which the `|a|` add up to at most about one.
#[derive(Clone, Debug, Default)]
pub(super) struct Rows {
    pub(super) matrix: SparseRows,
    pub(super) centres: Vec<f64>,
    pub(super) radii: Vec<f64>,
}

impl Rows {
    pub(super) fn len(&self) -> usize {
        self.centres.len()
    }

    pub(super) fn clear(&mut self) {
        self.matrix.clear();
        self.centres.clear();
        self.radii.clear();
    }

    /// Adds `Σ coefficient·column ∈ target`, unless that says nothing.
    pub(super) fn push(
        &mut self,
        terms: impl Iterator<Item = (usize, f64)> + Clone,
        target: Interval,
    ) -> Result<(), Infeasible> {
        let (count, norm) = terms.clone().fold((0.0, 0.0), |(count, norm), (_, a)| {
            (count + 1.0, norm + a.abs())
        });
        if !(1e-250..1e250).contains(&norm) {
            return Ok(());
        }
        // This covers the sum above, and scaling each coefficient.
        let rounding = (count + 4.0) * f64::EPSILON * norm;
        let reach = Interval::from_mid_rad(0.0, norm + rounding);
        let range = target.inflate(rounding).intersect(reach);
        if range.is_empty() {
            return Err(Infeasible);
        }
        if range != reach {
            let scale = 1.0 / reach.hi();
            terms.for_each(|(column, a)| self.matrix.push(column, a * scale));
            self.matrix.finish_row();
            self.centres.push((range * scale).mid());
            self.radii.push((range * scale).rad());
        }
        Ok(())
    }
}
