"""SymPy's expressions keep their meaning, or are refused."""

from fractions import Fraction
from typing import Any

import numpy as np
import pytest
import sympy as sy

import boxwood as bw
from boxwood import _sympy

x, y = sy.symbols("x y")

EXPRESSIONS = [
    function(x)
    for function in _sympy._OPERATIONS
    if issubclass(function, sy.Function) and 1 in function.nargs and function is not sy.Piecewise
]
EXPRESSIONS += [
    x ** sy.Rational(1, 3),
    x**-2 / 3 + sy.Float("0.1", 30) + 2**x + sy.sqrt(2) * sy.pi + sy.E + sy.EulerGamma,
    sy.sign(x) * sy.cbrt(abs(x)),
    sy.Min(x, 1, x**2) + sy.Max(x, 0) + sy.Mod(x, -0.7) + sy.log(x**2, 3) + sy.atan2(x, -1),
    sy.besselj(2, x) + sy.bessely(1, x**2) + sy.polygamma(0, x) + sy.polygamma(1, x),
    sy.Piecewise((sy.log(x), x > 0), (5, sy.Eq(x, -0.5) | (x < -3))),
    sy.Piecewise((1, sy.Ne(x, 1.5) & ~(x <= 0)), (2, True)),
]


@pytest.mark.parametrize("expression", EXPRESSIONS, ids=str)
def test_values_agree_with_sympy(expression: Any) -> None:
    for point in (-1.5, -0.5, 0.25, 1.5):
        expected = expression.subs(x, sy.Rational(point)).evalf(20)
        boxes = bw.roots(y - expression, {x: (point, point), y: (None, None)}).boxes
        if expected.is_real:
            assert len(boxes) > 0
            np.testing.assert_allclose(boxes[:, 1], float(expected), 1e-9, 1e-9)
        else:
            assert len(boxes) == 0


def test_equations_matrices_relations_and_objectives() -> None:
    bounds = {y: (-sy.oo, sy.pi), x: (-2, sy.Rational(5, 2))}
    for equations in (
        [sy.Eq(x**2 + y**2, 5), y - 2 * x],
        sy.Matrix([x**2 + y**2 - 5, y - 2 * x]),
        sy.Eq(sy.Matrix([x**2 + y**2, y]), sy.Matrix([5, 2 * x])),
        sy.Eq(x**2 + y**2, 5) & sy.Eq(y, 2 * x),
    ):
        result = bw.roots(equations, bounds, constraints=x > 0)
        assert result.variables == ("y", "x") and result.x == pytest.approx(np.array([[2, 1]]))
    best = bw.maximize(x * y, bounds, constraints=[sy.Eq(x**2 + 4 * y**2, 4)])
    assert best.lower <= 1 <= best.upper and best.success
    assert 2 in bw.region(x**2 + y**2 <= 1, bounds, project=x).volume


def test_pythons_equality_is_not_taken_for_an_equation() -> None:
    with pytest.raises(TypeError, match=r"write Eq\(a, b\)"):
        bw.roots([x**2 == 1], {x: (-2, 2)})
    assert len(bw.roots([x**2 - 1, sy.Eq(x, x)], {x: (-2, 2)}).x) == 2
    assert len(bw.roots([x**2 - 1, sy.Eq(x, x + 1)], {x: (-2, 2)}).boxes) == 0


def test_rationals_are_exact() -> None:
    ((lo, hi),) = bw.roots(x - sy.Rational(1, 10), {"x": (0, 1)}).solutions[0]
    assert Fraction(lo) < Fraction(1, 10) < Fraction(hi)


def test_assumptions_are_kept() -> None:
    p, n = sy.Symbol("p", positive=True), sy.Symbol("n", integer=True, nonpositive=True)
    # SymPy has turned this into p^3 - p, which has three roots.
    assert bw.roots(abs(p) ** 3 - p, {p: (-5, 5)}).x.tolist() == [[1]]
    assert bw.region(n**2 < 5, {n: (-9, 9)}).boxes.mean(axis=2).max() <= 0
    even = sy.Symbol("k", even=True)
    with pytest.raises(ValueError, match="keep `k` even"):
        bw.roots(even - 1, {even: (0, 5)})
    with pytest.raises(ValueError, match="`p` has no bounds"):
        bw.roots(p - 1, {"p": (-5, 5)})


def test_extended_and_negated_assumptions_are_kept() -> None:
    for assumption, expected in [
        ({"extended_positive": True}, [1]),
        ({"extended_nonpositive": True}, [-1, 0]),
        ({"negative": False}, [0, 1]),
        ({"zero": False}, [-1, 1]),
    ]:
        p = sy.Symbol("p", **assumption)
        roots = bw.roots(p**3 - p, {p: (-5, 5)}, integrality=True).x
        assert sorted(roots.ravel()) == expected


def test_a_piecewise_of_conditions_must_hold() -> None:
    cases = sy.Piecewise((x < 1, x > 0), (x < -1, True))
    assert bw.roots([4 * x**2 - 1, cases], {x: (-5, 5)}).x.tolist() == [[0.5]]


def test_a_guard_comes_first_however_sympy_sorts_it() -> None:
    either = (x**3 + 2 * x <= 0) | (sy.log(x) <= 1)
    assert either.args[0].has(sy.log)
    assert bw.roots(sy.Poly(x + 1), {x: (-5, 5)}, constraints=either).x.tolist() == [[-1]]


def test_lambdified_functions_work() -> None:
    function = sy.lambdify([x], sy.Piecewise((sy.erf(x), x > 0), (x, True)) - sy.Rational(1, 2))
    assert bw.roots(function, (-3, 3)).x == pytest.approx(np.array([[0.4769362762]]))


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        (sy.LambertW(x), "`LambertW`.*rewrite.*besselj"),
        (sy.Function("sin")(x), "`sin`"),
        (sy.Integral(x, x), r"\.doit\(\)"),
        (x + sy.I, "reals"),
        (abs(x + sy.root(-8, 3)), "reals"),
        (sy.polygamma(2, x), "orders 0 and 1"),
        (sy.besselj(sy.S.Half, x), "order of a Bessel function"),
        (x + y, "`y` has no bounds"),
    ],
)
def test_what_is_lacking_is_named(expression: Any, message: str) -> None:
    with pytest.raises((bw.TracingError, ValueError), match=message):
        bw.roots(expression, {x: (0, 1)})
