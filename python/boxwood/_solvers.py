"""Solving and optimising in one call, in the manner of `scipy.optimize`."""

from typing import Any, Unpack

from ._options import OptimizeOptions, SolveOptions
from ._results import Optimum, Paving
from ._statement import Statement


def roots(
    fun: Any,
    bounds: Any,
    args: Any = (),
    *,
    constraints: Any = (),
    integrality: Any = None,
    **options: Unpack[SolveOptions],
) -> Paving:
    """Find every solution of `fun(x, *args) == 0` within the bounds, and prove it.

    Parameters
    ----------
    fun
        A function of an array, or SymPy expressions. A function is called once, with unknowns in
        place of numbers. Each value that it returns must be zero, and each comparison must hold.
    bounds
        A pair `(lo, hi)` for each variable, or a `scipy.optimize.Bounds`. `None` leaves a side
        open. A dict of pairs names the variables, by strings or SymPy symbols. With one bare
        tuple `(lo, hi)`, the function gets a scalar.
    args
        Further arguments for the function.
    constraints
        One or a list of: SciPy's dicts, `NonlinearConstraint` or `LinearConstraint`; functions
        that return comparisons; SymPy's relations.
    integrality
        For each variable, or for all, whether it is an integer.
    **options
        See `SolveOptions`.
    """
    statement = Statement(bounds, integrality)
    statement.require_zero(statement.evaluate(fun, args))
    statement.constrain(constraints)
    return statement.model.solve(**options)


def region(
    fun: Any,
    bounds: Any,
    args: Any = (),
    *,
    constraints: Any = (),
    integrality: Any = None,
    **options: Unpack[SolveOptions],
) -> Paving:
    """Pave the set on which the comparisons that `fun(x, *args)` returns all hold.

    With `project` or `forall`, pave a projection of that set. The arguments are those of `roots`.
    """
    statement = Statement(bounds, integrality)
    statement.model.require(statement.evaluate(fun, args))
    statement.constrain(constraints)
    return statement.model.solve(**options)


def minimize(
    fun: Any,
    bounds: Any,
    args: Any = (),
    *,
    constraints: Any = (),
    integrality: Any = None,
    **options: Unpack[OptimizeOptions],
) -> Optimum:
    """Enclose the global minimum of `fun(x, *args)`, and prove a point that comes close to it.

    The arguments are those of `roots`, and `OptimizeOptions` describes the options. As in SciPy, a
    constraint `{"type": "ineq", "fun": g}` means `g(x) >= 0`.
    """
    statement = Statement(bounds, integrality)
    statement.model.minimize(statement.evaluate(fun, args))
    statement.constrain(constraints)
    return statement.model.optimize(**options)


def maximize(
    fun: Any,
    bounds: Any,
    args: Any = (),
    *,
    constraints: Any = (),
    integrality: Any = None,
    **options: Unpack[OptimizeOptions],
) -> Optimum:
    """Enclose the global maximum of `fun(x, *args)`. It is like `minimize` in all else."""
    statement = Statement(bounds, integrality)
    statement.model.maximize(statement.evaluate(fun, args))
    statement.constrain(constraints)
    return statement.model.optimize(**options)
