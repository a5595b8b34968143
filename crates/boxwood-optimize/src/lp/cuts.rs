//! Linear inequalities that hold on the graph of one operation.

use boxwood_interval::{Binary, Interval, Regularity};

use crate::model::{Bend, Curve, Shape};

/// At every point of interest, a combination of slots lies in `range`, for some choice of the
/// coefficients within their intervals. The first term is that of the slot whose graph it bounds.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cut {
    terms: [(usize, Interval); 3],
    count: usize,
    pub(super) range: Interval,
}

impl Cut {
    pub(super) fn range_of(slot: usize, range: Interval) -> Self {
        Self {
            terms: [(slot, Interval::ONE); 3],
            count: 1,
            range,
        }
    }

    /// `slot + Σ terms` is at least `bound` if `sign` is positive, and else at most `bound`.
    fn new(slot: usize, others: &[(usize, Interval)], sign: f64, bound: Interval) -> Option<Self> {
        let range = if sign > 0.0 {
            Interval::new(bound.lo(), f64::INFINITY)
        } else {
            Interval::new(f64::NEG_INFINITY, bound.hi())
        };
        let mut cut = Self::range_of(slot, range);
        cut.terms[1..=others.len()].copy_from_slice(others);
        cut.count += others.len();
        let is_usable = |x: Interval| !x.is_empty() && x.is_bounded();
        (is_usable(bound) && others.iter().all(|term| is_usable(term.1))).then_some(cut)
    }

    pub(super) fn terms(&self) -> &[(usize, Interval)] {
        &self.terms[..self.count]
    }

    fn is_violated(&self, values: &[f64]) -> bool {
        let value: f64 = (self.terms().iter())
            .map(|&(a, c)| c.mid() * values[a])
            .sum();
        !self.range.contains(value)
    }
}

/// What is known of one nonlinear slot on the box at hand.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Atom {
    /// A bit for each of its finitely many cuts that was handed out.
    given: u8,
    bend: Option<Bend>,
}

impl Atom {
    /// Whether more tangents would lift the slot in the direction of `sign`.
    pub(super) fn has_tangents(&self, sign: f64) -> bool {
        self.bend
            == Some(if sign > 0.0 {
                Bend::Convex
            } else {
                Bend::Concave
            })
    }

    /// Makes the cut with this number unless it was made before.
    fn once(&mut self, number: u8, cut: impl FnOnce() -> Option<Cut>) -> Option<Cut> {
        let is_new = self.given & (1 << number) == 0;
        self.given |= 1 << number;
        if is_new { cut() } else { None }
    }
}

/// Finds cuts that a point of the relaxation violates.
pub(super) struct Separator<'a> {
    pub(super) ranges: &'a [Interval],
    /// Each slot's value at the point.
    pub(super) values: &'a [f64],
    /// Each slot's value at the best feasible point, if there is one.
    pub(super) best: &'a [f64],
    /// Whether to draw tangents at the point, of which there is no end.
    pub(super) tangents: bool,
}

