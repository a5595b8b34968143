"""The NumPy functions whose own code would branch on an unknown, or give it another meaning."""

import itertools
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NoReturn

import numpy as np

from ._arrays import array, elementwise, holds_conditions, plain
from ._expr import TRUTHS, Expr, apply, choose, condition, expression, pi, where
from ._refusal import BRANCH, refusal

# The formula for a determinant doubles in size with each row.
_LARGEST_MATRIX = 8


def _where(test: Any, *choices: Any) -> Any:
    if not choices:
        raise refusal(BRANCH)
    return elementwise(choose, test, *choices)


def _select(condlist: Sequence[Any], choicelist: Sequence[Any], default: Any = 0) -> Any:
    for test, choice in reversed(list(zip(condlist, choicelist, strict=True))):
        default = _where(test, choice, default)
    return default


def _piecewise(x: Any, condlist: Any, funclist: Sequence[Any], *args: Any, **kw: Any) -> Any:
    is_one = np.ndim(condlist) == 0 or (np.ndim(condlist[0]) == 0 and np.ndim(x) != 0)
    conditions = [condlist] if is_one else list(condlist)
    if len(funclist) - len(conditions) not in (0, 1):
        raise ValueError("np.piecewise needs a function for each condition, and at most one more")
    pieces = [_piece(piece, x, args, kw) if callable(piece) else piece for piece in funclist]
    pieces = [elementwise(_number, piece) for piece in pieces]
    default = pieces.pop() if len(pieces) == len(conditions) + 1 else 0
    # Here the last condition that holds is the one that counts.
    return _select(conditions[::-1], pieces[::-1], default)


def _number(value: Any) -> Any:
    """The result of `np.piecewise` holds numbers, whatever its pieces give."""
    return expression(value) if isinstance(value, TRUTHS) else value


def _piece(function: Callable[..., Any], x: Any, args: Any, keywords: Any) -> Any:
    """NumPy passes only the chosen entries, so a piece must treat each by itself."""
    marks = elementwise(lambda entry: apply("mul", 1.0, entry), x)
    values = function(marks.copy(), *args, **keywords)
    places = {id(mark): place for place, mark in enumerate(plain(marks).flat)}
    for place, value in enumerate(np.broadcast_to(plain(values), np.shape(x)).flat):
        stack, seen = [_number(value)], set()
        while stack:
            node = stack.pop()
            if places.get(id(node), place) != place:
                raise refusal("a function of np.piecewise mixes entries. Write np.where.")
            if isinstance(node, Expr) and id(node) not in seen and id(node) not in places:
                seen.add(id(node))
                stack += node._content if isinstance(node._content, tuple) else ()
    return values


def _like(function: Callable[..., Any]) -> Callable[..., Any]:
    """An array that is made like one of conditions holds conditions too."""

    def make(a: Any, *arguments: Any, **keywords: Any) -> Any:
        made = np.empty(0).__array_function__(function, (np.ndarray,), (a, *arguments), keywords)
        keeps_type = made.dtype == object and keywords.get("dtype") is None
        is_logical = keeps_type and np.size(a) and holds_conditions(a)
        return elementwise(condition, made) if is_logical else made

    return make


def _clip(a: Any, a_min: Any = None, a_max: Any = None, out: Any = None, **named: Any) -> Any:
    return array(a).clip(**{"min": a_min, "max": a_max, "out": out, **named})


def _interp(x: Any, xp: Any, fp: Any, left: Any = None, right: Any = None) -> Any:
    knots, values = np.asarray(xp, dtype=float), elementwise(expression, fp)
    if knots.ndim != 1 or knots.shape != values.shape or not np.all(np.diff(knots) > 0):
        raise refusal("np.interp needs knots that increase strictly, and a value for each")
    slopes = np.diff(values) / np.diff(elementwise(expression, knots))

    def between(t: Expr, first: int, last: int) -> Any:
        if last - first < 2:
            return values[first] + (slopes[first] * (t - knots[first]) if last > first else 0)
        middle = (first + last) // 2
        return where(t <= knots[middle], between(t, first, middle), between(t, middle, last))

    def at(t: Expr) -> Expr:
        inside = between(t, 0, len(knots) - 1)
        inside = where(t > knots[-1], values[-1] if right is None else right, inside)
        return where(t < knots[0], values[0] if left is None else left, inside)

    return elementwise(lambda t: at(expression(t)), x)


