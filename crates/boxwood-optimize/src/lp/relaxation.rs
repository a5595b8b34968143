//! The linear relaxation of one box, grown cut by cut and kept in scale.

use boxwood_interval::Interval;

use super::cuts::{Atom, Cut, Separator};
use super::lifting::Lifting;
use super::simplex::{FEASIBILITY, Outcome, Simplex};
use crate::model::Program;

/// Stands in for an infinite bound, in units of the column.
const FAR: f64 = 1e12;

/// A column's value is `origin + unit · unknown`, for an unknown from `lo` to `hi`.
#[derive(Clone, Copy, Debug)]
struct Scale {
    origin: f64,
    unit: f64,
    lo: f64,
    hi: f64,
}

impl Scale {
    /// A generous bound must not cost the digits near zero, where the values of interest tend to be.
    fn of(range: Interval) -> Self {
        let origin = 0f64.clamp(range.lo(), range.hi());
        let unit = (range.hi() - range.lo())
            .min(1e3 * origin.abs().max(1.0))
            .min(1e300);
        let scaled = |bound: f64| match unit {
            0.0 => 0.0,
            _ => ((bound - origin) / unit).clamp(-FAR, FAR),
        };
        Self {
            origin,
            unit,
            lo: scaled(range.lo()),
            hi: scaled(range.hi()),
        }
    }
}

#[derive(Debug)]
pub(super) struct Relaxation {
    pub(super) lifting: Lifting,
    pub(super) cuts: Vec<Cut>,
    /// Each slot's value at the point of the last solve.
    pub(super) values: Vec<f64>,
    /// By slot, and then by factoring.
    pub(super) atoms: Vec<Atom>,
    simplex: Simplex,
    scales: Vec<Scale>,
    /// What each cut was divided by, and then the cost.
    row_units: Vec<f64>,
    cost_unit: f64,
    /// Whether each linear slot's range is a row.
    imposed: Vec<bool>,
    terms: Vec<(usize, f64)>,
    work: u64,
}

impl Relaxation {
    pub(super) fn new(program: &Program) -> Self {
        Self {
            lifting: Lifting::new(program),
            cuts: Vec::new(),
            values: vec![0.0; program.slots()],
            atoms: vec![Atom::default(); program.slots() + program.factorings.len()],
            simplex: Simplex::default(),
            scales: Vec::new(),
            row_units: Vec::new(),
            cost_unit: 1.0,
            imposed: vec![false; program.slots()],
            terms: Vec::new(),
            work: 0,
        }
    }

    pub(super) fn work(&self) -> u64 {
        self.work + self.simplex.effort / 5
    }

    pub(super) fn reset(&mut self, ranges: &[Interval]) {
        self.scales.clear();
        let columns = self.lifting.columns.iter();
        self.scales
            .extend(columns.map(|&slot| Scale::of(ranges[slot])));
        self.simplex.reset(self.scales.iter().map(|s| (s.lo, s.hi)));
        self.cuts.clear();
        self.row_units.clear();
        self.atoms.fill(Atom::default());
        self.imposed.fill(false);
    }

    /// Leaves a combination of slots in `terms`, divided by its largest. Returns that and its constant.
    fn expand(&mut self, parts: impl Iterator<Item = (usize, f64)>) -> (f64, f64) {
        self.terms.clear();
        let (mut largest, mut constant) = (0f64, 0.0);
        for (slot, coefficient) in parts {
            let form = &self.lifting.forms[slot];
            constant += coefficient * form.constant;
            for &(column, a) in &form.terms {
                let scale = &self.scales[column];
                constant += coefficient * a * scale.origin;
                let entry = coefficient * a * scale.unit;
                if entry != 0.0 {
                    largest = largest.max(entry.abs());
                    self.terms.push((column, entry));
                }
            }
        }
        self.work += 10 + 2 * self.terms.len() as u64;
        let inverse = 1.0 / largest;
        self.terms.iter_mut().for_each(|term| term.1 *= inverse);
        (largest, constant)
    }

    /// Minimises a multiple of a slot from now on.
    ///
    /// Rounding gives a basic column a reduced cost of either sign, which a far bound magnifies.
    /// With `lean`, the cost of such a column leans so that the sign is that of its near bound.
    pub(super) fn aim(&mut self, (slot, sign): (usize, f64), lean: bool) {
        self.cost_unit = self.expand([(slot, sign)].into_iter()).0;
        if !(1e-300..1e300).contains(&self.cost_unit) {
            self.terms.clear();
        }
        for (column, scale) in self.scales.iter().enumerate().filter(|_| lean) {
            if self.simplex.is_basic(column) && scale.hi.max(-scale.lo) > 10.0 {
                self.terms
                    .push((column, -1e-13 * (scale.hi + scale.lo).signum()));
            }
        }
        self.simplex.set_cost(&self.terms);
    }

