//! Boxes that no amount of splitting would decide.
//!
//! `tanh(x) = 1` holds to within rounding at every point beyond 20. So does `x + y = 2` far out on
//! the line `x + y = 1`, and `2x − 2y = 0` everywhere on the line `x = y`.
//!
//! The equations that are regular on the whole box confine its solutions to one *sheet*: a curve,
//! a surface, or the box itself if there are no such equations. Splitting is futile if the other
//! equations are lost in noise at every point tried on that sheet. A regular root makes its
//! surroundings stand out from the noise, so the points are also chosen to seek one out.

mod tableau;

use boxwood_contract::Stop;
use boxwood_dag::{Op, Problem, VarId};
use boxwood_interval::Interval;

use crate::probe::{is_far_out, probe, probe_by_magnitude};
use crate::splitter::cut_point;
use tableau::{Column, Pivot, Tableau};

/// The test is dense, so larger systems go without it.
const MAX_SIZE: usize = 32;
const PROBES: u8 = 16;
const NEWTON_STEPS: usize = 12;
const DIVE_DEPTH: usize = 48;
/// A residual within this many times its rounding error has lost half of its digits. Second-order
/// enclosures then need some 10⁴ boxes to cross each binade.
const FAINT: f64 = 1e8;

/// A heuristic: a wrong answer costs time or leaves a box undecided, and loses no solution.
#[derive(Debug)]
pub(crate) struct Futility {
    tableau: Tableau,
    integer: Vec<bool>,
    unknown: Vec<bool>,
    /// Whether an interval constant adds to the noise, which then says nothing of cancellation.
    smeared: bool,
    sheet: Vec<Pivot>,
    /// The splittable variables along which the sheet extends.
    free: Vec<usize>,
    /// Once it fires, no point reaches the sheet, so the test fails at once.
    stop: Stop,
}

impl Futility {
    /// `None` if the problem is too large.
    pub(crate) fn new(problem: &Problem, stop: &Stop) -> Option<Self> {
        let domains = || problem.variables().iter().map(|variable| variable.domain());
        (domains().len().max(problem.equations().count()) <= MAX_SIZE).then(|| Self {
            tableau: Tableau::new(problem),
            integer: domains().map(|domain| domain.is_integer()).collect(),
            unknown: domains().map(|domain| domain.is_continuous()).collect(),
            smeared: problem.tape().ops().iter().any(has_interval_constant),
            sheet: Vec::new(),
            free: Vec::new(),
            stop: stop.clone(),
        })
    }

    /// Whether it is futile to split the `splittable` sides of the box any further.
    pub(crate) fn holds(&mut self, bounds: &[Interval], splittable: &[VarId]) -> bool {
        if splittable.iter().any(|var| self.integer[var.index()]) {
            return false;
        }
        let place = |pick: fn(u8, usize, Interval) -> f64, index: u8| {
            let mut point = bounds.to_vec();
            for var in splittable.iter().map(|var| var.index()) {
                point[var] = grain(pick(index, var, bounds[var]));
            }
            point
        };
        let points = || (0..PROBES).flat_map(|i| [place(probe, i), place(probe_by_magnitude, i)]);
        // Next to where values overflow, neither pruning nor the search for the sheet can work.
        if splittable.iter().all(|var| is_far_out(bounds[var.index()]))
            && self.is_overflowing(points())
        {
            return true;
        }
        self.find_sheet(bounds, &place(probe, 2), splittable);
        // Points that all land outside the box may be on another branch than the box's own.
        let is_inside = |point: &[Interval]| {
            point
                .iter()
                .zip(bounds)
                .all(|(x, &side)| x.intersects(side))
        };
        !self.free.is_empty()
            && points().all(|point| self.is_lost_from(point, bounds))
            && points().any(|mut point| self.project(&mut point) && is_inside(&point))
            && self.dive(bounds, place(probe, 2))
    }

    /// Whether some residual overflows at one of the points, and nearly does at all of them.
    fn is_overflowing(&mut self, points: impl Iterator<Item = Vec<Interval>>) -> bool {
        let (mut least, mut greatest) = (f64::INFINITY, 0f64);
        for point in points {
            self.tableau.load(&point, &[]);
            let residuals = self
                .tableau
                .open()
                .map(|row| self.tableau.get(row, Column::Residual));
            let size = residuals.map(Interval::mag).fold(0.0, f64::max);
            (least, greatest) = (least.min(size), greatest.max(size));
        }
        least > 1e250 && greatest == f64::INFINITY
    }

    /// Solves for one variable each the equations that vary across the box by more than their noise.
    fn find_sheet(&mut self, bounds: &[Interval], point: &[Interval], splittable: &[VarId]) {
        let tableau = &mut self.tableau;
        tableau.load(point, &[]);
        let noise: Vec<_> = tableau
            .open()
            .map(|row| tableau.get(row, Column::Noise))
            .collect();
        tableau.load(bounds, &[]);
        tableau.complete(|(row, var)| {
            let width = if self.unknown[var] {
                bounds[var].width()
            } else {
                0.0
            };
            width / (2.0 * noise[row].width())
        });
        tableau.pivots().clone_into(&mut self.sheet);
        self.free = splittable.iter().map(|var| var.index()).collect();
        self.free
            .retain(|&var| self.sheet.iter().all(|pivot| pivot.1 != var));
    }

