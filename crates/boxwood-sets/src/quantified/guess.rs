//! Seeks values of the hidden variables that suit a whole box, by local floating-point search.
//!
//! Newton's method solves the equations for some of the variables. The others move downhill, by
//! Levenberg-Marquardt steps, until every inequality and bound has a margin as wide as the box.

use boxwood_contract::budget;
use boxwood_interval::Interval;
use nalgebra::{DMatrix, DVector};
use smallvec::{SmallVec, smallvec};

use super::cases::Work;
use super::splitting::Floats;
use super::tableau::{Basis, Indices, Tableau};
use crate::sides::{Sides, centre, length, reach};

const NEWTON_STEPS: usize = 8;
/// The margin that is sought, in radii of the box.
const MARGIN: f64 = 1.5;

/// Where a search stands. The parts of a box go on from there.
#[derive(Clone)]
pub(super) struct Guess {
    /// One value of its domain for each hidden variable.
    pub(super) hidden: Sides,
    /// Zero until it has been estimated.
    damping: f64,
}

/// What a search found.
pub(super) struct Candidate {
    pub(super) guess: Guess,
    /// The rows that it is meant to satisfy, in ascending order.
    pub(super) rows: Indices,
    /// Each equation that is solved, as a row of the group.
    pub(super) solved: SmallVec<[Solved; 4]>,
    /// How far the centre is outside what it serves, in radii of the box. Below −1, all may be served.
    pub(super) distance: f64,
    /// For each universal column, a number whose sign points to the worse end.
    pub(super) trend: Floats,
}

pub(super) struct Solved {
    pub(super) row: usize,
    pub(super) column: usize,
    /// Roughly, the values that the variable takes over the box.
    pub(super) range: Interval,
}

/// A linear function that should be negative, in radii of the box.
struct Limit {
    value: f64,
    unit: f64,
    slopes: Floats,
}

impl Guess {
    pub(super) fn at(work: &Work, values: impl IntoIterator<Item = f64>) -> Self {
        let columns = work.group.columns[work.group.hidden()].iter();
        Self {
            hidden: columns
                .zip(values)
                .map(|(column, at)| column.value_near(at))
                .collect(),
            damping: 0.0,
        }
    }

    /// Improves the guess for the box and these values of the universal variables.
    pub(super) fn improve(
        &self,
        work: &mut Work,
        values: &[Interval],
        steps: usize,
    ) -> Option<Candidate> {
        let group = work.group;
        let centres = work
            .bounds
            .iter()
            .chain(values)
            .map(|&side| Interval::point(centre(side)));
        let spread = |&side: &Interval| {
            if side.is_bounded() {
                0.5 * length(side)
            } else {
                1.0
            }
        };
        let mut search = Search {
            point: centres.chain(self.hidden.iter().copied()).collect(),
            radii: (work
                .scale
                .radii
                .iter()
                .copied()
                .chain(values.iter().map(spread)))
            .collect(),
            rows: (0..group.rows.len()).collect(),
            damping: 0.7 * self.damping,
            work,
        };
        if group.rows.len() * group.columns.len() > budget::WITNESS_ENTRIES {
            return Some(search.candidate(SmallVec::new(), None));
        }
        search.drop_outliers();
        let mut tableau = search.restore()?;
        let mut limits = search.limits(&tableau, &search.point);
        for _ in 0..steps {
            if limits.iter().all(|limit| limit.value < -1.2 * limit.unit)
                || search.descend(&mut tableau, &mut limits).is_none()
            {
                break;
            }
        }
        let solved = tableau.basis.iter().map(|&(line, column)| {
            let (slopes, value) = tableau.line(line);
            Solved {
                row: search.rows[line],
                column,
                range: Interval::from_mid_rad(
                    search.point[column].lo() - value,
                    search.spread(slopes),
                ),
            }
        });
        let solved = solved.collect();
        let worst = limits
            .iter()
            .max_by(|a, b| a.distance().total_cmp(&b.distance()));
        Some(search.candidate(solved, worst))
    }
}

impl Limit {
    fn distance(&self) -> f64 {
        self.value / self.unit
    }
}

struct Search<'a, 'b> {
    work: &'a mut Work<'b>,
    point: Sides,
    /// One for each projected and universal column.
    radii: Floats,
    rows: Indices,
    damping: f64,
}

impl Search<'_, '_> {
    fn candidate(self, solved: SmallVec<[Solved; 4]>, worst: Option<&Limit>) -> Candidate {
        let group = self.work.group;
        Candidate {
            guess: Guess {
                hidden: Sides::from_slice(&self.point[group.hidden()]),
                damping: self.damping,
            },
            rows: self.rows,
            solved,
            distance: worst.map_or(-MARGIN, Limit::distance),
            trend: worst.map_or(Floats::new(), |worst| {
                worst.slopes[group.universal()].into()
            }),
        }
    }

