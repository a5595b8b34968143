//! A dense dual simplex method to which rows are added as they are found to matter.
//!
//! It is not trusted: it proposes a point and multipliers. Every unknown has two finite bounds, so
//! any basis is dual feasible once the nonbasic unknowns are at the right ones. Adding a row or
//! changing the cost therefore starts from the last basis.

/// An unknown may overstep its bound by this much. Programs are scaled, so it can be absolute.
pub(super) const FEASIBILITY: f64 = 1e-9;
const OPTIMALITY: f64 = 1e-12;
const SMALLEST_PIVOT: f64 = 1e-10;
const LANES: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Optimal,
    /// The basic unknown at this position cannot reach its bounds.
    Infeasible(usize),
    /// The pivots ran out. The multipliers still give a bound.
    Stalled,
}

/// An unknown: a column, or the value of a row. The columns are numbered first.
#[derive(Clone, Copy, Debug)]
struct Unknown {
    id: usize,
    lo: f64,
    hi: f64,
}

#[derive(Clone, Copy, Debug)]
enum Place {
    Basic(usize),
    Nonbasic(usize),
}

#[derive(Debug, Default)]
pub(super) struct Simplex {
    stride: usize,
    /// Each basic unknown as a combination of the nonbasic ones.
    tableau: Vec<f64>,
    /// The cost as a combination of the nonbasic unknowns.
    cost: Vec<f64>,
    basic: Vec<Unknown>,
    nonbasic: Vec<Unknown>,
    basic_values: Vec<f64>,
    nonbasic_values: Vec<f64>,
    places: Vec<Place>,
    scratch: Vec<f64>,
    /// For the ratio test: the position, the reduced cost and the pivot, both made positive.
    candidates: Vec<(usize, f64, f64)>,
    /// Entries of the tableau that were read or written.
    pub(super) effort: u64,
}

impl Simplex {
    /// Starts on columns with these bounds, no rows and no cost.
    pub(super) fn reset(&mut self, bounds: impl IntoIterator<Item = (f64, f64)>) {
        self.nonbasic.clear();
        let columns = bounds.into_iter().enumerate();
        (self.nonbasic).extend(columns.map(|(id, (lo, hi))| Unknown { id, lo, hi }));
        let count = self.nonbasic.len();
        self.stride = count.next_multiple_of(LANES);
        self.places.clear();
        self.places.extend((0..count).map(Place::Nonbasic));
        self.nonbasic_values.clear();
        let nearer = |u: &Unknown| if -u.lo > u.hi { u.hi } else { u.lo };
        self.nonbasic_values
            .extend(self.nonbasic.iter().map(nearer));
        self.nonbasic_values.resize(self.stride, 0.0);
        self.cost.clear();
        self.cost.resize(self.stride, 0.0);
        self.tableau.clear();
        self.basic.clear();
        self.basic_values.clear();
    }

    pub(super) fn rows(&self) -> usize {
        self.basic.len()
    }

    pub(super) fn value(&self, column: usize) -> f64 {
        match self.places[column] {
            Place::Basic(r) => self.basic_values[r],
            Place::Nonbasic(k) => self.nonbasic_values[k],
        }
    }

    pub(super) fn is_basic(&self, column: usize) -> bool {
        matches!(self.places[column], Place::Basic(_))
    }

    /// Leaves in `scratch` a combination of columns, in terms of the nonbasic unknowns.
    fn express(&mut self, terms: &[(usize, f64)]) {
        self.scratch.clear();
        self.scratch.resize(self.stride, 0.0);
        for &(column, a) in terms {
            match self.places[column] {
                Place::Nonbasic(k) => self.scratch[k] += a,
                Place::Basic(r) => {
                    let row = &self.tableau[r * self.stride..][..self.stride];
                    add_multiple(&mut self.scratch, a, row);
                    self.effort += self.stride as u64;
                }
            }
        }
        self.effort += (self.stride + 4 * terms.len()) as u64;
    }