    /// Bisects towards the least certain slopes, where a narrow bump between the probes would be.
    fn dive(&mut self, bounds: &[Interval], mut point: Vec<Interval>) -> bool {
        // Over a half-line the slopes may be infinite, and would draw every dive.
        let trim =
            |side: &Interval| side.intersect(Interval::ZERO.inflate(1e100 * (1.0 + side.mig())));
        let mut part: Vec<_> = bounds.iter().map(trim).collect();
        for level in 0..DIVE_DEPTH * self.free.len() {
            let var = self.free[level % self.free.len()];
            let side = part[var];
            // Next to the largest double the usual cut overflows.
            let cut = Some(cut_point(side)).filter(|cut| cut.is_finite());
            let cut = cut.map_or(side.mid(), |cut| cut.clamp(side.lo(), side.hi()));
            point[var] = grain(cut);
            if !self.is_lost_from(point.clone(), bounds) {
                return false;
            }
            let halves = [Interval::new(side.lo(), cut), Interval::new(cut, side.hi())];
            let [lower, upper] = halves.map(|half| {
                part[var] = half;
                self.tableau.load(&part, &[]);
                let rows = self.tableau.open();
                let rows = rows.filter(|&row| self.sheet.iter().all(|pivot| pivot.0 != row));
                let slopes = rows.map(|row| self.tableau.slope((row, var)).width());
                (slopes.sum::<f64>(), -half.mig())
            });
            part[var] = halves[usize::from(upper > lower)];
        }
        true
    }

    /// Whether the sheet is lost in noise next to a point, and wherever in the box Newton's method
    /// leads from there.
    fn is_lost_from(&mut self, mut point: Vec<Interval>, bounds: &[Interval]) -> bool {
        // Where an interval constant smears a root over an area, its rim is traced only roughly.
        let slack = if self.free.len() > 1 { 1.0 / 32.0 } else { 0.0 };
        for _ in 0..NEWTON_STEPS {
            if !self.project(&mut point) {
                return false;
            }
            if self.is_within_noise(slack) {
                return true;
            }
            if self.smeared || !self.is_within_noise(FAINT) {
                return false;
            }
            self.tableau
                .complete(|(_, var)| if self.unknown[var] { f64::MAX } else { 0.0 });
            if self.tableau.pivots().len() < self.unknown.iter().filter(|&&is| is).count() {
                return true;
            }
            let mut next = point.clone();
            let stepped = self.step(&mut next);
            if self.could_prove_at(&point) {
                return false;
            }
            if !stepped
                || self
                    .free
                    .iter()
                    .any(|&var| !next[var].intersects(bounds[var]))
            {
                break;
            }
            point = next;
        }
        true
    }

    /// Moves a point onto the sheet, and leaves the tableau loaded there.
    fn project(&mut self, point: &mut [Interval]) -> bool {
        for _ in 0..NEWTON_STEPS {
            if self.stop.is_requested() || !self.tableau.load(point, &self.sheet) {
                return false;
            }
            let mut residuals = self
                .sheet
                .iter()
                .map(|pivot| self.tableau.get(pivot.0, Column::Residual));
            if residuals.all(|residual| residual.contains(0.0)) {
                return true;
            }
            if !self.step(point) {
                return false;
            }
        }
        false
    }

    /// Newton's step in the pivots' variables. False if it overflows.
    fn step(&self, point: &mut [Interval]) -> bool {
        let offsets = self.tableau.solve(Column::Residual);
        self.tableau.pivots().iter().all(|&(_, var)| {
            let x = point[var].mid() - offsets[var].mid();
            point[var] = grain(x);
            x.is_finite()
        })
    }

    /// Whether each open equation misses zero by at most this many times its uncertainty.
    fn is_within_noise(&self, factor: f64) -> bool {
        self.tableau.open().all(|row| {
            let residual = self.tableau.get(row, Column::Residual);
            residual.contains(0.0) || residual.mig() <= factor * residual.width()
        })
    }

    /// Whether a root at this point might be proved: the Jacobian must be regular as far as the
    /// noise can move the root. Only a small part of that distance is asked for, to err towards yes.
    fn could_prove_at(&mut self, point: &[Interval]) -> bool {
        let blur = self.tableau.solve(Column::Noise);
        let around: Vec<_> = point
            .iter()
            .zip(blur)
            .map(|(&x, blur)| x + blur * (1.0 / 64.0))
            .collect();
        let pivots = self.tableau.pivots().to_vec();
        self.tableau.load(&around, &pivots)
    }
}

/// The smallest box around a point. Unlike the point, it cannot evaluate exactly by luck.
fn grain(x: f64) -> Interval {
    Interval::new(x.next_down(), x.next_up())
}

fn has_interval_constant(op: &Op) -> bool {
    let is_wide = |constant: Interval| constant.width() > 1e-12 * constant.mag();
    matches!(op, Op::Sum(sum) if is_wide(sum.constant())
        || sum.terms().iter().any(|term| is_wide(term.coefficient())))
}
