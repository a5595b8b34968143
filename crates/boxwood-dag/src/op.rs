//! The tape's operations.

use boxwood_interval::{Binary, Interval, Regularity, Scale, Unary, reverse};

use crate::VarId;

/// A node's position on the tape. The variables take the first slots, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Slot(u32);

impl Slot {
    /// The slot at this position.
    #[inline]
    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    /// The position.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl From<VarId> for Slot {
    #[inline]
    fn from(var: VarId) -> Self {
        Self::new(var.index())
    }
}

/// What a slot computes from earlier slots.
///
/// Every slot is defined at every solution, so an empty range anywhere rules a box out. New
/// functions arrive as variants of [`Unary`] and [`Binary`], not of this type.
#[derive(Clone, Debug)]
pub enum Op {
    /// The variable with the slot's own index.
    Var,
    /// A linear combination. With no terms it is a constant.
    Sum(Sum),
    /// A product. Longer products are chains, which share their common beginnings.
    Mul(Slot, Slot),
    /// An integer power.
    Powi(Slot, i32),
    /// A function of one argument.
    Unary(Unary, Slot),
    /// A function of two arguments.
    Binary(Binary, Slot, Slot),
    /// The second operand where the first is at most zero, else the third.
    Chi(Slot, Slot, Slot),
}

/// A constant plus multiples of slots.
#[derive(Clone, Debug)]
pub struct Sum {
    pub(crate) constant: Interval,
    pub(crate) terms: Box<[Term]>,
}

impl Sum {
    /// An enclosure of the constant.
    #[inline]
    pub fn constant(&self) -> Interval {
        self.constant
    }

    /// The multiples.
    #[inline]
    pub fn terms(&self) -> &[Term] {
        &self.terms
    }
}

/// A constant multiple of a slot.
#[derive(Clone, Debug)]
pub struct Term {
    slot: Slot,
    coefficient: Interval,
    shortcut: Shortcut,
}

#[derive(Clone, Debug)]
enum Shortcut {
    Plus,
    Minus,
    Scale(Scale),
    None,
}

impl Term {
    pub(crate) fn new(coefficient: Interval, slot: Slot) -> Self {
        let shortcut = match coefficient {
            c if c == Interval::ONE => Shortcut::Plus,
            c if c == -Interval::ONE => Shortcut::Minus,
            c => Scale::new(c).map_or(Shortcut::None, Shortcut::Scale),
        };
        Self {
            slot,
            coefficient,
            shortcut,
        }
    }

    /// The slot that is multiplied.
    #[inline]
    pub fn slot(&self) -> Slot {
        self.slot
    }

    /// An enclosure of the coefficient. It may hold zero.
    #[inline]
    pub fn coefficient(&self) -> Interval {
        self.coefficient
    }

    /// The coefficient times `x`.
    #[inline(always)]
    pub fn apply(&self, x: Interval) -> Interval {
        match &self.shortcut {
            Shortcut::Plus => x,
            Shortcut::Minus => -x,
            Shortcut::Scale(scale) => scale.apply(x),
            Shortcut::None => self.coefficient * x,
        }
    }

    /// The points of `x` whose multiple may lie in `y`.
    #[inline(always)]
    pub fn reverse(&self, y: Interval, x: Interval) -> Interval {
        match &self.shortcut {
            Shortcut::Plus => x.intersect(y),
            Shortcut::Minus => x.intersect(-y),
            Shortcut::Scale(scale) => x.intersect(scale.unapply(y)),
            Shortcut::None => reverse::mul(y, self.coefficient, x),
        }
    }
}

impl Op {
    /// The slots that the operation reads.
    pub fn operands(&self) -> impl Iterator<Item = Slot> + '_ {
        let (terms, few): (&[Term], _) = match *self {
            Self::Var => (&[], [None; 3]),
            Self::Sum(ref sum) => (sum.terms(), [None; 3]),
            Self::Powi(a, _) | Self::Unary(_, a) => (&[], [Some(a), None, None]),
            Self::Mul(a, b) | Self::Binary(_, a, b) => (&[], [Some(a), Some(b), None]),
            Self::Chi(c, a, b) => (&[], [Some(c), Some(a), Some(b)]),
        };
        terms
            .iter()
            .map(Term::slot)
            .chain(few.into_iter().flatten())
    }

    /// The rough cost of one evaluation, in interval additions.
    pub fn cost(&self) -> u64 {
        match self {
            Self::Var => 0,
            Self::Sum(sum) => sum.terms.len() as u64,
            Self::Mul(..) | Self::Powi(_, 2) | Self::Chi(..) => 2,
            Self::Powi(..) => 6,
            Self::Binary(Binary::Div | Binary::Min | Binary::Max, ..) => 4,
            Self::Unary(function, _) => function.cost(),
            Self::Binary(..) => 60,
        }
    }

    /// Encloses the operation's values, given a range for each slot. A variable may be anything.
    #[inline(always)]
    pub fn evaluate(&self, ranges: &[Interval]) -> Interval {
        let range = |slot: Slot| ranges[slot.index()];
        match *self {
            Self::Var => Interval::ENTIRE,
            Self::Sum(ref sum) => sum.terms.iter().fold(sum.constant, |total, term| {
                total + term.apply(range(term.slot))
            }),
            Self::Mul(a, b) => range(a) * range(b),
            Self::Powi(a, 2) => range(a).sqr(),
            Self::Powi(a, exponent) => range(a).powi(exponent),
            Self::Unary(function, a) => function.eval(range(a)),
            Self::Binary(function, a, b) => function.eval(range(a), range(b)),
            Self::Chi(c, ..) if range(c).is_empty() => Interval::EMPTY,
            Self::Chi(c, a, b) => chosen(range(c), a, b).map_or(range(a).hull(range(b)), range),
        }
    }

    /// What is proved of the operation alone while its operands stay within their ranges.
    pub fn regularity(&self, ranges: &[Interval]) -> Regularity {
        let range = |slot: Slot| ranges[slot.index()];
        match *self {
            Self::Sum(ref sum) if sum.constant.is_empty() => Regularity::Unknown,
            Self::Powi(a, ..0) if range(a).contains(0.0) => Regularity::Unknown,
            Self::Var | Self::Sum(_) | Self::Mul(..) | Self::Powi(..) => Regularity::Smooth,
            Self::Unary(function, a) => function.regularity(range(a)),
            Self::Binary(function, a, b) => function.regularity(range(a), range(b)),
            Self::Chi(c, a, b) => {
                chosen(range(c), a, b).map_or(Regularity::Defined, |_| Regularity::Smooth)
            }
        }
    }
}

/// The branch that a conditional takes throughout the condition's range, if there is one.
#[inline]
pub(crate) fn chosen(condition: Interval, then: Slot, otherwise: Slot) -> Option<Slot> {
    if condition.hi() <= 0.0 {
        Some(then)
    } else {
        (condition.lo() > 0.0).then_some(otherwise)
    }
}
