"""What the functions of NumPy and `scipy.special` do to one expression."""

import sys
from collections.abc import Callable
from functools import partial
from typing import Any, NoReturn

import numpy as np

from ._expr import (
    FUNCTIONS,
    TRUTHS,
    Condition,
    Expr,
    Traced,
    apply,
    condition,
    expression,
    is_infinite,
    pi,
    where,
)
from ._refusal import refusal

Function = Callable[..., Any]


def _of(name: str) -> Function:
    return partial(apply, name)


def _formula(formula: Function) -> Function:
    """A function that is written with operators, in which no float is then rounded."""
    return lambda *values: formula(*map(expression, values))


def _arithmetic(numeric: Function, logical: Function) -> Function:
    """NumPy's arithmetic on two booleans gives a boolean."""

    def function(a: Any, b: Any) -> Any:
        is_logical = isinstance(a, TRUTHS) and isinstance(b, TRUTHS)
        return logical(a, b) if is_logical else numeric(a, b)

    return function


def _ambiguous(a: Any, b: Any) -> NoReturn:
    raise refusal(
        "a sum or difference of two conditions is logic to NumPy, but a count to Python. "
        "Write c | d, or 1.0*c + d."
    )


def _extreme(name: str, neutral: int, a: Any, b: Any) -> Expr:
    if is_infinite(a, neutral) or is_infinite(b, neutral):
        return expression(b if is_infinite(a, neutral) else a)
    return apply(name, a, b)


def _compare(relation: str, a: Any, b: Any) -> Condition:
    if relation != "==" and (is_infinite(a, -1) or is_infinite(b, 1)):
        # The other side must still be defined.
        return Condition(apply("mul", 0.0, b if is_infinite(a, -1) else a) - 1.0, relation)
    return Condition(apply("sub", a, b), relation)


def _and(a: Any, b: Any) -> Condition:
    a, b = condition(a), condition(b)
    return Condition(apply("and", a._violation(), b._violation()), "<=", (a, b))


def _or(a: Any, b: Any) -> Condition:
    return Condition(apply("or", condition(a)._violation(), condition(b)._violation()), "<=")


def _xor(a: Any, b: Any) -> Condition:
    return Condition(where(a, where(b, 1.0, -1.0), where(b, -1.0, 1.0)), "<=")


def _not(a: Any) -> Condition:
    return ~condition(a)


def _bitwise(logical: Function) -> Function:
    def function(*values: Any) -> Any:
        if not all(isinstance(value, TRUTHS) for value in values):
            raise refusal(
                "&, |, ^ and ~ take conditions. Put each comparison in brackets, "
                "as in (x > 0) & (y > 0), and write a power as x**2."
            )
        return logical(*values)

    return function


def _trunc(x: Any) -> Expr:
    return apply("sign", x) * apply("floor", apply("abs", x))


def _copysign(a: Any, b: Any) -> Expr:
    # A float may be -0.0 or infinite.
    is_negative = np.signbit(b) if isinstance(b, float | np.floating) else expression(b) < 0
    return where(is_negative, -apply("abs", a), apply("abs", a))


def _beta(a: Expr, b: Expr) -> Expr:
    """It is zero at the poles of the divisor, which the reflection formula removes."""
    top, total = apply("gamma", a) * apply("gamma", b), a + b
    reflected = top * apply("gamma", 1 - total) * apply("sin", pi * total) / pi
    return where(total > 0, top / apply("gamma", total), reflected)


_exp, _log, _floor = _of("exp"), _of("ln"), _of("floor")
_minimum, _maximum = partial(_extreme, "min", 1), partial(_extreme, "max", -1)
_radians = _formula(lambda x: x * (pi / 180))
_degrees = _formula(lambda x: x * (180 / pi))
_ndtr = _formula(lambda x: apply("erfc", -x / apply("sqrt", 2.0)) / 2)
_expit = _formula(lambda x: 1 / (1 + _exp(-x)))
_xlogy = _formula(lambda x, y: where(x == 0, 0.0, x * _log(y)))

