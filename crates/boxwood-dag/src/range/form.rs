//! Range forms (Vu 2005, appendix A).

use std::sync::Arc;

use boxwood_interval::{Interval, Regularity};

use super::{Hessian, Slopes};
use crate::{Evaluator, Jacobian, Problem, Tape, VarId};

/// A way to enclose the range of a function `f` over a box `x` with midpoint `c`.
///
/// None is always the tightest. The overestimate of the natural form shrinks like the width of the
/// box, and that of the centred, mean value, mixed, Taylor and slope forms like its square.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RangeForm {
    /// Each operation replaced by its interval counterpart. Best on wide boxes.
    #[default]
    Natural,
    /// `f(c) + ∇f(x)·(x − c)`.
    Centred,
    /// The same, with each bound expanded about the centre that is best for it (Baumann 1988).
    MeanValue,
    /// The centred form with the `i`th derivative taken while later variables stay at `c`
    /// (Hansen 1968). Costs one gradient per variable.
    Mixed,
    /// `f(c) + ∇f(c)·(x − c) + ½ (x − c)ᵀ ∇²f(x) (x − c)`.
    Taylor,
    /// `f(c) + f[c, x]·(x − c)`, with [`Slopes`] in place of the gradient.
    Slope,
    /// The natural form with each variable in which `f` is monotonic held at the worst bound.
    /// Exact when `f` is monotonic in every variable that occurs more than once.
    Monotonic,
}

impl RangeForm {
    /// Every form.
    pub const ALL: &[Self] = &[
        Self::Natural,
        Self::Centred,
        Self::MeanValue,
        Self::Mixed,
        Self::Taylor,
        Self::Slope,
        Self::Monotonic,
    ];
}

/// Encloses constraints' residuals by any [`RangeForm`].
///
/// ```
/// use boxwood_dag::{Problem, RangeEvaluator, RangeForm};
///
/// let mut problem = Problem::new();
/// let x = problem.var("x", 0.0..=1.0)?;
/// problem.require((x * (x - 1.0)).equals(0.0));
///
/// // The true range is [-0.25, 0].
/// let mut ranges = RangeEvaluator::new(&problem);
/// assert!(ranges.range(RangeForm::Natural, 0, &problem.domain()).width() > 0.99);
/// assert!(ranges.range(RangeForm::Taylor, 0, &problem.domain()).width() < 0.26);
/// # Ok::<(), boxwood_dag::ModelError>(())
/// ```
#[derive(Clone, Debug)]
pub struct RangeEvaluator {
    tape: Arc<Tape>,
    /// Holds the whole box.
    whole: Evaluator,
    /// Holds `probe`.
    part: Evaluator,
    /// A part of the box: its centre, a corner, a face.
    probe: Vec<Interval>,
    jacobian: Jacobian,
    slopes: Slopes,
    hessian: Hessian,
}

impl RangeEvaluator {
    /// Scratch space for the problem.
    pub fn new(problem: &Problem) -> Self {
        Self {
            tape: Arc::clone(problem.tape()),
            whole: Evaluator::new(problem),
            part: Evaluator::new(problem),
            probe: problem.domain(),
            jacobian: Jacobian::new(problem),
            slopes: Slopes::new(problem),
            hessian: Hessian::new(problem),
        }
    }

    /// Encloses a constraint's residual at the points of the box where it is defined.
    ///
    /// Where a form does not apply, the natural form stands in. The others need the residual to be
    /// continuous on the box, and the Taylor form smooth; those with a centre need a bounded box.
    pub fn range(&mut self, form: RangeForm, row: usize, domain: &[Interval]) -> Interval {
        let natural = self.whole.evaluate_row(row, domain);
        let bounded = variables(&self.tape, row)
            .iter()
            .all(|var| domain[var.index()].is_bounded());
        let range = match form {
            RangeForm::Natural => natural,
            _ if natural.is_empty() || self.whole.regularity(row) < Regularity::Continuous => {
                natural
            }
            RangeForm::Monotonic => self.monotonic(row, domain),
            _ if !bounded => natural,
            RangeForm::Centred => self.centred(row, domain),
            RangeForm::MeanValue => self.mean_value(row, domain),
            RangeForm::Mixed => self.mixed(row, domain),
            RangeForm::Slope => self.slope(row, domain),
            RangeForm::Taylor if self.whole.regularity(row) < Regularity::Smooth => natural,
            RangeForm::Taylor => self.taylor(row, domain),
        };
        if range.is_empty() { natural } else { range }
    }

