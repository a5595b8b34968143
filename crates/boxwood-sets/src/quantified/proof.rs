//! Proves that a guess serves the points `z` of a box, but for those in a smaller box.
//!
//! Without equations, the hidden variables take one value, and the inequalities are tested there.
//!
//! With equations `f(z, h) = 0`, as many hidden variables range over a box `H` within their
//! domains. Let `f` be continuous, and `C` be any matrix. Wherever `h ↦ h − C f(z, h)` maps `H`
//! into itself, it has a fixed point by Brouwer's theorem. This is the parametric existence proof
//! of Ishii, Goldsztejn and Jermann (2012), but with affine forms in place of derivatives. They
//! are tighter, and they tell for which `z` the proof succeeds.
//!
//! The fixed point is a zero if `C` is regular. The image is enclosed with a radius of at least
//! `|I − C B| r`, where `B` holds the slopes of the forms and `r` the radii of `H`. So an enclosure
//! strictly inside `H` makes the spectral radius of `I − C B` less than one, and `C` regular.

use boxwood_interval::Interval;
use nalgebra::DMatrix;
use smallvec::{SmallVec, smallvec};

use super::cases::Work;
use super::guess::{Candidate, Solved};
use super::tableau::Indices;
use crate::sides::{Sides, join, length, meet, share};

/// How often `H` is widened to fit its image.
const ATTEMPTS: usize = 3;

/// For each point that it serves, some rows hold at a value of the hidden variables in this box.
#[derive(Clone)]
pub(super) struct Proof {
    pub(super) rows: Indices,
    pub(super) hidden: Sides,
}

/// A proof, and a box that holds the points that it does not serve, unless it serves all.
pub(super) type Proved = (Proof, Option<Sides>);

/// `values` are the sides of the universal variables.
pub(super) fn prove(work: &mut Work, values: &[Interval], candidate: &Candidate) -> Option<Proved> {
    let group = work.group;
    let given = work.bounds.len() + values.len();
    let parts = work
        .bounds
        .iter()
        .chain(values)
        .chain(&candidate.guess.hidden);
    let mut sides: Sides = parts.copied().collect();
    let mut unserved = None;
    let system = match &candidate.solved[..] {
        [] => None,
        solved => Some(System::enclose(work, solved, &mut sides, &mut unserved)?),
    };
    let is_solved = |row: usize| candidate.solved.iter().any(|solved| solved.row == row);
    for &row in candidate.rows.iter().filter(|&&row| !is_solved(row)) {
        let row = &group.rows[row];
        let Some(mut violators) = work.tools.violators(row, &sides) else {
            continue;
        };
        let reduced = (system.as_ref().filter(|_| !row.is_equation)).and_then(|system| {
            system.reduced(Form::new(work, row, &sides, &system.centre)?, &sides)
        });
        let remains = reduced.is_none_or(|form| {
            (form.may_reach(Interval::NON_NEGATIVE, &sides[..given]))
                .is_some_and(|part| meet(&mut violators, &part))
        });
        if remains {
            join(&mut unserved, &violators[..given]);
        }
    }
    let proof = Proof {
        rows: candidate.rows.clone(),
        hidden: Sides::from_slice(&sides[given..]),
    };
    Some((proof, unserved))
}

/// A function lies in `offset + Σ slope · (value − centre)` throughout a box.
#[derive(Clone)]
struct Form {
    offset: Interval,
    slopes: Sides,
}

/// A form in the projected and universal columns alone, whose slopes are doubles.
struct Bound<'a> {
    offset: Interval,
    slopes: SmallVec<[f64; 6]>,
    centre: &'a [f64],
}

impl Form {
    fn zero(columns: usize) -> Self {
        Self {
            offset: Interval::ZERO,
            slopes: smallvec![Interval::ZERO; columns],
        }
    }

    /// A residual's form, if it is continuous throughout the box.
    fn new(
        work: &mut Work,
        row: &super::group::Row,
        sides: &[Interval],
        centre: &[f64],
    ) -> Option<Self> {
        let mut form = Self::zero(sides.len());
        for (term, &column) in work.tools.linearise(row, sides)?.iter().zip(&row.columns) {
            form.slopes[column] = Interval::point(term.slope);
            form.offset +=
                term.offset + (Interval::point(centre[column]) - term.centre) * term.slope;
        }
        form.offset.is_bounded().then_some(form)
    }

    fn subtract(&mut self, weight: f64, other: &Self) {
        self.offset -= other.offset * weight;
        for (slope, &other) in self.slopes.iter_mut().zip(&other.slopes) {
            if other != Interval::ZERO {
                *slope -= other * weight;
            }
        }
    }

    /// Lets the hidden columns take any value in the box. `None` if anything is not finite.
    fn bound<'a>(&self, given: usize, sides: &[Interval], centre: &'a [f64]) -> Option<Bound<'a>> {
        let (mut offset, mut slopes) = (self.offset, SmallVec::new());
        for (column, &slope) in self.slopes.iter().enumerate() {
            let kept = if column < given { slope.mid() } else { 0.0 };
            if slope != Interval::point(kept) {
                offset += (slope - kept) * (sides[column] - centre[column]);
            }
            slopes.push(kept);
        }
        (offset.is_bounded()).then_some(Bound {
            offset,
            slopes,
            centre,
        })
    }
}