    /// How far a linear function strays from its value at the centre, over the box.
    fn spread(&self, slopes: &[f64]) -> f64 {
        slopes
            .iter()
            .zip(&self.radii)
            .map(|(slope, radius)| slope.abs() * radius)
            .sum()
    }

    fn reach(&self, column: usize) -> f64 {
        reach(
            self.work.group.columns[column].outer,
            self.point[column].lo(),
        )
    }

    /// Gives up on the rows that are furthest from holding.
    fn drop_outliers(&mut self) {
        let group = self.work.group;
        if group.spare == 0 {
            return;
        }
        let tableau = Tableau::new(self.work, &self.rows, &self.point);
        let distance = |&row: &usize| {
            let (slopes, value) = tableau.line(row);
            let value = if group.rows[row].is_equation {
                value.abs()
            } else {
                value
            };
            self.limit(value, slopes.into()).distance()
        };
        let distances: Floats = self.rows.iter().map(distance).collect();
        self.rows
            .sort_by(|&a, &b| distances[a].total_cmp(&distances[b]));
        self.rows.truncate(group.rows.len() - group.spare);
        self.rows.sort_unstable();
    }

    /// Solves the equations at the centre, or comes as close as the domain allows.
    fn restore(&mut self) -> Option<Tableau> {
        for _ in 0..NEWTON_STEPS {
            let mut tableau = Tableau::new(self.work, &self.rows, &self.point);
            tableau.solve(self.work, &self.rows, &self.point);
            if !tableau.is_finite() || self.work.stop.is_requested() {
                return None;
            }
            match self.newton(&tableau, &self.point) {
                Some(next) => self.point = next,
                None => return Some(tableau),
            }
        }
        None
    }

    /// The next Newton iterate, unless it is so near that the linear model will do.
    fn newton(&self, tableau: &Tableau, point: &Sides) -> Option<Sides> {
        let stride =
            |&(line, column): &(usize, usize)| tableau.line(line).1.abs() / self.reach(column);
        let damping = (0.25 / tableau.basis.iter().map(stride).fold(0.0, f64::max)).min(1.0);
        let mut next = None;
        for &(line, column) in &tableau.basis {
            let ((slopes, value), at) = (tableau.line(line), point[column].lo());
            let moved = self.work.group.columns[column].value_near(at - damping * value);
            let negligible = 0.25 * self.spread(slopes) + 1e-13 * self.reach(column);
            if (moved.lo() - at).abs() > damping * negligible {
                next.get_or_insert_with(|| point.clone())[column] = moved;
            }
        }
        next
    }

    fn limit(&self, value: f64, slopes: Floats) -> Limit {
        let (group, scale) = (self.work.group, &self.work.scale);
        let own = self.spread(&slopes[group.projected()]);
        let hidden = group
            .hidden()
            .map(|column| slopes[column].abs() * self.reach(column));
        // A limit that the projected variables do not move needs some margin too.
        let least = 0.02 * scale.relative.max(1e-6 * f64::from(own == 0.0)) * hidden.sum::<f64>();
        Limit {
            value: value + (self.spread(&slopes) - own),
            unit: own
                .max(least)
                .max(1e-30 * value.abs())
                .max(f64::MIN_POSITIVE),
            slopes,
        }
    }

    /// The inequalities, the unsolved equations, and the bounds of the variables that are solved for.
    fn limits(&self, tableau: &Tableau, point: &Sides) -> SmallVec<[Limit; 4]> {
        let (group, mut limits) = (self.work.group, SmallVec::new());
        for (line, &row) in self.rows.iter().enumerate() {
            let (slopes, value) = tableau.line(line);
            let (mut rising, mut ends) = (Floats::from_slice(slopes), [value, f64::NEG_INFINITY]);
            if let Some(&(_, column)) = tableau.basis.iter().find(|solved| solved.0 == line) {
                let (domain, at) = (group.columns[column].inner, point[column].lo() - value);
                (rising[column], ends) = (0.0, [domain.lo() - at, at - domain.hi()]);
            } else if group.rows[row].is_equation {
                ends[1] = -value;
            }
            if ends[1].is_finite() {
                limits.push(self.limit(ends[1], rising.iter().map(|slope| -slope).collect()));
            }
            if ends[0].is_finite() {
                limits.push(self.limit(ends[0], rising));
            }
        }
        limits
    }

