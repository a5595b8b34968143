"""A traced function means what it means to NumPy, or is refused."""

import copy
import functools
import math
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
import pytest
import scipy.optimize
import scipy.special as sp

import boxwood as bw
from boxwood import _functions

Function = Callable[..., Any]
A = np.array([[1.0, -2.0, 0.0], [0.5, 3.0, 1.0], [2.0, 0.0, -1.0]])
GENERIC = np.random.default_rng(1).uniform(-3, 3, (4, 3)).tolist()
# Where kinks, jumps and ties lie.
SPECIAL = [[0.0, 1.0, 1.0], [0.5, -1.5, 2.5], [-2.0, 2.0, -0.5]]


def enclose(function: Function, point: list[float]) -> Any:
    """Bounds on the values at a point, from the whole way through the solver. None if undefined."""
    model = bw.Model()
    values = np.ravel(bw.array(function(model.array("x", len(point), point, point))))
    model.require(model.array("y", len(values)) == values)
    boxes = model.solve(threads=1).boxes[:, len(point) :]
    return (boxes[..., 0].min(axis=0), boxes[..., 1].max(axis=0)) if len(boxes) else None


def assert_agrees(function: Function, point: list[float]) -> None:
    with np.errstate(all="ignore"):
        expected = np.ravel(np.asarray(function(np.array(point)), dtype=float))
    bounds = enclose(function, point)
    if np.isfinite(expected).all():
        assert bounds is not None, point
        for bound in bounds:
            np.testing.assert_allclose(bound, expected, 1e-9, 1e-9, err_msg=str(point))
    else:
        assert bounds is None, point


UFUNCS = [getattr(np, name) for name in _functions.FUNCTIONS if name != "clip"]
UFUNCS += [getattr(sp, name) for name in _functions.SPECIAL]


@pytest.mark.parametrize("ufunc", UFUNCS, ids=lambda ufunc: ufunc.__name__)
def test_every_ufunc_agrees_with_the_original(ufunc: np.ufunc) -> None:
    def function(x: Any) -> Any:
        if ufunc.__name__ in ("jv", "yv", "yn"):
            return ufunc(np.array([-3, 0, 2]), x[0])
        if ufunc.__name__.endswith("power"):
            return ufunc(abs(x[0]), x[1]), ufunc(x[0], [3.0, -2.0])[1]
        is_logical = ufunc.__name__.startswith(("bitwise", "invert"))
        return ufunc(*(x > 0 if is_logical else x)[: ufunc.nin])

    for point in [*GENERIC, [0.25, 0.25], [0.5, 2.0], [2.5, -0.5], [1.5, 0.5]]:
        assert_agrees(function, point)


def filled(x: Any) -> Any:
    out = np.zeros_like(x, shape=5)
    out[1:-1] = x
    out[0] += x[2]
    out *= 2
    np.add.at(out, [1, 1], x[:2])
    return np.cos(out)


def overwritten(x: Any) -> Any:
    first, y = x[0], copy.deepcopy(x)
    first += 1
    x[1] = 7
    x /= 2
    return x + y + first


def smooth_step(x: Any) -> Any:
    return np.piecewise(x, [x < 0, x < -1], [lambda t: -t, 5.0, lambda t: np.sqrt(t)])


@pytest.mark.parametrize(
    "function",
    [
        lambda x: np.where(x > 0, x < 1, x > -1),
        lambda x: np.select([x > 0], [x < 1], False),
        lambda x: np.clip(x > 0, False, True),
        lambda x: abs(x > 0),
        lambda x: abs(x[0] > 0),
        lambda x: np.prod(x > 0),
        lambda x: (x[0] > 0).sum(),
        lambda x: np.multiply(x > 0, x > 1, dtype=float),
        lambda x: np.zeros_like(x > 0) | (x > 1),
        lambda x: np.full_like(x > 0, 2.5),
        lambda x: np.piecewise(x, np.stack([x < 0, x > 1]), [1.0, 2.0]),
        lambda x: np.piecewise(x, [True, False, True], [lambda t: t > 1, False]),
        lambda x: np.sum(x, where=x > 0) + np.max(x, where=x < 0, initial=-9),
        lambda x: np.copysign(x, -0.0),
        lambda x: divmod(x[0], 2),
        lambda x: sp.beta(x[0], x[1]),
    ],
)
def test_conditions_and_numbers_keep_their_kind(function: Function) -> None:
    """To `roots`, a condition must hold but a number must vanish, which is the opposite."""
    point = [0.5, -1.5, 2.5]
    assert_agrees(function, point)
    is_logical = np.asarray(function(np.array(point))).dtype == bool
    for value in np.ravel(bw.array(function(bw.Model().array("x", 3)))):
        assert isinstance(value, bw.Condition) == is_logical


