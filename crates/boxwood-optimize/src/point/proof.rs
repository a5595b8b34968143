//! The proof that a box holds a solution, and the bound on the cost there.

use boxwood_dag::Relation;
use boxwood_interval::{Interval, Regularity};

use super::Point;
use super::elimination::Elimination;
use crate::model::{Derivatives, Extension, Program};

const MOST_INFLATIONS: usize = 8;

/// Holds a box, with the range of every slot on it.
#[derive(Debug)]
pub(super) struct Prover {
    natural: Extension,
    derivatives: Derivatives<Interval>,
    inverse: Elimination,
    /// For each constraint, whether it is an equation that is known to hold somewhere in the box.
    /// All such equations hold at one point.
    solved: Vec<bool>,
    work: u64,
}

impl Prover {
    pub(super) fn new(program: &Program) -> Self {
        Self {
            natural: Extension::new(program),
            derivatives: Derivatives::new(program),
            inverse: Elimination::default(),
            solved: vec![false; program.targets.len()],
            work: 0,
        }
    }

    pub(super) fn work(&self) -> u64 {
        self.work + self.inverse.effort / 4
    }

    pub(super) fn ranges(&self) -> &[Interval] {
        &self.natural.ranges
    }

    /// Takes a point as the box. A variable whose value is fixed takes the enclosure of that value.
    pub(super) fn locate(&mut self, program: &Program, x: &[f64]) {
        for ((side, domain), &x) in self.natural.ranges.iter_mut().zip(&program.domains).zip(x) {
            *side = if domain.is_fixed() {
                domain.outer()
            } else {
                Interval::point(x)
            };
        }
        self.solved.fill(false);
        self.evaluate(program);
    }

    fn evaluate(&mut self, program: &Program) {
        self.natural
            .update(program, program.variables()..program.slots());
        self.work += program.sweep();
    }

    /// The box, if every constraint that is not solved in it holds on all of it.
    pub(super) fn accept(&self, program: &Program) -> Option<Point> {
        let Extension { ranges, regularity } = &self.natural;
        let sides = &ranges[..program.variables()];
        let is_open = |&row: &usize| {
            let (slot, target) = program.targets[row];
            let is_strict = program.tape.rows()[row].relation() == Relation::Below;
            let is_within =
                ranges[slot].is_subset_of(target) && !(is_strict && ranges[slot].hi() >= 0.0);
            !self.solved[row] && !is_within
        };
        // Rounding hides a constraint that is just met, as by integers. Fractions are slow, so they
        // are tried only at round numbers.
        let may_be_exact = |row: usize| {
            let (slot, target) = program.targets[row];
            let is_round =
                |side: Interval| side.is_point() && side.lo().to_bits().trailing_zeros() >= 16;
            ranges[slot].intersects(target)
                && program
                    .support(slot)
                    .iter()
                    .all(|&var| is_round(sides[var]))
        };
        let mut open = (0..program.targets.len()).filter(is_open);
        let holds = open.clone().all(may_be_exact)
            && open.all(|row| program.constraints[row].truth_on(sides) == Some(true));
        let is_defined = regularity
            .iter()
            .all(|&regularity| regularity >= Regularity::Defined)
            && !ranges.iter().any(|range| range.is_empty());
        let is_admitted =
            (program.domains.iter().zip(sides)).all(|(domain, &side)| domain.admits(side));
        let upper = ranges[program.objective].hi();
        (holds && is_defined && is_admitted && upper.is_finite()).then(|| Point {
            sides: sides.to_vec(),
            upper,
        })
    }

    /// Widens the located point in these variables, to a box in which these equations hold somewhere.
    ///
    /// It is Krawczyk's test: if `x - C·f(x) + (I - C·J(X))·(X - x)` lies in the interior of `X`, then
    /// it holds a zero of `f`. If the test fails, the point is left as it was.
    pub(super) fn solve(&mut self, program: &Program, basis: &[(usize, usize)]) -> bool {
        let saved = self.natural.ranges.clone();
        let is_solved = !basis.is_empty() && self.krawczyk(program, basis, &saved).is_some();
        if is_solved {
            basis.iter().for_each(|&(row, _)| self.solved[row] = true);
        } else {
            self.natural.ranges = saved;
        }
        self.evaluate(program);
        is_solved
    }

