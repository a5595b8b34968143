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
    variables: Vec<Variable>,
    centre: Vec<f64>,
    image: Vec<Interval>,
}

#[derive(Clone, Copy, Debug)]
struct Variable {
    side: Interval,
    middle: f64,
    role: Role,
}

impl Variable {
    fn is_unknown(&self) -> bool {
        matches!(self.role, Role::Unknown(_))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Role {
    /// Solved for, in this column.
    Unknown(usize),
    /// A point, or unbounded.
    Given,
    Anchor,
}

impl BandedSystem {
    /// A system with no variables.
    pub fn new() -> Self {
        Self::default()
    }

    /// Drops the equations, and takes the box that the next ones are about.
    pub fn reset(&mut self, domain: &[Interval]) {
        self.variables.clear();
        self.variables.extend(domain.iter().map(|&side| {
            let role = if side.is_bounded() && !side.is_point() {
                Role::Unknown(0)
            } else {
                Role::Given
            };
            Variable {
                side,
                middle: side.mid(),
                role,
            }
        }));
        self.anchor([]);
    }

    /// Drops the equations, and takes these variables as known to lie within the intervals given.
    ///
    /// They are not solved for, and an equation whose greatest term is one of theirs is left out.
    /// That cuts a long band into short ones, which are far better conditioned.
    ///
    /// # Panics
    /// If the box has no such variable.
    pub fn anchor(&mut self, anchors: impl IntoIterator<Item = (usize, Interval)>) {
        for (var, side) in anchors {
            (self.variables[var].side, self.variables[var].role) = (side, Role::Anchor);
        }
        let unknowns = self
            .variables
            .iter()
            .filter(|variable| variable.is_unknown());
        self.linearised
            .reset(unknowns.map(|variable| variable.side));
        self.centre.clear();
        for variable in &mut self.variables {
            if let Role::Unknown(column) = &mut variable.role {
                *column = self.centre.len();
                self.centre.push(variable.middle);
            }
        }
    }

    /// Adds an equation.
    ///
    /// # Panics
    /// Unless the slopes name variables of the box in strictly ascending order.
    pub fn push(&mut self, mut value: Interval, slopes: &[(usize, Interval)]) {
        assert!(
            slopes.is_sorted_by(|a, b| a.0 < b.0),
            "variables must ascend"
        );
        let greatest = slopes.iter().max_by(|a, b| a.1.mag().total_cmp(&b.1.mag()));
        if greatest.is_some_and(|&(var, _)| self.variables[var].role == Role::Anchor) {
            return;
        }
        for &(var, slope) in slopes {
            let Variable { side, middle, role } = self.variables[var];
            if !matches!(role, Role::Unknown(_)) {
                value += slope * (side - middle);
            }
        }
        let unknowns = slopes
            .iter()
            .filter_map(|&(var, slope)| match self.variables[var].role {
                Role::Unknown(column) => Some((column, slope)),
                _ => None,
            });
        self.linearised.push(0, value, unknowns);
    }

    /// Narrows the box that the equations are about. With too few of them, it stays as it is.
    ///
    /// # Errors
    /// If the equations have no solution in it.
    pub fn contract(
        &mut self,
        domain: &mut [Interval],
        stop: &Stop,
    ) -> Result<Progress, Infeasible> {
        let unknowns = self
            .variables
            .iter()
            .filter(|variable| variable.is_unknown());
        self.image.clear();
        self.image.extend(unknowns.map(|variable| variable.side));
        self.linearised.keep_bands();
        let solved =
            !self.image.is_empty() && self.linearised.image(&self.centre, &mut self.image, stop);
        // Factoring is done in place, so the equations are spent.
        self.linearised.clear();
        let mut progress = Progress::Unchanged;
        for (side, variable) in domain.iter_mut().zip(&self.variables).filter(|_| solved) {
            if let Role::Unknown(column) = variable.role {
                progress |= narrow(side, self.image[column])?;
            }
        }
        Ok(progress)
    }

    /// The work done so far, in rough interval additions.
    pub fn work(&self) -> u64 {
        self.linearised.work()
    }
}
