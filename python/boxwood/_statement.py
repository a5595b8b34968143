"""Turning bounds, functions and constraints in SciPy's and SymPy's forms into a model."""

import sys
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ._arrays import array, plain
from ._expr import TRUTHS, Expr, Interval, Variable, expression, is_infinite, is_sympy
from ._model import Model, entries
from ._refusal import trace

if TYPE_CHECKING:
    from ._sympy import Translator


class Statement:
    """A model that is being stated."""

    def __init__(self, bounds: Any, integrality: Any) -> None:
        self.model = Model()
        is_couple = isinstance(bounds, tuple) and len(bounds) == 2
        if is_couple and any(isinstance(one, list | np.ndarray) for one in bounds):
            raise ValueError(
                "these bounds could be (lower, upper), as for least_squares, or two pairs. "
                "Write scipy.optimize.Bounds(lower, upper), or a list of pairs."
            )
        self._is_scalar = isinstance(bounds, Interval) or (
            is_couple and not any(map(_is_pair, bounds))
        )
        keys, pairs = (["x"], [bounds]) if self._is_scalar else _keys_and_pairs(bounds)
        self._variables: dict[Any, Variable] = {}
        for key, pair, integer in zip(keys, pairs, _integers(integrality, len(keys)), strict=True):
            if not _is_pair(pair):
                raise ValueError(
                    f"the bounds of `{key}` must be a pair (lo, hi), not {pair!r}. "
                    "The search is global, so it takes bounds in place of a starting point."
                )
            lo, hi = _ends(pair)
            if is_sympy(key):
                from ._sympy import declare

                self._variables[key] = declare(self.model, key, lo, hi, integer)
            else:
                self._variables[key] = self.model.var(key, lo, hi, integer=integer)

    def evaluate(self, fun: Any, args: Any = ()) -> list[Any]:
        """The scalars that a function returns, or that SymPy expressions stand for."""
        if callable(fun) and not is_sympy(fun):
            args = args if isinstance(args, tuple) else (args,)
            # A generator runs only as it is read.
            fun = trace(lambda given=fun: list(entries(given(self._unknowns(), *args))))
        elif not isinstance(args, tuple) or args:
            raise TypeError("args needs a function to pass them to")
        elif isinstance(fun, str):
            raise TypeError("expected a function or SymPy expressions; boxwood.parse reads text")
        values: list[Any] = []
        for value in entries(fun):
            is_symbolic = is_sympy(value) or _is_sympy_matrix(value)
            values += entries(self._translator(value)) if is_symbolic else [value]
        return values

    def require_zero(self, values: list[Any]) -> None:
        """Require each expression to be zero, and each condition to hold."""
        if not values:
            raise ValueError("there is no equation to solve")
        self.model.require(
            [one if isinstance(one, TRUTHS) else expression(one) == 0 for one in values]
        )

    def constrain(self, constraints: Any) -> None:
        """Add constraints, in any of the forms that `roots` describes."""
        for one in entries(() if constraints is None else constraints):
            if isinstance(one, Mapping):
                self._constrain_by_dict(one)
            elif hasattr(one, "lb") and hasattr(one, "ub"):
                self._between(self._bounded_by(one), one.lb, one.ub)
            else:
                self.model.require(self.evaluate(one))

    def _constrain_by_dict(self, constraint: Mapping[str, Any]) -> None:
        kind = str(constraint.get("type")).lower()
        if kind not in ("eq", "ineq") or "fun" not in constraint:
            raise ValueError('a constraint needs a "fun", and a "type" that is "eq" or "ineq"')
        if unknown := constraint.keys() - {"type", "fun", "args", "jac"}:
            raise ValueError(f"a constraint has no key {unknown.pop()!r}")
        values = self.evaluate(constraint["fun"], tuple(constraint.get("args", ())))
        self._between(values, 0.0, 0.0 if kind == "eq" else None)

    def _bounded_by(self, constraint: Any) -> list[Any]:
        """What a `NonlinearConstraint`, a `LinearConstraint` or a `Bounds` puts limits on."""
        if hasattr(constraint, "fun"):
            return self.evaluate(constraint.fun)
        x = list(self._variables.values())
        if not hasattr(constraint, "A"):
            return x
        matrix = constraint.A
        if matrix.shape[1] != len(x):
            raise ValueError(f"a matrix of shape {matrix.shape} does not fit {len(x)} variables")
        if hasattr(matrix, "tocoo"):
            matrix = matrix.tocoo()
            rows, columns, factors = matrix.row, matrix.col, matrix.data
        else:
            rows, columns = np.nonzero(matrix)
            factors = np.asarray(matrix)[rows, columns]
        sums: list[Any] = [0.0] * matrix.shape[0]
        for row, column, factor in zip(rows, columns, factors, strict=True):
            sums[row] += x[column] * factor
        return sums

    def _between(self, values: list[Any], lower: Any, upper: Any) -> None:
        if any(isinstance(value, TRUTHS) for value in values):
            raise TypeError(
                "this kind of constraint takes numbers, not comparisons. "
                "A function that returns comparisons is a constraint by itself."
            )
        try:
            limits = [np.broadcast_to(plain(one).ravel(), len(values)) for one in (lower, upper)]
        except ValueError:
            raise ValueError(f"lb and ub do not fit a constraint of {len(values)} values") from None
        for value, lo, hi in zip(map(expression, values), *limits, strict=True):
            is_open = [one is None or is_infinite(one, side) for one, side in ((lo, -1), (hi, 1))]
            if not any(is_open) and not isinstance(lo, Expr) and lo == hi:
                self.model.require(value == lo)
                continue
            if not is_open[0]:
                self.model.require(value >= lo)
            if not is_open[1]:
                self.model.require(value <= hi)

    def _unknowns(self) -> Any:
        """A new array for each function, which may write to it."""
        variables = list(self._variables.values())
        return variables[0] if self._is_scalar else array(variables)

    @cached_property
    def _translator(self) -> "Translator":
        from ._sympy import Translator

        return Translator(self._variables)


def _is_sympy_matrix(value: Any) -> bool:
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, sympy.MatrixBase)


def _is_pair(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return bool(value.shape == (2,))
    if isinstance(value, Interval):
        return bool(value._name == "interval")
    return isinstance(value, list | tuple) and len(value) == 2


def _ends(pair: Any) -> Any:
    return (pair.lo, pair.hi) if isinstance(pair, Interval) else pair


def _keys_and_pairs(bounds: Any) -> tuple[list[Any], list[Any]]:
    if isinstance(bounds, Mapping):
        return list(bounds), list(bounds.values())
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        bounds = zip(*np.broadcast_arrays(np.ravel(bounds.lb), np.ravel(bounds.ub)), strict=True)
    if not isinstance(bounds, Iterable):
        raise TypeError(f"bounds must hold a pair (lo, hi) for each variable, not {bounds!r}")
    pairs = list(bounds)
    return [f"x[{index}]" for index in range(len(pairs))], pairs


def _integers(integrality: Any, variables: int) -> list[bool]:
    if integrality is None:
        return [False] * variables
    flags = np.asarray(integrality)
    if flags.shape not in ((), (1,), (variables,)) or not np.isin(flags, (0, 1)).all():
        raise ValueError(
            f"integrality must be true or false, for all {variables} variables or each"
        )
    return [bool(flag) for flag in np.broadcast_to(flags, variables)]