_SAME = "sqrt cbrt exp log2 log10 sin cos tan sinh cosh tanh sign floor ceil"
FUNCTIONS.update(
    {name: _of(name) for name in _SAME.split()},
    add=_arithmetic(_of("add"), _ambiguous),
    subtract=_arithmetic(_of("sub"), _ambiguous),
    multiply=_arithmetic(_of("mul"), _and),
    divide=_of("div"),
    power=_of("pow"),
    float_power=_of("pow"),
    negative=_of("neg"),
    positive=expression,
    conjugate=lambda x: x if isinstance(x, Condition) else expression(x),
    reciprocal=_of("recip"),
    square=lambda x: apply("pow", x, 2.0),
    absolute=lambda x: condition(x) if isinstance(x, TRUTHS) else apply("abs", x),
    fabs=_of("abs"),
    log=_log,
    log1p=_formula(lambda x: _log(1 + x)),
    expm1=lambda x: _exp(x) - 1,
    exp2=lambda x: apply("pow", 2.0, x),
    logaddexp=lambda a, b: _log(_exp(a) + _exp(b)),
    arcsin=_of("asin"),
    arccos=_of("acos"),
    arctan=_of("atan"),
    arctan2=_of("atan2"),
    arcsinh=_of("asinh"),
    arccosh=_of("acosh"),
    arctanh=_of("atanh"),
    hypot=_formula(lambda a, b: apply("sqrt", a**2 + b**2)),
    radians=_radians,
    deg2rad=_radians,
    degrees=_degrees,
    rad2deg=_degrees,
    minimum=_arithmetic(_minimum, _and),
    maximum=_arithmetic(_maximum, _or),
    clip=lambda x, lo, hi: FUNCTIONS["minimum"](FUNCTIONS["maximum"](x, lo), hi),
    trunc=_trunc,
    # Halves go to the even neighbour.
    rint=_formula(lambda x: _floor(x / 2 + 0.25) + apply("ceil", x / 2 - 0.25)),
    floor_divide=_formula(lambda a, b: _floor(a / b)),
    remainder=_formula(lambda a, b: a - b * _floor(a / b)),
    fmod=_formula(lambda a, b: a - b * _trunc(a / b)),
    copysign=_copysign,
    heaviside=_formula(lambda x, at_zero: where(x < 0, 0.0, where(x > 0, 1.0, at_zero))),
    less=partial(_compare, "<"),
    less_equal=partial(_compare, "<="),
    greater=lambda a, b: _compare("<", b, a),
    greater_equal=lambda a, b: _compare("<=", b, a),
    equal=partial(_compare, "=="),
    not_equal=lambda a, b: ~_compare("==", a, b),
    logical_and=_and,
    logical_or=_or,
    logical_xor=_xor,
    logical_not=_not,
    bitwise_and=_bitwise(_and),
    bitwise_or=_bitwise(_or),
    bitwise_xor=_bitwise(_xor),
    invert=_bitwise(_not),
)

SPECIAL: dict[str, Function] = {
    "erf": _of("erf"),
    "erfc": _of("erfc"),
    "gamma": _of("gamma"),
    "gammaln": _of("lgamma"),
    "psi": _of("digamma"),
    "beta": _formula(_beta),
    "betaln": _formula(
        lambda a, b: apply("lgamma", a) + apply("lgamma", b) - apply("lgamma", a + b)
    ),
    "j0": _of("besselj0"),
    "j1": _of("besselj1"),
    "y0": _of("bessely0"),
    "y1": _of("bessely1"),
    "jv": _of("besselj"),
    "yv": _of("bessely"),
    "yn": _of("bessely"),
    "ndtr": _ndtr,
    "log_ndtr": lambda x: _log(_ndtr(x)),
    "expit": _expit,
    "log_expit": lambda x: _log(_expit(x)),
    "logit": _formula(lambda p: _log(p / (1 - p))),
    "xlogy": _xlogy,
    "exp10": lambda x: apply("pow", 10.0, x),
    **{name: FUNCTIONS[name] for name in ("cbrt", "exp2", "expm1", "log1p")},
}


def find(ufunc: np.ufunc) -> Function:
    """The scalar form of a ufunc. Its name is not enough, since anyone may make a `gamma`."""
    name = ufunc.__name__
    if name in FUNCTIONS and getattr(np, name, None) is ufunc:
        return FUNCTIONS[name]
    if name in SPECIAL and getattr(sys.modules.get("scipy.special"), name, None) is ufunc:
        return SPECIAL[name]
    if name in ("isnan", "isinf", "isfinite"):
        advice = "Leave the test out: a point at which an expression is undefined is no solution."
    elif name in ("fmin", "fmax"):
        advice = "Write np.minimum or np.maximum."
    else:
        advice = (
            "Write it with NumPy's elementary functions, or with these of scipy.special: "
            f"{', '.join(SPECIAL)}."
        )
    raise refusal(f"Boxwood cannot bound the function `{name}`. {advice}")


def _method(function: Function) -> Function:
    return lambda *values: function(*values)


# On a list or a plain array of objects, NumPy calls the method that has the function's name.
for _name, _function in FUNCTIONS.items():
    setattr(Traced, _name, _method(_function))
