//! Safe bounds from approximate multipliers, after Neumaier and Shcherbina (2004).

use boxwood_contract::Infeasible;
use boxwood_interval::Interval;

use crate::LinearProgram;
use crate::polytope::UNIT;

/// Multipliers whose 1-norm is outside this range prove nothing. Inside it nothing overflows, and
/// what underflow loses is far below the bound on the rounding errors.
const USABLE: std::ops::Range<f64> = 1e-100..1e100;

/// Turns multipliers into proofs.
///
/// For any `y` whatever, the rows imply `(yᵀA)·e ∈ y·centre ± |y|·radius`. Good multipliers make
/// that one row as strong as the whole program; bad ones make it useless, but never wrong.
#[derive(Clone, Debug, Default)]
pub(crate) struct Certifier {
    combined: Vec<f64>,
    work: u64,
}

impl Certifier {
    /// Encloses `column` (or nothing, for `None`) over the program, or proves the program empty.
    pub(crate) fn enclose(
        &mut self,
        program: &LinearProgram,
        multipliers: &[f64],
        column: Option<usize>,
    ) -> Result<Interval, Infeasible> {
        self.combined.clear();
        self.combined.resize(program.columns(), 0.0);
        let (mut centre, mut radius, mut norm) = (0.0, 0.0, 0.0);
        for (i, &y) in multipliers.iter().enumerate().filter(|&(_, &y)| y != 0.0) {
            let row = program.row(i);
            centre += y * row.centre;
            radius += y.abs() * row.radius;
            norm += y.abs();
            for &(j, a) in row.terms {
                self.combined[j] += y * a;
            }
            self.work += 2 + row.terms.len() as u64 / 3;
        }
        self.work += 10 + program.columns() as u64 / 2;
        if !USABLE.contains(&norm) {
            return Ok(UNIT);
        }
        let pivot = column.map_or(0.0, |k| std::mem::take(&mut self.combined[k]));
        radius += self.combined.iter().map(|r| r.abs()).sum::<f64>();

        // With u = ε/2, a sum of k rounded products errs by at most about k·u times the sum of their
        // magnitudes. Rows have 1-norms and centres of at most 2, and |e| ≤ 1, so the errors in
        // `combined` and `centre` total about (longest column + rows)·ε·norm at most. `radius` sums
        // rows + columns non-negative terms. Both bounds are doubled to cover the lesser terms.
        let epsilons = |count: usize| (count + 4) as f64 * f64::EPSILON;
        let error = 2.0 * epsilons(program.longest_column() + program.rows()) * norm
            + epsilons(program.rows() + program.columns()) * radius;
        let bound = Interval::from_mid_rad(centre, radius + error)
            .div_relational(Interval::point(pivot))
            .intersect(UNIT);
        if bound.is_empty() {
            Err(Infeasible)
        } else {
            Ok(bound)
        }
    }

    pub(crate) fn work(&self) -> u64 {
        self.work
    }
}
