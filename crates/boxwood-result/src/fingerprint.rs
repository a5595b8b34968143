//! A fingerprint of what a problem means.
//!
//! Each residual is evaluated in the integers modulo a prime, with a pseudo-random value for each
//! variable and each function. So it does not matter how sums and products are grouped or ordered,
//! in the text or by the parser. Stored results depend on every detail here: change none.

use std::collections::{BTreeSet, HashMap};

use boxwood_dag::{Constant, Constraint, ExprKind, Objective, Problem, Relation, operands_first};
use boxwood_interval::Interval;

use crate::Quantifiers;

const PRIME: u64 = (1 << 61) - 1;

/// Sixteen hexadecimal digits that change with the meaning of a problem, but not with its spelling.
pub fn fingerprint(problem: &Problem) -> String {
    of_question(problem, None)
}

/// Under quantifiers, the order of the constraints counts, since witnesses refer to it. So does a
/// repeated constraint, which is two outliers.
pub(crate) fn of_question(problem: &Problem, quantifiers: Option<&Quantifiers>) -> String {
    let mut values: HashMap<usize, u64> = HashMap::new();
    // A term that cancels still counts if it may be undefined, or is not quite known.
    let mut traces = BTreeSet::new();
    let mut unknowns: HashMap<Constant, u64> = HashMap::new();
    for expr in operands_first(
        problem
            .constraints()
            .iter()
            .map(|constraint| constraint.residual()),
    ) {
        let operands = expr
            .kind()
            .operands()
            .iter()
            .map(|operand| values[&operand.address()]);
        let (value, is_total) = match *expr.kind() {
            ExprKind::Var(var) => (hash("var", [var.id().index() as u64]), true),
            ExprKind::Const(constant) => {
                let x = constant.enclosure();
                if rough(x.lo()) != rough(x.hi()) && !is_sharp(x) {
                    unknowns.insert(
                        if x.mid() < 0.0 { -constant } else { constant },
                        number(x.abs()),
                    );
                }
                (number(x), !x.is_empty())
            }
            ExprKind::Sum(_) => (operands.fold(0, |sum, term| (sum + term) % PRIME), true),
            ExprKind::Product(_) => (operands.fold(1, times), true),
            ExprKind::Powi(_, exponent @ 0..) => {
                (power(operands.sum(), exponent.unsigned_abs()), true)
            }
            ExprKind::Powi(_, exponent) => (
                hash("powi", operands.chain([exponent.unsigned_abs().into()])),
                false,
            ),
            ExprKind::Unary(function, _) => (hash(function.name(), operands), function.is_total()),
            ExprKind::Binary(function, _) => (hash(function.name(), operands), function.is_total()),
            ExprKind::Chi(_) => (hash("chi", operands), true),
            _ => (hash("other", operands), false),
        };
        values.insert(expr.address(), value);
        traces.extend((!is_total).then_some(value));
    }

    let constraints = problem.constraints().iter().map(|constraint| {
        let value = values[&constraint.residual().address()];
        match constraint.relation() {
            Relation::Equal => hash("=", [value.min(negative(value))]),
            Relation::AtMost => hash("<=", [value]),
            Relation::Below => hash("<", [value]),
        }
    });
    let variables = problem.variables().iter().map(|variable| {
        let (domain, outer, inner) = (
            variable.domain(),
            variable.domain().outer(),
            variable.domain().inner(),
        );
        // Each bound lies between its outer and its inner double. Close bounds may have no inner one.
        let inner = if inner.is_empty() { outer } else { inner };
        let ends = [[outer.lo(), inner.lo()], [outer.hi(), inner.hi()]].map(|[outer, inner]| {
            if outer.is_finite() {
                number(Interval::point(outer).hull(Interval::point(inner)))
            } else {
                hash("inf", [])
            }
        });
        hash(
            variable.name(),
            ends.into_iter()
                .chain([domain.is_integer().into(), domain.inner().is_empty().into()]),
        )
    });
    let parts = [
        hash("variables", variables),
        hash("constraints", constraints.clone().collect::<BTreeSet<_>>()),
        hash("traces", traces),
        unknowns
            .values()
            .fold(0, |sum, &value| (sum + hash("unknown", [value])) % PRIME),
    ];
    let mut whole = hash("problem", parts);
    if let Some(quantifiers) = quantifiers {
        let names = |names: &[String]| hash("names", names.iter().map(|name| hash(name, [])));
        let question = [
            whole,
            hash("order", constraints),
            names(quantifiers.projected()),
            names(quantifiers.universal()),
            quantifiers.outlier_count() as u64,
        ];
        whole = hash("question", question);
    }
    format!("{whole:016x}")
}

/// The like for an objective, by way of the constraint that its cost is at most zero.
pub fn of_objective(problem: &Problem, objective: &Objective) -> String {
    // Alone, it is told from the constraints. With them, it shows which unknown constants they share.
    let parts = [problem.without_constraints(), problem.clone()].map(|mut part| {
        part.require(Constraint::new(objective.cost(), Relation::AtMost));
        hash(&fingerprint(&part), [])
    });
    format!("{:016x}", hash("objective", parts))
}

/// Whether this is the tightest enclosure of a number, which no release can improve on.
fn is_sharp(x: Interval) -> bool {
    x.hi() <= x.lo().next_up()
}