    /// Evaluates the row with each side narrowed by `choose`, which also gets the side's entry in
    /// the stored gradient.
    fn evaluate_at(
        &mut self,
        row: usize,
        domain: &[Interval],
        choose: impl Fn(Interval, Interval) -> Interval,
    ) -> Interval {
        for (var, &derivative) in variables(&self.tape, row)
            .iter()
            .zip(self.jacobian.row(row))
        {
            self.probe[var.index()] = choose(domain[var.index()], derivative);
        }
        self.part.evaluate_row(row, &self.probe)
    }

    fn evaluate_at_midpoint(&mut self, row: usize, domain: &[Interval]) -> Interval {
        self.evaluate_at(row, domain, |side, _| Interval::point(side.mid()))
    }

    /// `x − c` for each of the row's variables, where `c` is the probe.
    fn offsets(&self, row: usize, domain: &[Interval]) -> impl Iterator<Item = Interval> {
        variables(&self.tape, row)
            .iter()
            .map(|var| domain[var.index()] - self.probe[var.index()])
    }

    fn linear_part(&self, row: usize, domain: &[Interval], slopes: &[Interval]) -> Interval {
        self.offsets(row, domain)
            .zip(slopes)
            .map(|(offset, &slope)| slope * offset)
            .sum()
    }

    fn centred(&mut self, row: usize, domain: &[Interval]) -> Interval {
        self.jacobian.update_row(row, &self.whole);
        self.evaluate_at_midpoint(row, domain)
            + self.linear_part(row, domain, self.jacobian.row(row))
    }

    fn mean_value(&mut self, row: usize, domain: &[Interval]) -> Interval {
        self.jacobian.update_row(row, &self.whole);
        let [for_lo, for_hi] = [1.0, -1.0].map(|sign| {
            let centre = self.evaluate_at(row, domain, |side, slope| {
                baumann_centre(side, sign * slope)
            });
            centre + self.linear_part(row, domain, self.jacobian.row(row))
        });
        for_lo.intersect(for_hi)
    }

    fn mixed(&mut self, row: usize, domain: &[Interval]) -> Interval {
        let mut range = self.evaluate_at_midpoint(row, domain);
        for (position, var) in variables(&self.tape, row).iter().enumerate() {
            let side = domain[var.index()];
            let centre = std::mem::replace(&mut self.probe[var.index()], side);
            self.part.evaluate_row(row, &self.probe);
            range += self.jacobian.update_row(row, &self.part)[position] * (side - centre);
        }
        range
    }

    fn slope(&mut self, row: usize, domain: &[Interval]) -> Interval {
        let centre = self.evaluate_at_midpoint(row, domain);
        self.slopes.update_row(row, &self.part, &self.whole);
        centre + self.linear_part(row, domain, self.slopes.row(row))
    }

    fn taylor(&mut self, row: usize, domain: &[Interval]) -> Interval {
        let centre = self.evaluate_at_midpoint(row, domain);
        self.jacobian.update_row(row, &self.part);
        self.hessian.update_row(row, &self.whole);
        let mut range = centre + self.linear_part(row, domain, self.jacobian.row(row));
        // Each mixed term is taken once, doubled, and squares are evaluated as squares.
        let offsets = || {
            variables(&self.tape, row)
                .iter()
                .copied()
                .zip(self.offsets(row, domain))
        };
        for (i, by_i) in offsets() {
            range += 0.5 * self.hessian.get(i, i) * by_i.sqr();
            for (j, by_j) in offsets().take_while(|&(j, _)| j < i) {
                range += self.hessian.get(i, j) * (by_i * by_j);
            }
        }
        range
    }

    fn monotonic(&mut self, row: usize, domain: &[Interval]) -> Interval {
        self.jacobian.update_row(row, &self.whole);
        let least = self.evaluate_at(row, domain, lowest_face);
        let greatest = self.evaluate_at(row, domain, |side, slope| lowest_face(side, -slope));
        Interval::new(least.lo(), greatest.hi())
    }
}

fn variables(tape: &Tape, row: usize) -> &[VarId] {
    tape.rows()[row].variables()
}

/// The part of a side on which a function with these slopes comes lowest.
fn lowest_face(side: Interval, slope: Interval) -> Interval {
    if slope.lo() >= 0.0 && side.lo().is_finite() {
        Interval::point(side.lo())
    } else if slope.hi() <= 0.0 && side.hi().is_finite() {
        Interval::point(side.hi())
    } else {
        side
    }
}

/// The centre that gives the mean value form its greatest lower bound. Any member would be sound.
fn baumann_centre(side: Interval, slope: Interval) -> Interval {
    let face = lowest_face(side, slope);
    let balanced = (slope.hi() * side.lo() - slope.lo() * side.hi()) / (slope.hi() - slope.lo());
    Interval::point(if face.contains(balanced) {
        balanced
    } else {
        face.mid()
    })
}
