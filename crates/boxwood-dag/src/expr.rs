//! Expressions as the user wrote them.

use std::fmt;
use std::sync::Arc;

use boxwood_interval::{Binary, Interval, Unary};

use crate::{Constant, Var};

/// A real expression. Cloning shares it.
///
/// Operations on constants are carried out at once where they are proved to be defined. Nothing
/// else is simplified here, and nothing anywhere changes where an expression is defined.
#[derive(Clone)]
pub struct Expr(Arc<Node>);

struct Node {
    kind: ExprKind,
    /// The operation that gave a constant, unless that is a known fraction or double.
    origin: Option<Box<ExprKind>>,
    total: bool,
    /// Whether some variable occurs.
    varies: bool,
}

/// The outermost operation of an [`Expr`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum ExprKind {
    /// A variable.
    Var(Var),
    /// A constant.
    Const(Constant),
    /// A sum.
    Sum(Vec<Expr>),
    /// A product. Negation is a product with −1.
    Product(Vec<Expr>),
    /// An integer power, which accepts negative bases.
    Powi(Expr, i32),
    /// A function of one argument.
    Unary(Unary, Expr),
    /// A function of two arguments.
    Binary(Binary, [Expr; 2]),
    /// The second operand where the first is at most zero, else the third.
    Chi([Expr; 3]),
}

impl ExprKind {
    /// The operands, in order.
    pub fn operands(&self) -> &[Expr] {
        match self {
            Self::Var(_) | Self::Const(_) => &[],
            Self::Sum(operands) | Self::Product(operands) => operands,
            Self::Powi(operand, _) | Self::Unary(_, operand) => std::slice::from_ref(operand),
            Self::Binary(_, operands) => operands,
            Self::Chi(operands) => operands,
        }
    }

    /// Whether the operation itself accepts any operands.
    pub(crate) fn is_total(&self) -> bool {
        match self {
            Self::Const(constant) => !constant.enclosure().is_empty(),
            Self::Powi(_, exponent) => *exponent >= 0,
            Self::Unary(function, _) => function.is_total(),
            Self::Binary(function, _) => function.is_total(),
            _ => true,
        }
    }
}

impl Expr {
    pub(crate) fn new(kind: ExprKind) -> Self {
        let total = kind.is_total() && kind.operands().iter().all(Self::is_total);
        Self::of(kind, total)
    }

    /// An expression whose operands the caller has confined to the operation's domain.
    pub(crate) fn confined(kind: ExprKind) -> Self {
        Self::of(kind, true)
    }

    fn of(kind: ExprKind, total: bool) -> Self {
        let varies = matches!(kind, ExprKind::Var(_)) || kind.operands().iter().any(|e| e.0.varies);
        Self(Arc::new(Node {
            kind,
            origin: None,
            total,
            varies,
        }))
    }

    /// The value of an operation on constants.
    fn folded(value: Constant, origin: impl FnOnce() -> ExprKind) -> Self {
        let is_known = value.as_multiple().2.is_none() || value.enclosure().is_point();
        let kind = ExprKind::Const(value);
        Self(Arc::new(Node {
            origin: (!is_known).then(|| Box::new(origin())),
            total: kind.is_total(),
            varies: false,
            kind,
        }))
    }

    /// Whether the expression is known to be defined everywhere.
    pub fn is_total(&self) -> bool {
        self.0.total
    }

    /// The outermost operation.
    pub fn kind(&self) -> &ExprKind {
        &self.0.kind
    }

    /// As [`kind`](Self::kind), but a constant that is no known fraction gives the operation that it
    /// came from. That shows `k + 1` or `sqrt(2)` to be one number wherever it is written.
    pub fn unfolded(&self) -> &ExprKind {
        self.0.origin.as_deref().unwrap_or(&self.0.kind)
    }