@pytest.mark.parametrize(
    "function",
    [
        lambda x: np.piecewise(x, [x < 0], [lambda t: t - t.mean(), 0]),
        lambda x: (x > 0).astype(np.uint8) - 1,
    ],
)
def test_what_numpy_would_compute_otherwise_is_refused(function: Function) -> None:
    with pytest.raises(bw.TracingError):
        bw.roots(function, [(-1, 1)] * 2)


IDIOMS: list[Function] = [
    filled,
    overwritten,
    smooth_step,
    scipy.optimize.rosen,
    lambda x: [x @ A @ x, np.dot(x, x), x.dot(A[0]), sum(x), x.sum(), np.prod(x), x.mean()],
    lambda x: np.concatenate([A @ x, x @ A, np.cross(x, A[1]), np.cumsum(x), np.diff(x)]),
    lambda x: np.sum(np.outer(x, x) * A, axis=0) + np.sum(np.outer(x, x)) + np.trace(np.diag(x)),
    lambda x: np.sin(np.hstack([x, 1.0, np.roll(x, 1)])),
    lambda x: np.sin(np.array([x[0], x[1] * 2])) + np.exp([x[0], x[2]]) + np.abs([x[1], x[2]]),
    lambda x: np.maximum(bw.array([x[0], 1.0]), 0) if x.dtype == object else [max(x[0], 0), 1],
    lambda x: [np.max(x), x.min(), np.ptp(x), np.var(x), np.std(x), np.average(x, weights=A[1])],
    lambda x: [np.linalg.norm(x, order) for order in (None, 1, 2, 3, np.inf, -np.inf)],
    lambda x: np.linalg.norm(A * x, axis=1) + np.linalg.norm(A - x),
    lambda x: np.linalg.solve(A + np.diag(x) / 10, x) + np.linalg.det(A * x + 1),
    lambda x: np.linalg.inv(A + np.diag(x) / 10),
    lambda x: np.einsum("i,ij,j->", x, A, x),
    lambda x: np.polyval([1, -2, 3], x) + np.polyval(x, 2.0) + np.polynomial.Polynomial([1, 2])(x),
    lambda x: np.where(x > 0, np.log(x), x),
    lambda x: np.where(x >= 1, 1, 2) + np.where(x == 1, 4, 8) + np.where(x != 1, 16, 32),
    lambda x: np.where(x, 1, 2) + np.where([True, False, True], x, -x),
    lambda x: np.where((x > 0) & (np.log(x) < 0.5), 1, 2),
    lambda x: np.where((x <= 0) | (np.log(x) < 0.5), 1, 2),
    lambda x: np.where(~(x < 1), 1, 2) + np.where((x < 1) ^ (x > 0), 4, 8),
    lambda x: np.where(x[0] > -1, x[1], np.nan),
    lambda x: np.select([x < 0, x < 2], [-x, x**2], 9),
    lambda x: (x > 0) * x + (x[0] <= 0) * 3 + (x > 1).astype(float) + 1.0 * (x < 1) * (x > 0),
    lambda x: [np.sum(x > 0), sum(x > 0), np.any(x > 2), np.all(x > -1), (x > 0).mean()],
    lambda x: [np.any(x[0]), np.all(x[:1]), np.sum((x > 0) * (x < 2)), np.max(x > 1)],
    lambda x: np.clip(x, -1, 1) + x.clip(0) + np.clip(x[0], None, 1) + np.clip(x, 0, np.inf),
    lambda x: np.minimum(x, [1, np.inf, 0]) + (x <= np.inf),
    lambda x: np.sign(x) + (x + 0.1) // 2 + (x + 0.1) % -1.5 + math.floor(x[1]),
    lambda x: np.round(x * 1.01, 1) + np.round(x + 0.1) + round(x[0] - 0.1),
    lambda x: np.interp(x, [-2, 0, 0.5, 2], [1, -1, 4, 0]) + np.interp(x, [0, 1], [0, 1], -5, 5),
    lambda x: np.sinc(x) + np.heaviside(x, 0.5) + sp.xlogy(abs(x), abs(x)),
    lambda x: np.linspace(x[0], x[1], 4) + np.linspace(0, x[2], 4, endpoint=False),
    lambda x: np.divide(1, x, out=np.ones_like(x), where=x != 0),
    lambda x: x.astype(float) + x.real + x.conj() + x.T + x[0].real + np.atleast_1d(x[0]),
    lambda x: np.vectorize(lambda t: t**2 + 1)(x) + np.apply_along_axis(np.sum, 0, A * x),
    lambda x: x[0] + [1, 2] + np.float64(2) * x[1] + np.float32(0.1) * x[2] + np.arange(2),
    lambda x: x**2.0 + x ** np.arange(3) + 2**x + abs(x) ** 0.5,
    lambda x: x ** (1 / 3),
    lambda x: x[0] * (2 if np.isscalar(x[0]) else 3) + np.ndim(x[0]),
    lambda x: np.multiply.outer(x, x) + np.maximum.accumulate(x) + np.add.reduceat(x, [0, 1, 1]),
]