    fn krawczyk(
        &mut self,
        program: &Program,
        basis: &[(usize, usize)],
        at: &[Interval],
    ) -> Option<()> {
        let count = basis.len();
        let slots: Vec<usize> = basis
            .iter()
            .map(|&(row, _)| program.targets[row].0)
            .collect();
        let mut places = vec![None; program.variables()];
        for (place, &(_, var)) in basis.iter().enumerate() {
            places[var] = Some(place);
        }
        let places = &places;
        self.derivatives.update(program, at);
        self.inverse.reset(count, count);
        for (i, &slot) in slots.iter().enumerate() {
            let slopes = self.derivatives.gradient(program, slot);
            let entries = slopes.filter_map(|(var, slope)| {
                let scale = super::unit(program.inner[var], at[var].mid());
                Some((places[var]?, slope.mid() * scale))
            });
            self.inverse
                .add(entries.chain([(count + i, 1.0)]))
                .then_some(())?;
        }
        let mut inverse = vec![0.0; count * count];
        for (place, row) in self.inverse.solutions() {
            let var = basis[place].1;
            let scale = super::unit(program.inner[var], at[var].mid());
            (inverse[place * count..].iter_mut().zip(row))
                .for_each(|(c, entry)| *c = entry * scale);
        }
        let newton: Vec<Interval> = (inverse.chunks_exact(count))
            .map(|row| {
                (row.iter().zip(&slots)).fold(Interval::ZERO, |sum, (&c, &slot)| sum - at[slot] * c)
            })
            .collect();
        let (mut steps, mut residual) = (newton.clone(), vec![Interval::ZERO; count]);
        for _ in 0..MOST_INFLATIONS {
            for (&(_, var), step) in basis.iter().zip(&mut steps) {
                let radius = 1.25 * step.mag() + f64::MIN_POSITIVE;
                let side = at[var] + Interval::new(-radius, radius);
                (side.is_bounded() && !side.is_empty()).then_some(())?;
                self.natural.ranges[var] = side;
                *step = side - at[var];
            }
            self.evaluate(program);
            let is_smooth = |&slot: &usize| self.natural.regularity[slot] >= Regularity::Continuous;
            slots.iter().all(is_smooth).then_some(())?;
            self.derivatives.update(program, &self.natural.ranges);
            self.work += self.derivatives.gradient_cost + 8 * (count * count) as u64;
            let mut images = newton.clone();
            for (i, (image, row)) in images
                .iter_mut()
                .zip(inverse.chunks_exact(count))
                .enumerate()
            {
                residual.fill(Interval::ZERO);
                residual[i] = Interval::ONE;
                for (&c, &slot) in row.iter().zip(&slots).filter(|&(&c, _)| c != 0.0) {
                    for (var, slope) in self.derivatives.gradient(program, slot) {
                        if let Some(place) = places[var] {
                            residual[place] -= slope * c;
                        }
                    }
                }
                *image =
                    (residual.iter().zip(&steps)).fold(*image, |sum, (&r, &step)| sum + r * step);
            }
            // The steps were rounded outwards, so the test is against the true ones, rounded inwards.
            let is_inside = basis.iter().zip(&images).all(|(&(_, var), image)| {
                let side = self.natural.ranges[var];
                let (lo, hi) = (
                    Interval::point(side.lo()) - at[var],
                    Interval::point(side.hi()) - at[var],
                );
                !image.is_empty() && lo.hi() < image.lo() && image.hi() < hi.lo()
            });
            if is_inside {
                for (&(_, var), &image) in basis.iter().zip(&images) {
                    self.natural.ranges[var] = self.natural.ranges[var].intersect(at[var] + image);
                }
                return Some(());
            }
            steps = images;
        }
        None
    }
}