    /// A number that this expression shares with its clones and with no other live expression.
    ///
    /// It lets a walk visit each shared subexpression once.
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }

    /// The expression's value, if it is a constant.
    pub fn as_constant(&self) -> Option<Constant> {
        match self.kind() {
            ExprKind::Const(constant) if self.is_total() => Some(*constant),
            _ => None,
        }
    }

    /// The sum of any number of terms.
    pub fn sum(terms: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self::fold(terms, Constant::ZERO, |a, b| a + b, ExprKind::Sum)
    }

    /// The product of any number of factors.
    pub fn product(factors: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self::fold(factors, Constant::ONE, |a, b| a * b, ExprKind::Product)
    }

    fn fold(
        operands: impl IntoIterator<Item = impl Into<Self>>,
        neutral: Constant,
        combine: fn(Constant, Constant) -> Constant,
        kind: fn(Vec<Self>) -> ExprKind,
    ) -> Self {
        let operands: Vec<Self> = operands.into_iter().map(Into::into).collect();
        if operands
            .iter()
            .all(|operand| operand.as_constant().is_some())
        {
            let constants = operands.iter().filter_map(Self::as_constant);
            return Self::folded(constants.fold(neutral, combine), || kind(operands));
        }
        Self::new(kind(operands))
    }

    /// An integer power. The base may be negative, and `0⁰` is 1.
    #[must_use]
    pub fn powi(&self, exponent: i32) -> Self {
        match self.as_constant().and_then(|base| base.powi(exponent)) {
            Some(value) => Self::folded(value, || ExprKind::Powi(self.clone(), exponent)),
            None if exponent == 1 => self.clone(),
            None => Self::new(ExprKind::Powi(self.clone(), exponent)),
        }
    }

    /// A power. The base may be negative only if the exponent is a constant integer.
    #[must_use]
    pub fn pow(&self, exponent: impl Into<Self>) -> Self {
        let exponent = exponent.into();
        let constant = exponent.as_constant();
        if let Some(integer) = constant.and_then(|c| i32::try_from(c.as_integer()?).ok()) {
            return self.powi(integer);
        }
        if constant == Some(0.5.into()) {
            return self.sqrt();
        }
        // A constant that is not proved to be defined, such as `sqrt(sin(π))`, is not folded.
        let signed = constant.map_or(!exponent.0.varies, |c| c.may_be_integer());
        Self::binary(
            if signed {
                Binary::PowSigned
            } else {
                Binary::Pow
            },
            self,
            exponent,
        )
    }

    /// Applies a function of one argument.
    #[must_use]
    pub fn unary(&self, function: Unary) -> Self {
        match self.as_constant().and_then(|x| x.unary(function)) {
            Some(value) => Self::folded(value, || ExprKind::Unary(function, self.clone())),
            None => Self::new(ExprKind::Unary(function, self.clone())),
        }
    }

    /// Applies a function of two arguments.
    pub fn binary(function: Binary, a: impl Into<Self>, b: impl Into<Self>) -> Self {
        let (a, b) = (a.into(), b.into());
        let constants = (a.as_constant(), b.as_constant());
        // A quotient with a constant becomes a coefficient, unless the reciprocal would overflow.
        let moderate = |c: Constant| c.enclosure().mig() > 1e-290 && c.enclosure().mag() < 1e290;
        if function == Binary::Div && constants.1.map_or(constants.0.is_some(), moderate) {
            return a * b.unary(Unary::Recip);
        }
        match constants
            .0
            .zip(constants.1)
            .and_then(|(a, b)| a.binary(function, b))
        {
            Some(value) => Self::folded(value, || ExprKind::Binary(function, [a, b])),
            None => Self::new(ExprKind::Binary(function, [a, b])),
        }
    }
}

impl From<Var> for Expr {
    fn from(var: Var) -> Self {
        Self::new(ExprKind::Var(var))
    }
}

impl From<Constant> for Expr {
    fn from(constant: Constant) -> Self {
        Self::new(ExprKind::Const(constant))
    }
}

impl From<f64> for Expr {
    /// The double's own value; [`Constant::decimal`] gives an exact decimal.
    fn from(value: f64) -> Self {
        Constant::from(value).into()
    }
}

impl From<Interval> for Expr {
    /// An [unknown fixed value](Constant::unknown).
    fn from(enclosure: Interval) -> Self {
        Constant::unknown(enclosure).into()
    }
}

impl From<&Expr> for Expr {
    fn from(expr: &Expr) -> Self {
        expr.clone()
    }
}

impl fmt::Debug for Expr {
    // Printing the operands would recurse, and would repeat each shared one.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.kind() {
            leaf @ (ExprKind::Var(_) | ExprKind::Const(_)) => leaf.fmt(f),
            kind => write!(f, "Expr({} operands)", kind.operands().len()),
        }
    }
}

impl Node {
    fn release_into(&mut self, orphans: &mut Vec<Expr>) {
        let kind = std::mem::replace(&mut self.kind, ExprKind::Sum(Vec::new()));
        let kind = self.origin.take().map_or(kind, |origin| *origin);
        let nested = kind
            .operands()
            .iter()
            .filter(|e| !e.unfolded().operands().is_empty());
        orphans.extend(nested.cloned());
    }
}

impl Drop for Node {
    // A sum written term by term is as deep as it is long, so dropping must not recurse.
    fn drop(&mut self) {
        let mut orphans = Vec::new();
        self.release_into(&mut orphans);
        while let Some(Expr(orphan)) = orphans.pop() {
            if let Some(mut node) = Arc::into_inner(orphan) {
                node.release_into(&mut orphans);
            }
        }
    }
}
