//! Contraction by a large, sparse system of linear equations.

use boxwood_contract::{Infeasible, Progress, Stop, narrow};
use boxwood_interval::Interval;

use super::linearised::Linearised;

/// Linear equations about the middle `m` of a box: `0 ∈ value + Σ slope·(x − m)`.
///
/// Where the equations form a band, contracting the box takes time linear in their number. Any
/// other pattern works too, up to a few thousand variables.
///
/// ```
/// use boxwood_contract::Stop;
/// use boxwood_fixpoint::BandedSystem;
/// use boxwood_interval::Interval;
///
/// // x + y = 3 and x − y = 1, about the origin.
/// let (one, mut domain) = (Interval::ONE, [Interval::new(-10.0, 10.0); 2]);
/// let mut system = BandedSystem::new();
/// system.reset(&domain);
/// system.push(Interval::point(-3.0), &[(0, one), (1, one)]);
/// system.push(Interval::point(-1.0), &[(0, one), (1, -one)]);
/// system.contract(&mut domain, &Stop::new())?;
/// assert!(domain[0].contains(2.0) && domain[0].width() < 1e-11);
/// # Ok::<(), boxwood_contract::Infeasible>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct BandedSystem {
    linearised: Linearised,
    domain: Vec<Interval>,
    /// The column of each variable whose side is bounded and not a point.
    columns: Vec<Option<usize>>,
    centre: Vec<f64>,
    image: Vec<Interval>,
}

impl BandedSystem {
    /// A system with no variables.
    pub fn new() -> Self {
        Self::default()
    }

    /// Drops the equations, and takes the box that the next ones are about.
    pub fn reset(&mut self, domain: &[Interval]) {
        self.linearised.clear();
        domain.clone_into(&mut self.domain);
        self.columns.clear();
        self.centre.clear();
        for side in domain {
            let unknown = side.is_bounded() && !side.is_point();
            self.columns.push(unknown.then_some(self.centre.len()));
            self.centre.extend(unknown.then(|| side.mid()));
        }
    }

    /// Adds an equation.
    ///
    /// # Panics
    /// Unless the slopes name variables of the box in strictly ascending order.
    pub fn push(&mut self, mut value: Interval, slopes: &[(usize, Interval)]) {
        assert!(slopes.is_sorted_by(|a, b| a.0 < b.0), "variables must ascend");
        for &(var, slope) in slopes.iter().filter(|(var, _)| self.columns[*var].is_none()) {
            value += slope * (self.domain[var] - self.domain[var].mid());
        }
        let unknowns = slopes.iter().filter_map(|&(var, slope)| Some((self.columns[var]?, slope)));
        self.linearised.push(0, value, unknowns);
    }

    /// Narrows the box that the equations are about. With too few of them, it stays as it is.
    ///
    /// # Errors
    /// If the equations have no solution in it.
    pub fn contract(&mut self, domain: &mut [Interval], stop: &Stop) -> Result<Progress, Infeasible> {
        self.image.clear();
        self.image.extend(self.domain.iter().zip(&self.columns).filter(|(_, c)| c.is_some()).map(|(side, _)| side));
        let mut progress = Progress::Unchanged;
        if !self.image.is_empty() && self.linearised.image(&self.centre, &mut self.image, stop) {
            for (side, column) in domain.iter_mut().zip(&self.columns) {
                progress |= narrow(side, column.map_or(Interval::ENTIRE, |column| self.image[column]))?;
            }
        }
        // Factoring is done in place, so the equations are spent.
        self.linearised.clear();
        Ok(progress)
    }

    /// The work done so far, in rough interval additions.
    pub fn work(&self) -> u64 {
        self.linearised.work()
    }
}
