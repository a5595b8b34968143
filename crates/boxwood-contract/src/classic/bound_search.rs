//! The search for the outermost slice of a side that a test cannot refute (Vu 2005, 3.2.2.3).

use boxwood_interval::Interval;

use crate::halves::halves;
use crate::{Infeasible, Stop};

/// A test that refutes only very thin pieces would otherwise be asked about billions of them.
const MOST_PROBES: usize = 400;

/// One end of a side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    Lower,
    Upper,
}

impl End {
    pub(crate) const BOTH: [Self; 2] = [Self::Lower, Self::Upper];

    /// The bound at this end.
    pub(crate) fn of(self, side: Interval) -> f64 {
        match self {
            Self::Lower => side.lo(),
            Self::Upper => side.hi(),
        }
    }

    /// The side, or its mirror image, so that this end is the lower one.
    pub(crate) fn orient(self, side: Interval) -> Interval {
        match self {
            Self::Lower => side,
            Self::Upper => -side,
        }
    }
}

/// How thin a slice is: the φ of box⟨φ⟩ consistency.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grain {
    absolute: f64,
    relative: f64,
}

impl Grain {
    /// Slices of this width, or of this share of their magnitude if that is more.
    pub(crate) fn fixed(precision: f64) -> Self {
        Self {
            absolute: precision.max(f64::MIN_POSITIVE),
            relative: precision.max(f64::EPSILON),
        }
    }

    /// Slices of this share of the side, or [fixed](Self::fixed) ones if it is unbounded.
    pub(crate) fn share_of(side: Interval, share: f64) -> Self {
        match share * side.width() {
            width if width.is_finite() => Self {
                absolute: width.max(f64::MIN_POSITIVE),
                relative: f64::EPSILON,
            },
            _ => Self::fixed(share),
        }
    }

    /// The slice at one end of a piece. At an infinite end it is what lies beyond the doubles.
    pub(crate) fn edge(self, piece: Interval, end: End) -> Interval {
        let piece = end.orient(piece);
        let reach = piece.lo() + self.absolute.max(self.relative * piece.lo().abs());
        // `max` also replaces the NaN of ∞ − ∞.
        let slice = Interval::new(piece.lo(), reach.max(f64::MIN).min(piece.hi()));
        end.orient(slice)
    }

    /// Whether the piece is no wider than a slice.
    pub(crate) fn covers(self, piece: Interval) -> bool {
        self.edge(piece, End::Lower) == piece
    }
}

/// What a test makes of a piece that it cannot refute. Each holds all the piece's solutions.
pub(crate) enum Finding {
    /// The search ends at this interval's outer bound.
    Final(Interval),
    /// The search goes on in this interval's halves.
    Open(Interval),
}

/// Depth-first bisection, outer half first.
#[derive(Clone, Debug, Default)]
pub(crate) struct BoundSearch {
    pieces: Vec<Interval>,
    pub(crate) stop: Stop,
}

impl BoundSearch {
    /// Moves one end of the side inward, past all that `probe` refutes.
    pub(crate) fn push(
        &mut self,
        side: Interval,
        end: End,
        mut probe: impl FnMut(Interval) -> Result<Finding, Infeasible>,
    ) -> Result<Interval, Infeasible> {
        self.pieces.clear();
        self.pieces.push(side);
        let mut probes = 0;
        // All that lies beyond the piece in hand is refuted, so the search may end at any time.
        let outermost = loop {
            let piece = self.pieces.pop().ok_or(Infeasible)?;
            probes += 1;
            if probes > MOST_PROBES || self.stop.is_requested() {
                break piece;
            }
            match probe(piece) {
                Err(Infeasible) => {}
                Ok(Finding::Final(piece)) => break piece,
                Ok(Finding::Open(piece)) => match (halves(piece), end) {
                    (Some([inner, outer]), End::Upper) | (Some([outer, inner]), End::Lower) => {
                        self.pieces.extend([inner, outer]);
                    }
                    (None, _) => break piece,
                },
            }
        };
        // The other end stays. Monfroy's `pushleft` is printed as returning the piece itself,
        // which would lose the solutions further in.
        let (outermost, side) = (end.orient(outermost), end.orient(side));
        Ok(end.orient(Interval::new(outermost.lo(), side.hi())))
    }
}