    /// Tries one step, and keeps it if it helps. `None` if no more is to be gained.
    fn descend(&mut self, tableau: &mut Tableau, limits: &mut SmallVec<[Limit; 4]>) -> Option<()> {
        let group = self.work.group;
        let now = penalty(limits.iter().map(Limit::distance));
        if self.damping == 0.0 {
            self.damping = now;
        }
        let step = self.step(&tableau.basis, limits)?;
        let along = |slopes: &[f64]| slopes.iter().zip(&step).map(|(a, b)| a * b).sum::<f64>();
        let expected = penalty(
            limits
                .iter()
                .map(|limit| (limit.value + along(&limit.slopes)) / limit.unit),
        );
        if now - expected < 0.05 * now.sqrt() {
            return None;
        }
        let mut moves = step.clone();
        for &(line, column) in &tableau.basis {
            let (slopes, value) = tableau.line(line);
            moves[column] = -value - along(slopes);
        }
        let mut point = self.point.clone();
        for column in group.hidden() {
            point[column] = group.columns[column].value_near(point[column].lo() + moves[column]);
        }
        let trial = self.settle(&mut point, &tableau.basis);
        let trial = trial.map(|tableau| (self.limits(&tableau, &point), tableau));
        // Both points are measured in the same units.
        let reached = trial.as_ref().map_or(f64::INFINITY, |(new, _)| {
            penalty(
                new.iter()
                    .zip(&*limits)
                    .map(|(new, old)| new.value / old.unit),
            )
        });
        // What the linear model missed is the curvature for which the damping stands in.
        let stride = group
            .hidden()
            .map(|column| (step[column] / self.reach(column)).powi(2));
        let curvature = (reached - expected) / stride.sum::<f64>();
        match trial.filter(|_| reached < now) {
            Some(better) => {
                (*limits, *tableau) = better;
                self.point = point;
                self.damping = curvature.max(0.1 * self.damping);
            }
            None if reached.is_finite() => self.damping = curvature.max(2.0 * self.damping),
            None => self.damping *= 16.0,
        }
        Some(())
    }

    /// Returns to the equations after a step, solving them for the same variables.
    fn settle(&mut self, point: &mut Sides, basis: &Basis) -> Option<Tableau> {
        for _ in 0..3 {
            let mut tableau = Tableau::new(self.work, &self.rows, point);
            basis
                .iter()
                .for_each(|&(line, column)| tableau.pivot(line, column));
            if !tableau.is_finite() || self.work.stop.is_requested() {
                return None;
            }
            match self.newton(&tableau, point) {
                Some(next) => *point = next,
                None => return Some(tableau),
            }
        }
        None
    }

    /// Minimises the damped penalty of the linear model, within the domain. It has an entry for each column.
    fn step(&self, basis: &Basis, limits: &[Limit]) -> Option<Floats> {
        const ROUNDS: usize = 4;
        let group = self.work.group;
        let is_free = |&column: &usize| {
            group.columns[column].is_continuous && basis.iter().all(|solved| solved.1 != column)
        };
        let mut free: Indices = group.hidden().filter(is_free).collect();
        let mut step: Floats = smallvec![0.0; self.point.len()];
        let shortfall = |limit: &Limit, step: &Floats| {
            let along: f64 = limit.slopes.iter().zip(step).map(|(a, b)| a * b).sum();
            (limit.value + along) / limit.unit + MARGIN
        };
        let mut active: Indices = (0..limits.len())
            .filter(|&i| shortfall(&limits[i], &step) > 0.0)
            .collect();
        for _ in 0..ROUNDS {
            if free.is_empty() {
                break;
            }
            free.iter().for_each(|&column| step[column] = 0.0);
            let reaches: Floats = free.iter().map(|&column| self.reach(column)).collect();
            let mut matrix = DMatrix::from_diagonal_element(free.len(), free.len(), self.damping);
            let mut downhill = DVector::zeros(free.len());
            for limit in active.iter().map(|&i| &limits[i]) {
                let slope = |i: usize| limit.slopes[free[i]] * reaches[i] / limit.unit;
                let short = shortfall(limit, &step);
                for i in 0..free.len() {
                    downhill[i] -= short * slope(i);
                    (0..=i).for_each(|j| matrix[(i, j)] += slope(i) * slope(j));
                }
            }
            matrix.cholesky()?.solve_mut(&mut downhill);
            let (before, mut position) = ((free.len(), active.len()), 0);
            free.retain(|&mut column| {
                let (at, domain) = (self.point[column].lo(), group.columns[column].inner);
                let wanted = downhill[position] * reaches[position];
                step[column] = wanted.max(domain.lo() - at).min(domain.hi() - at);
                position += 1;
                step[column] == wanted
            });
            for (i, limit) in limits.iter().enumerate() {
                if !active.contains(&i) && shortfall(limit, &step) > 0.0 {
                    active.push(i);
                }
            }
            if before == (free.len(), active.len()) {
                break;
            }
        }
        step.iter().all(|entry| entry.is_finite()).then_some(step)
    }
}

fn penalty(distances: impl Iterator<Item = f64>) -> f64 {
    distances
        .map(|distance| (distance + MARGIN).max(0.0).powi(2))
        .sum()
}