@pytest.mark.parametrize("function", IDIOMS, ids=lambda one: f"line{one.__code__.co_firstlineno}")
def test_idioms_agree_with_numpy(function: Function) -> None:
    for point in GENERIC + SPECIAL:
        assert_agrees(function, point)


def into_floats(x: Any) -> Any:
    out = np.zeros(2)
    out[0] = x[0]
    return out


def added_to_floats(x: Any) -> Any:
    out = np.zeros(2)
    out += x
    return out


def guarded(x: Any) -> Any:
    try:
        return math.log(x[0])
    except Exception:
        return 1e10


REFUSED: list[tuple[Function, str]] = [
    (lambda x: math.sin(x[0]), "np.sin"),
    (lambda x: float(x[0]), r"float\(x\)"),
    (lambda x: int(x[0]), "np.trunc"),
    (lambda x: x[0] if x[0] > 0 else -x[0], "np.where"),
    (lambda x: 1 if x[0] else 2, "np.where"),
    (lambda x: 1 if x[0] == 0 else 2, "np.where"),
    (lambda x: max(x[0], 0), "np.maximum"),
    (lambda x: np.max([x[0], x[1]]), "boxwood.array"),
    (lambda x: 0 < x[0] < 1, r"\(a < x\) & \(x < b\)"),
    (lambda x: x[0] > 0 & x[1], "brackets"),
    (lambda x: x[0] ^ 2, r"x\*\*2"),
    (lambda x: (x[0] > 0) + (x[1] > 0), "two conditions"),
    (lambda x: (x > 0) @ (x < 1), "two conditions"),
    (lambda x: np.diff(x > 0), "two conditions"),
    (lambda x: x[0] in (0, 1), "np.where"),
    (lambda x: x[0] in {0, 1}, "member of a set"),
    (lambda x: functools.cache(np.sin)(x[0]), "cached"),
    (lambda x: np.sort(x), "branch"),
    (lambda x: np.argmax(x), "branch"),
    (lambda x: np.count_nonzero(x), "branch"),
    (lambda x: np.asarray(x, dtype=float), "boxwood.array"),
    (lambda x: x.astype(int), "np.trunc"),
    (lambda x: np.sum(x, dtype=int), "np.trunc"),
    (into_floats, "np.zeros_like"),
    (added_to_floats, "np.zeros_like"),
    (guarded, "caught this error"),
    (lambda x: np.nan_to_num(x * np.log(x)), "np.where"),
    (lambda x: np.nansum(np.log(x)), "np.where"),
    (lambda x: np.isnan(x), "Leave the test out"),
    (lambda x: np.fmax(x, 0), "np.maximum"),
    (lambda x: sp.zeta(x, 2), "zeta.*erf, erfc"),
    (lambda x: x * 1j, "real and imaginary"),
    (lambda x: x + np.nan, "not a real number"),
    (lambda x: np.where(x > 0, x, np.inf), "state a constraint"),
    (lambda x: x - np.ma.array([1, 2], mask=[0, 1]), "MaskedArray"),
    (lambda x: np.empty_like(x), "never set"),
    (lambda x: None, "return"),
]