/// A constant's value. Integers and negation keep their meaning, since `a - b` is `a + -1 * b`.
fn number(x: Interval) -> u64 {
    if x.is_empty() {
        hash("undefined", [])
    } else if x.lo() < 0.0 && x.hi() <= 0.0 {
        negative(number(-x))
    } else if x.is_point() && x.lo().fract() == 0.0 && x.lo() < 1e15 {
        x.lo() as u64
    } else if is_sharp(x) {
        hash(
            "sharp",
            [x.lo(), x.hi()].map(|bound| (bound + 0.0).to_bits()),
        )
    } else {
        hash("rough", [x.lo(), x.hi()].map(rough))
    }
}

/// The nearest number of 40 bits, which a slightly different enclosure of `sin(1)` would share.
fn rough(x: f64) -> u64 {
    ((x + 0.0).to_bits() + (1 << 12)) >> 13
}

fn negative(a: u64) -> u64 {
    (PRIME - a) % PRIME
}

fn times(a: u64, b: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(PRIME)) as u64
}

fn power(base: u64, exponent: u32) -> u64 {
    let bits = (0..u32::BITS - exponent.leading_zeros()).rev();
    bits.fold(1, |x, bit| {
        times(times(x, x), if exponent >> bit & 1 == 1 { base } else { 1 })
    })
}

/// Chains the finaliser of SplitMix64. The standard library's hashes may change between releases.
fn hash(label: &str, words: impl IntoIterator<Item = u64>) -> u64 {
    let label = [label.len() as u64]
        .into_iter()
        .chain(label.bytes().map(u64::from));
    let mixed = label.chain(words).fold(0, |state: u64, word| {
        let z = (state ^ word).wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ (z >> 31)
    });
    mixed % PRIME
}

#[cfg(test)]
mod tests {
    fn of(variables: &str, constraints: &str) -> String {
        let text = format!(
            "Constants a in [1, 2]; b in [1, 2]; Variables {variables} Constraints {constraints} end"
        );
        super::fingerprint(boxwood_lang::parse(&text).unwrap().problem())
    }

    const XY: &str = "x in [0, 1]; y in [0.1, 2];";

    #[test]
    fn spelling_and_order_do_not_count() {
        let plain = of(XY, "x^2 + y = 1; x <= 0.1*y;");
        assert_eq!(
            plain,
            of(
                "x in [0.0,1e0];\r\ny in [1/10,2]; // c\n",
                "y*.10 >= x; 1 - y = x*x;"
            )
        );
    }

    #[test]
    fn every_change_of_meaning_counts() {
        let constraints = [
            "x = y;",
            "x <= y;",
            "x < y;",
            "x >= y;",
            "x = -y;",
            "x = y + 0/x;",
            "x = y; x <= 1;",
            "x = y + 1e-300;",
            "x = 0.1*y;",
            "x = 0.1000000000000001*y;",
            "x = sin(y);",
            "x = cos(y);",
            "x = y^2;",
            "x = y^-2;",
            "x = sin(1)*y;",
            "x = sin(1.000001)*y;",
            "a*x = a*y;",
            "a*x = b*y;",
            "x = y^x;",
            "x = x^y;",
        ];
        let variables = [
            "x in [0, 2]; y in [0.1, 2];",
            "x in [0, 1]; y in [0.1000000000000001, 2];",
            "y in [0.1, 2]; x in [0, 1];",
            "x in [0, oo]; y in [0.1, 2];",
            "x in [0, 1]; y in [0.1, 0.1];",
            "x in [0, 1]; y in [0.1, 2]; z;",
        ];
        let all = constraints
            .iter()
            .map(|c| of(XY, c))
            .chain(variables.iter().map(|v| of(v, "x = y;")));
        assert_eq!(
            all.collect::<std::collections::BTreeSet<_>>().len(),
            constraints.len() + variables.len()
        );
    }

    /// If this fails, users can no longer resume the results that they have.
    #[test]
    fn it_is_the_same_in_every_release() {
        let constraints = "sqrt(x) + exp(x) + ln(y) + sin(x)*cos(y) - tan(x)/y = pi + sin(1) + a; \
            asin(x) + acos(x) + atan(x) + sinh(x) + cosh(x) + tanh(x) + asinh(x) + acosh(y) + atanh(x) <= 1/3; \
            abs(x) + sign(x) + floor(y) + ceil(y) + min(x, y) + max(x, y) + atan2(x, y) < x^y + y^-2 + chi(x, y, 2);";
        assert_eq!(of(XY, constraints), "1479464689d4df1a");
        let branches = "chi(x, sqrt(x) + ln(x) + tan(x) + asin(x), acosh(y) + atanh(y) + 1/y) = 0; \
            diff(sqrt(x) + exp(x) + ln(x) + sin(x) + cos(x) + tan(x) + asin(x) + acos(x) + atan(x), x) = 0; \
            diff(sinh(x) + cosh(x) + tanh(x) + asinh(x) + acosh(x) + atanh(x) + abs(x) + floor(x), x) = 0;";
        assert_eq!(of(XY, branches), "0c54433106e3d874");
        let handbook = "log2(x) + log10(x) + cbrt(x) + cot(x) + sec(x) + csc(x) + erf(x) + erfc(x) = 0; \
            gamma(x) + lgamma(x) + digamma(x) + trigamma(x) + besselj(0, x) + bessely(5, x) = 0;";
        assert_eq!(of(XY, handbook), "1e3415b4d63c2dc3");
    }
}