def _sinc(x: Any) -> Any:
    return _where(np.equal(x, 0), 1.0, np.sin(pi * x) / (pi * x))


def _linspace(start: Any, stop: Any, num: int = 50, endpoint: bool = True) -> Any:
    steps = max(num - 1 if endpoint else num, 1)
    return array([start + np.subtract(stop, start) * step / steps for step in range(num)])


def _norm(x: Any, ord: Any = None, axis: Any = None, keepdims: bool = False) -> Any:
    x, over = array(x), {"axis": axis, "keepdims": keepdims}
    is_vector = np.ndim(axis) == 0 and (axis is not None or x.ndim == 1)
    if ord is None or ord == (2 if is_vector else "fro"):
        return np.sqrt(np.sum(x**2, **over))
    if not is_vector or ord == 0 or isinstance(ord, str):
        raise refusal(
            f"Boxwood cannot bound the norm {ord!r} here. Write it with np.sum or np.max."
        )
    if np.isinf(ord):
        return (np.max if ord > 0 else np.min)(abs(x), **over)
    return np.sum(abs(x) ** ord, **over) ** apply("recip", ord)


def _square(matrix: Any) -> Any:
    matrix = elementwise(expression, matrix)
    if matrix.ndim != 2 or not 0 < len(matrix) == matrix.shape[1] <= _LARGEST_MATRIX:
        raise refusal(
            f"det, inv and solve take one square matrix of up to {_LARGEST_MATRIX} rows. "
            "For a larger system, make y unknown and add the equations A @ y - b."
        )
    return matrix


def _det(a: Any) -> Expr:
    matrix = _square(a)

    @cache
    def minor(columns: tuple[int, ...]) -> Any:
        row = matrix[-len(columns)]
        if len(columns) == 1:
            return row[columns[0]]
        others = reversed(list(itertools.combinations(columns, len(columns) - 1)))
        terms = [row[column] * minor(rest) for column, rest in zip(columns, others, strict=True)]
        return sum(terms[2::2], terms[0]) - sum(terms[3::2], terms[1])

    return expression(minor(tuple(range(len(matrix)))))


def _solve(a: Any, b: Any) -> Any:
    matrix, b = _square(a), plain(b)
    if b.ndim not in (1, 2) or len(b) != len(matrix):
        raise ValueError(f"cannot solve a system of shape {matrix.shape} for shape {b.shape}")
    if b.ndim == 2:
        return array([_solve(matrix, column) for column in b.T]).T
    # Cramer's rule divides only by the determinant. A pivot could vanish where the solution exists.
    replaced = [np.column_stack([matrix[:, :j], b, matrix[:, j + 1 :]]) for j in range(len(b))]
    return array([_det(one) for one in replaced]) / _det(matrix)


def _nan_to_num(*arguments: Any, **keywords: Any) -> NoReturn:
    raise refusal(
        "Boxwood has no NaN to replace. Say where the value is defined, "
        "as in np.where(x > 0, x * np.log(x), 0)."
    )


ROUTINES: dict[Callable[..., Any], Callable[..., Any]] = {
    np.where: _where,
    np.select: _select,
    np.piecewise: _piecewise,
    np.clip: _clip,
    **{one: _like(one) for one in (np.zeros_like, np.ones_like, np.full_like)},
    np.round: lambda a, decimals=0, out=None: array(a).round(decimals, out),
    np.around: lambda a, decimals=0, out=None: array(a).round(decimals, out),
    np.interp: _interp,
    np.sinc: _sinc,
    np.linspace: _linspace,
    np.linalg.norm: _norm,
    np.linalg.det: _det,
    np.linalg.solve: _solve,
    np.linalg.inv: lambda a: _solve(a, np.eye(len(a))),
    # On objects, NumPy's own would return its argument, or keep values that it should skip.
    np.nan_to_num: _nan_to_num,
    **dict.fromkeys([np.nansum, np.nanprod, np.nanmean, np.nanmin, np.nanmax], _nan_to_num),
}