    /// Adds the cut, unless it is useless or, when it `must_cut`, the point satisfies it.
    fn add(&mut self, cut: Cut, must_cut: bool) -> bool {
        let (unit, constant) = self.expand(cut.terms().iter().map(|&(a, c)| (a, c.mid())));
        if !(1e-300..1e300).contains(&unit) || !constant.is_finite() {
            return false;
        }
        let (mut least, mut most, mut value) = (0.0, 0.0, 0.0);
        for &(column, a) in &self.terms {
            let (lo, hi) = (a * self.scales[column].lo, a * self.scales[column].hi);
            (least, most) = (least + lo.min(hi), most + lo.max(hi));
            value += a * self.simplex.value(column);
        }
        let [lo, hi] = [cut.range.lo(), cut.range.hi()].map(|bound| (bound - constant) / unit);
        let is_cut = value < lo - 2.0 * FEASIBILITY || value > hi + 2.0 * FEASIBILITY;
        if must_cut && !is_cut {
            return false;
        }
        // A missing bound is put well beyond reach, so that the row never comes to rest there.
        let beyond = 1.0 + (most - least);
        let (lo, hi) = (
            lo.max(least.min(hi) - beyond),
            hi.min(most.max(lo) + beyond),
        );
        self.simplex.add_row(&self.terms, lo, hi);
        self.cuts.push(cut);
        self.row_units.push(unit);
        true
    }

    /// Confines a linear slot to its range.
    pub(super) fn impose(&mut self, slot: usize, range: Interval) {
        self.imposed[slot] = self.add(Cut::range_of(slot, range), false);
    }

    pub(super) fn solve(&mut self, program: &Program) -> Outcome {
        let outcome = self.simplex.solve();
        for (column, (&slot, scale)) in self.lifting.columns.iter().zip(&self.scales).enumerate() {
            self.values[slot] = scale.origin + scale.unit * self.simplex.value(column);
        }
        for &slot in &self.lifting.sums {
            self.values[slot] = program.approx(slot, &self.values);
        }
        self.work += program.slots() as u64 * 2;
        outcome
    }

    /// Adds cuts that the last point violates, and returns whether there was any.
    pub(super) fn separate(
        &mut self,
        program: &Program,
        (ranges, best): (&[Interval], &[f64]),
        tangents: bool,
    ) -> bool {
        let before = self.cuts.len();
        // The tableau is dense, so its rows must stay few.
        if before > 50 + 5 * self.scales.len() {
            return false;
        }
        for place in 0..self.lifting.bounded_sums.len() {
            let slot = self.lifting.bounded_sums[place];
            if !self.imposed[slot] && !ranges[slot].contains(self.values[slot]) {
                self.imposed[slot] = self.add(Cut::range_of(slot, ranges[slot]), true);
            }
        }
        for column in program.variables()..self.scales.len() {
            let slot = self.lifting.columns[column];
            let separator = Separator {
                ranges,
                values: &self.values,
                best,
                tangents,
            };
            let slack = 10.0 * FEASIBILITY * self.scales[column].unit;
            let cut = separator.separate(slot, program.shapes[slot], slack, &mut self.atoms[slot]);
            if let Some(cut) = cut {
                self.add(cut, false);
                self.work += program.tape.ops()[slot].cost() + 10;
            }
        }
        for (place, factoring) in program.factorings.iter().enumerate() {
            let separator = Separator {
                ranges,
                values: &self.values,
                best,
                tangents,
            };
            let ([a, b], atom) = (factoring.factors, &mut self.atoms[program.slots() + place]);
            if factoring.coefficient == Interval::ONE
                && let Some(cut) = separator.mccormick(factoring.product, a, b, atom)
            {
                self.add(cut, false);
            }
        }
        self.work += 8 * (self.scales.len() + program.factorings.len()) as u64;
        self.cuts.len() > before
    }

    /// The multiplier of each cut that has one, in the cut's own scale.
    pub(super) fn multipliers(&self, outcome: Outcome) -> impl Iterator<Item = (usize, f64)> + '_ {
        let unit = match outcome {
            Outcome::Infeasible(_) => 1.0,
            _ => self.cost_unit,
        };
        let scaled = self.simplex.multipliers(outcome);
        let all = scaled.map(move |(cut, y)| (cut, y * unit / self.row_units[cut]));
        all.filter(move |&(cut, y)| {
            let range = self.cuts[cut].range;
            let bound = if y > 0.0 { range.lo() } else { range.hi() };
            y.is_finite() && (bound.is_finite() || matches!(outcome, Outcome::Infeasible(_)))
        })
    }
}