impl Separator<'_> {
    /// A slot that is within `slack` of its graph needs no cut.
    pub(super) fn separate(
        &self,
        slot: usize,
        shape: Shape,
        slack: f64,
        atom: &mut Atom,
    ) -> Option<Cut> {
        match shape {
            Shape::Product(a, b) => self.mccormick(slot, a, b, atom),
            Shape::Binary(Binary::Div, a, b) => self.mccormick(a, slot, b, atom),
            Shape::Binary(function @ (Binary::Min | Binary::Max), a, b) => {
                let sign = if function == Binary::Max { 1.0 } else { -1.0 };
                self.extremum(slot, [a, b], sign, atom)
            }
            Shape::Curve(curve, a) => self.curve(slot, curve, a, slack, atom),
            _ => None,
        }
    }

    /// The most violated of the four inequalities `±(a - α)(b - β) ≥ 0`, for `w = a·b`.
    pub(super) fn mccormick(&self, w: usize, a: usize, b: usize, atom: &mut Atom) -> Option<Cut> {
        let (x, y, values) = (self.ranges[a], self.ranges[b], self.values);
        let corners = [
            (x.lo(), y.lo(), 1.0),
            (x.hi(), y.hi(), 1.0),
            (x.lo(), y.hi(), -1.0),
            (x.hi(), y.lo(), -1.0),
        ];
        let (mut worst, mut most) = (None, 0.0);
        for (number, (alpha, beta, sign)) in corners.into_iter().enumerate() {
            let excess = sign * (beta * values[a] + alpha * values[b] - alpha * beta - values[w]);
            if excess > most && excess.is_finite() && atom.given & (1 << number) == 0 {
                (worst, most) = (Some(number), excess);
            }
        }
        let (alpha, beta, sign) = corners[worst?];
        let (alpha, beta) = (Interval::point(alpha), Interval::point(beta));
        atom.once(worst? as u8, || {
            Cut::new(w, &[(a, -beta), (b, -alpha)], sign, -(alpha * beta))
        })
    }

    /// A maximum is at least each operand, and exceeds it by no more than their ranges allow.
    fn extremum(&self, w: usize, pair: [usize; 2], sign: f64, atom: &mut Atom) -> Option<Cut> {
        (0..4).find_map(|number: u8| {
            let (a, b) = (
                pair[usize::from(number % 2)],
                pair[usize::from(1 - number % 2)],
            );
            let (sign, bound) = match number {
                0 | 1 => (sign, Interval::ZERO),
                _ => (
                    -sign,
                    (self.ranges[b] - self.ranges[a]).hull(Interval::ZERO),
                ),
            };
            let cut = Cut::new(w, &[(a, -Interval::ONE)], sign, bound)?;
            (cut.is_violated(self.values)).then(|| atom.once(number, || Some(cut)))?
        })
    }

    fn curve(&self, w: usize, curve: Curve, a: usize, slack: f64, atom: &mut Atom) -> Option<Cut> {
        let x = self.ranges[a];
        if x.is_point() {
            return None;
        }
        // At an end of its domain a curve may have no value or no slope.
        let margin = (1e-9 * x.width()).min(1e-9);
        let at = self.values[a].min(x.hi() - margin).max(x.lo() + margin);
        let shortfall = curve.approx(at) - self.values[w];
        if shortfall.is_nan() || shortfall.abs() <= slack {
            return None;
        }
        let sign = shortfall.signum();
        // The slot's own range may be narrower than the curve's, so it cannot serve here.
        let image = || curve.eval(x);
        let bend = *atom.bend.get_or_insert_with(|| match curve {
            Curve::Unary(_) => curve.bend(x, image()),
            _ => curve.bend(x, Interval::ENTIRE),
        });
        let violated = |cut: Option<Cut>| cut.filter(|cut| cut.is_violated(self.values));
        if atom.has_tangents(sign) {
            let tangent = |at: f64| {
                let at = Interval::point(at).intersect(x);
                let y = curve.eval(at);
                let slope = curve.slope(at, y);
                let is_smooth =
                    !matches!(curve, Curve::Unary(f) if f.regularity(at) < Regularity::Smooth);
                Cut::new(w, &[(a, -slope)], sign, y - slope * at).filter(|_| is_smooth)
            };
            // The tangents at the minimiser of a convex problem are all that its bound needs.
            let best = self.best.get(a).filter(|_| atom.given & 1 == 0);
            if let Some(cut) = violated(best.and_then(|&best| tangent(best))) {
                return atom.once(0, || Some(cut));
            }
            return (atom.once(1, || tangent(at)))
                .or_else(|| self.tangents.then(|| tangent(at))?);
        }
        let first = if sign > 0.0 { 2 } else { 5 };
        let chord = atom.once(first, || match bend {
            Bend::Unknown => {
                let band = curve.band(x).filter(|band| band.slope != 0.0)?;
                Cut::new(w, &[(a, Interval::point(-band.slope))], sign, band.offset)
            }
            _ => secant(w, curve, a, x, sign),
        });
        if chord.is_some() || bend != Bend::Unknown {
            return chord;
        }
        // From either end, the curve cannot leave faster than its steepest slope.
        let is_upper_end = at > x.mid();
        atom.once(first + 1 + u8::from(is_upper_end), || {
            let is_continuous = match curve {
                Curve::Unary(function) => function.regularity(x) >= Regularity::Continuous,
                _ => x.lo() > 0.0 || matches!(curve, Curve::Powi(1..)),
            };
            let slopes = curve.slope(x, image());
            let end = Interval::point(if is_upper_end { x.hi() } else { x.lo() });
            let slope = Interval::point(if is_upper_end == (sign > 0.0) {
                slopes.hi()
            } else {
                slopes.lo()
            });
            Cut::new(w, &[(a, -slope)], sign, curve.eval(end) - slope * end)
                .filter(|_| is_continuous)
        })
    }
}

/// A concave curve less any line is least at an end, and a convex one is greatest there.
fn secant(w: usize, curve: Curve, a: usize, x: Interval, sign: f64) -> Option<Cut> {
    let ends = [x.lo(), x.hi()].map(Interval::point);
    let [from, to] = ends.map(|end| match curve {
        // Its limit takes the place of a value.
        Curve::Entropy if end == Interval::ZERO => Interval::ZERO,
        _ => curve.eval(end),
    });
    let slope = Interval::point((to.mid() - from.mid()) / (x.hi() - x.lo()));
    let offsets = (from - slope * ends[0]).hull(to - slope * ends[1]);
    Cut::new(w, &[(a, -slope)], sign, offsets)
}