    pub(super) fn add_row(&mut self, terms: &[(usize, f64)], lo: f64, hi: f64) {
        self.express(terms);
        self.tableau.extend_from_slice(&self.scratch);
        (self.basic_values).push(dot(&self.scratch, &self.nonbasic_values));
        let id = self.places.len();
        self.places.push(Place::Basic(self.basic.len()));
        self.basic.push(Unknown { id, lo, hi });
    }

    pub(super) fn set_cost(&mut self, terms: &[(usize, f64)]) {
        self.express(terms);
        std::mem::swap(&mut self.cost, &mut self.scratch);
        for (k, unknown) in self.nonbasic.iter().enumerate() {
            let value = &mut self.nonbasic_values[k];
            if self.cost[k].abs() > OPTIMALITY {
                *value = if self.cost[k] > 0.0 {
                    unknown.lo
                } else {
                    unknown.hi
                };
            } else {
                // Ties would make the method stall, so each is broken in favour of staying put.
                let nudge = OPTIMALITY * (2.0 + (k as f64 * std::f64::consts::SQRT_2).fract());
                self.cost[k] = if *value == unknown.lo { nudge } else { -nudge };
            }
        }
        self.refresh();
    }

    fn refresh(&mut self) {
        let rows = self.tableau.chunks_exact(self.stride.max(1));
        for (value, row) in self.basic_values.iter_mut().zip(rows) {
            *value = dot(row, &self.nonbasic_values);
        }
        self.effort += self.tableau.len() as u64;
    }

    pub(super) fn solve(&mut self) -> Outcome {
        // Long steps leave rounding errors in the values, which are then worked out afresh.
        let mut travelled = 0.0;
        for _ in 0..30 + 3 * self.rows() {
            let Some((r, bound)) = self.leaving() else {
                if travelled < 1e4 {
                    return Outcome::Optimal;
                }
                self.refresh();
                travelled = 0.0;
                continue;
            };
            let Some(k) = self.entering(r, bound, &mut travelled) else {
                return Outcome::Infeasible(r);
            };
            let step = (bound - self.basic_values[r]) / self.tableau[r * self.stride + k];
            travelled += step.abs();
            self.pivot(r, k, step, bound);
        }
        Outcome::Stalled
    }

    /// The basic unknown that is furthest from its bounds by the steepest-edge rule, and that bound.
    fn leaving(&mut self) -> Option<(usize, f64)> {
        let (mut best, mut best_score) = (None, 0.0);
        for (r, (unknown, &value)) in self.basic.iter().zip(&self.basic_values).enumerate() {
            let bound = value.max(unknown.lo).min(unknown.hi);
            let excess = (value - bound).abs();
            if excess > FEASIBILITY && excess * excess > best_score {
                let row = &self.tableau[r * self.stride..][..self.stride];
                let score = excess * excess / (1.0 + dot(row, row));
                self.effort += self.stride as u64;
                if score > best_score {
                    (best, best_score) = (Some((r, bound)), score);
                }
            }
        }
        self.effort += 4 * self.basic.len() as u64;
        best
    }