@pytest.mark.parametrize(("function", "advice"), REFUSED)
def test_what_cannot_be_traced_says_what_to_write(function: Function, advice: str) -> None:
    with pytest.raises(bw.TracingError, match=advice) as raised:
        bw.roots(function, [(0, 1)] * 2)
    assert isinstance(raised.value, TypeError)


def test_numpys_own_errors_get_advice() -> None:
    with pytest.raises(IndexError, match="indexing by a mask"):
        bw.roots(lambda x: x[x > 0], [(0, 1)])
    with pytest.raises(TypeError, match=r"boxwood\.array"):
        bw.roots(lambda x: sp.erf(np.asarray(x)), [(0, 1)])


def test_an_integer_power_of_a_negative_base_is_never_dropped() -> None:
    bounds, integers = [(-2, 2), (1, 3)], [False, True]
    for power in (lambda x: (-1) ** x[1], lambda x: x[0] ** x[1]):
        with pytest.raises(ValueError, match="may be negative"):
            bw.minimize(power, bounds, integrality=integers)

    def advised(v: Any) -> Any:
        x, n = v
        return abs(x) ** n * np.where(x < 0, np.cos(bw.pi * n), 1)

    assert bw.minimize(advised, bounds, integrality=integers).x.tolist() == [-2, 3]
    assert bw.maximize(lambda x: x[0] ** x[1], [(0, 2), (1, 3)], integrality=integers).fun > 7.99


@pytest.mark.parametrize("tenth", ["0.1", "1/10", Fraction(1, 10), Decimal("1E-1")])
def test_strings_fractions_and_decimals_are_exact(tenth: Any) -> None:
    # The double 0.1 lies above one tenth.
    assert len(bw.region(lambda x: x <= tenth, (0.1, 0.1)).inner) == 0
    assert bw.roots(lambda x: x - 10 * bw.Interval(tenth), (0, 2)).solutions.tolist() == [[[1, 1]]]
    ((lo, hi),) = bw.roots(lambda x: tenth - x, (0, 1)).solutions[0]
    assert Fraction(lo) < Fraction(1, 10) < Fraction(hi)


def test_floats_and_large_integers_are_what_they_are() -> None:
    assert bw.Interval(0.1).width == 0 and bw.Interval(0.1).lo == 0.1
    assert bw.roots(lambda x: x + (2**60 + 1) - 2**60, (-5, 5)).x.tolist() == [[-1]]
    assert math.pi in bw.pi and bw.pi.hi > math.pi


def test_each_function_is_called_once_with_its_own_array() -> None:
    calls = []

    def objective(x: Any) -> Any:
        calls.append(x.shape)
        x += 1
        return x[0]

    best = bw.minimize(objective, [(-5, 5)], constraints={"type": "ineq", "fun": lambda x: x})
    assert calls == [(1,)] and best.fun == pytest.approx(1)


def test_deep_and_shared_expressions_take_no_recursion() -> None:
    def deep(x: Any) -> Any:
        total = sum(x for _ in range(20_000))
        for _ in range(60):
            total = (total + total) / 2
        assert len(repr(total)) < 1000
        return total - 10_000

    assert bw.roots(deep, (0, 1)).x == pytest.approx(np.array([[0.5]]))