impl Bound<'_> {
    fn term(&self, column: usize, sides: &[Interval]) -> Interval {
        (sides[column] - self.centre[column]) * self.slopes[column]
    }

    fn range(&self, sides: &[Interval]) -> Interval {
        (0..sides.len()).fold(self.offset, |sum, column| sum + self.term(column, sides))
    }

    /// Encloses the points of the box at which the enclosure of the function meets the target.
    fn may_reach(&self, target: Interval, sides: &[Interval]) -> Option<Sides> {
        let (mut before, mut total) = (Sides::new(), self.offset);
        for column in 0..sides.len() {
            before.push(total);
            total += self.term(column, sides);
        }
        if !total.intersects(target) {
            return None;
        }
        let (mut part, mut rest) = (Sides::from_slice(sides), target);
        for column in (0..sides.len())
            .rev()
            .filter(|&column| self.slopes[column] != 0.0)
        {
            let allowed = (rest - before[column]) / self.slopes[column] + self.centre[column];
            rest -= self.term(column, sides);
            if !meet(&mut part[column..], &[allowed]) {
                return None;
            }
        }
        Some(part)
    }
}

/// The equations on one box, multiplied by `C`.
struct System {
    given: usize,
    centre: SmallVec<[f64; 6]>,
    /// Each with the column along which its slope is about one.
    equations: SmallVec<[(usize, Form); 2]>,
}

impl System {
    /// Chooses `H` and finds the points that it does not serve. `sides` then encloses the zeros
    /// of the others.
    fn enclose(
        work: &mut Work,
        solved: &[Solved],
        sides: &mut Sides,
        unserved: &mut Option<Sides>,
    ) -> Option<Self> {
        let (group, mut best) = (work.group, None);
        let mut images: Sides = solved.iter().map(|solved| solved.range).collect();
        let (mut trial, mut least) = (sides.clone(), f64::INFINITY);
        for _ in 0..ATTEMPTS {
            for (solved, image) in solved.iter().zip(&images) {
                let margin = 0.15 * length(*image) + 1e-14 * image.mag() + 1e-100;
                trial[solved.column] = image
                    .inflate(margin)
                    .intersect(group.columns[solved.column].inner);
            }
            let Some(system) = Self::new(work, solved, &trial) else {
                break;
            };
            let Some(escaping) = system.map(&trial, &mut images) else {
                break;
            };
            let left = (escaping.as_ref()).map_or(-1.0, |part| share(part, &trial));
            let mut fits = true;
            let mut zeros = trial.clone();
            for (solved, image) in solved.iter().zip(&images) {
                let side = trial[solved.column];
                fits &= image
                    .intersect(group.columns[solved.column].inner)
                    .is_subset_of(side);
                zeros[solved.column] = image.intersect(side);
            }
            if left < least && !zeros.iter().any(|side| side.is_empty()) {
                (least, *unserved, *sides, best) = (left, escaping, zeros, Some(system));
            }
            if fits {
                break;
            }
        }
        best
    }

    fn new(work: &mut Work, solved: &[Solved], sides: &Sides) -> Option<Self> {
        let group = work.group;
        if !sides.iter().all(|side| side.is_bounded()) {
            return None;
        }
        let centre: SmallVec<_> = sides.iter().map(|side| side.mid()).collect();
        let forms = solved
            .iter()
            .map(|solved| Form::new(work, &group.rows[solved.row], sides, &centre));
        let forms: SmallVec<[Form; 2]> = forms.collect::<Option<_>>()?;
        let slope = |row: usize, column: usize| forms[row].slopes[solved[column].column].lo();
        let inverse = DMatrix::from_fn(solved.len(), solved.len(), slope).try_inverse()?;
        if !inverse.iter().all(|entry| entry.is_finite()) {
            return None;
        }
        let combine = |(position, solved): (usize, &Solved)| {
            let mut sum = Form::zero(sides.len());
            (forms.iter().enumerate())
                .for_each(|(row, form)| sum.subtract(-inverse[(position, row)], form));
            (solved.column, sum)
        };
        Some(Self {
            given: group.hidden().start,
            equations: solved.iter().enumerate().map(combine).collect(),
            centre,
        })
    }

    /// Encloses the image of each side of `H`, and the points at which one is not strictly inside it.
    fn map(&self, sides: &Sides, images: &mut [Interval]) -> Option<Option<Sides>> {
        let (given, mut escaping) = (&sides[..self.given], None);
        for ((column, equation), image) in self.equations.iter().zip(images) {
            let mut form = Form::zero(sides.len());
            (form.offset, form.slopes[*column]) =
                (Interval::point(self.centre[*column]), Interval::ONE);
            form.subtract(1.0, equation);
            let bound = form.bound(self.given, sides, &self.centre)?;
            *image = bound.range(given);
            let below = Interval::new(f64::NEG_INFINITY, sides[*column].lo());
            let above = Interval::new(sides[*column].hi(), f64::INFINITY);
            for part in [below, above]
                .into_iter()
                .filter_map(|beyond| bound.may_reach(beyond, given))
            {
                join(&mut escaping, &part);
            }
        }
        Some(escaping)
    }

    /// Bounds a residual at the zeros of the equations, where adding multiples of them changes nothing.
    fn reduced(&self, mut form: Form, sides: &[Interval]) -> Option<Bound<'_>> {
        for (column, equation) in &self.equations {
            form.subtract(form.slopes[*column].mid(), equation);
        }
        form.bound(self.given, sides, &self.centre)
    }
}