    /// Harris's ratio test. An unknown that cannot close the gap alone moves to its other bound.
    fn entering(&mut self, r: usize, bound: f64, travelled: &mut f64) -> Option<usize> {
        let direction = (bound - self.basic_values[r]).signum();
        self.candidates.clear();
        let row = &self.tableau[r * self.stride..][..self.stride];
        for (k, (unknown, &entry)) in self.nonbasic.iter().zip(row).enumerate() {
            if entry.abs() > SMALLEST_PIVOT && unknown.lo < unknown.hi {
                let way = if self.nonbasic_values[k] == unknown.lo {
                    1.0
                } else {
                    -1.0
                };
                if entry * way * direction > 0.0 {
                    (self.candidates).push((k, (self.cost[k] * way).max(0.0), entry.abs()));
                }
            }
        }
        self.effort += 6 * self.stride as u64;
        loop {
            let reach = (self.candidates.iter())
                .map(|&(_, cost, pivot)| (cost + OPTIMALITY) / pivot)
                .fold(f64::INFINITY, |a, b| if b < a { b } else { a });
            let (mut chosen, mut largest) = (None, 0.0);
            for (place, &(_, cost, pivot)) in self.candidates.iter().enumerate() {
                if cost <= reach * pivot && pivot > largest {
                    (chosen, largest) = (Some(place), pivot);
                }
            }
            self.effort += 8 * self.candidates.len() as u64;
            let (k, _, pivot) = self.candidates.swap_remove(chosen?);
            let Unknown { lo, hi, .. } = self.nonbasic[k];
            if pivot * (hi - lo) + FEASIBILITY >= (bound - self.basic_values[r]).abs() {
                return Some(k);
            }
            let old = self.nonbasic_values[k];
            self.nonbasic_values[k] = if old == lo { hi } else { lo };
            let step = self.nonbasic_values[k] - old;
            *travelled += step.abs();
            let column = self.tableau[k..].iter().step_by(self.stride);
            for (value, entry) in self.basic_values.iter_mut().zip(column) {
                *value += entry * step;
            }
            self.effort += 3 * self.basic.len() as u64;
        }
    }

    fn pivot(&mut self, r: usize, k: usize, step: f64, bound: f64) {
        let stride = self.stride;
        let inverse = 1.0 / self.tableau[r * stride + k];
        self.scratch.clear();
        let row = &mut self.tableau[r * stride..][..stride];
        self.scratch.extend(row.iter().map(|t| -t * inverse));
        self.scratch[k] = inverse;
        row[k] = 0.0;
        let rows = self.tableau.chunks_exact_mut(stride);
        for (row, value) in rows.zip(&mut self.basic_values) {
            let factor = std::mem::take(&mut row[k]);
            if factor.abs() > 1e-18 {
                *value += factor * step;
                add_multiple(row, factor, &self.scratch);
                self.effort += stride as u64;
            }
        }
        let factor = std::mem::take(&mut self.cost[k]);
        add_multiple(&mut self.cost, factor, &self.scratch);
        self.tableau[r * stride..][..stride].copy_from_slice(&self.scratch);
        self.effort += (3 * stride + 3 * self.basic.len()) as u64;

        self.basic_values[r] = self.nonbasic_values[k] + step;
        self.nonbasic_values[k] = bound;
        std::mem::swap(&mut self.basic[r], &mut self.nonbasic[k]);
        self.places[self.basic[r].id] = Place::Basic(r);
        self.places[self.nonbasic[k].id] = Place::Nonbasic(k);
    }

    /// The rows with a multiplier: those that bound the cost, or those that contradict each other.
    pub(super) fn multipliers(&self, outcome: Outcome) -> impl Iterator<Item = (usize, f64)> + '_ {
        let (weights, own) = match outcome {
            Outcome::Infeasible(r) => (&self.tableau[r * self.stride..], Some(self.basic[r].id)),
            _ => (&self.cost[..], None),
        };
        let others = self.nonbasic.iter().zip(weights).map(|(u, &y)| (u.id, y));
        (others.chain(own.map(|id| (id, -1.0))))
            .filter(|&(id, y)| id >= self.nonbasic.len() && y.abs() > 4.0 * OPTIMALITY)
            .map(|(id, y)| (id - self.nonbasic.len(), y))
    }
}

#[inline(always)]
fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    let (target, source) = (
        target.as_chunks_mut::<LANES>().0,
        source.as_chunks::<LANES>().0,
    );
    for (t, s) in target.iter_mut().zip(source) {
        *t = std::array::from_fn(|k| t[k] + factor * s[k]);
    }
}

#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let mut sums = [0.0; LANES];
    for (a, b) in (a.as_chunks::<LANES>().0.iter()).zip(b.as_chunks::<LANES>().0) {
        sums = std::array::from_fn(|k| sums[k] + a[k] * b[k]);
    }
    sums.iter().sum()
}
