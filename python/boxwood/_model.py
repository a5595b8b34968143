"""Models with named variables, and reading models and results from files."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import Any, TypeAlias, Unpack

import numpy as np

from . import _core
from ._arrays import ExprArray, array, plain
from ._expr import Condition, Interval, Number, Variable, expression, is_infinite, lift
from ._options import OptimizeOptions, Path, SolveOptions
from ._program import Program, Recipe, Source
from ._results import Optimum, Paving, read_answer, wrap
from ._run import run

Limit: TypeAlias = "Number | Interval | None"

# One byte more than any model may have, so that the reader refuses an endless file.
_MOST_BYTES = _core.MODEL_BYTES + 1


class Model:
    """Variables with their bounds, constraints on them, and perhaps an objective.

    >>> model = Model()
    >>> x, y = model.var("x", -2, 2), model.var("y", -2, 2)
    >>> model.require(x**2 + y**2 == 1, y == x)
    >>> len(model.solve().solutions)
    2
    """

    def __init__(self) -> None:
        self._source: Source | None = None
        self._program = Program()
        self._variables: dict[str, Variable] = {}
        self._constraints: list[tuple[str, int]] = []
        self._objective: tuple[str, int] | None = None
        self._built: _core.Problem | None = None

    @property
    def variables(self) -> dict[str, Variable]:
        """The variables by name, in the order of the sides of a box."""
        return dict(self._variables)

    def var(
        self, name: str, lo: Limit = None, hi: Limit = None, *, integer: bool = False
    ) -> Variable:
        """Declare a variable. `None` or an infinity leaves that side without a bound."""
        if not isinstance(name, str) or not name:
            raise TypeError(f"the name of a variable must be a string, not {name!r}")
        if name in self._variables:
            raise ValueError(f"the variable `{name}` is declared twice")
        low, high = _bound(name, lo, -1), _bound(name, hi, 1)
        if low is not None and high is not None and low.lo > high.hi:
            raise ValueError(f"the bounds of `{name}` are reversed: {lo} is above {hi}")
        steps = [None if bound is None else self._program.add(bound) for bound in (low, high)]
        variable = self._program.variable(name, ("declare", (name, *steps, bool(integer))))
        self._variables[name], self._built = variable, None
        return variable

    def array(
        self,
        name: str,
        shape: int | tuple[int, ...],
        lo: Any = None,
        hi: Any = None,
        *,
        integer: Any = False,
    ) -> ExprArray:
        """Declare an array of variables, named `name[0]` and so on. The bounds are broadcast."""
        lo, hi, integer = (np.broadcast_to(plain(one), shape) for one in (lo, hi, integer))
        entries = [
            self.var(f"{name}[{','.join(map(str, at))}]", lo[at], hi[at], integer=integer[at])
            for at in np.ndindex(lo.shape)
        ]
        return array(entries).reshape(shape).view(ExprArray)

    def require(self, *conditions: Any) -> None:
        """Add constraints, such as `x**2 == y` or `A @ x <= b`, or lists of them."""
        found = []
        for entry in entries(conditions):
            if isinstance(entry, bool | np.bool_):
                raise TypeError(
                    f"a constraint is plainly {entry}, so no unknown took part in it. "
                    "With SymPy, write Eq(a, b) for a == b."
                )
            if not isinstance(entry, Condition):
                raise TypeError(
                    f"expected a comparison such as `x <= 1` or `x == y`, not {entry!r}"
                )
            waiting = [entry]
            while waiting:
                one = waiting.pop()
                waiting.extend(reversed(one._parts))
                if not one._parts:
                    found.append((one._relation, self._program.add(one._residual)))
        self._constraints += found
        self._built = None

    def minimize(self, objective: Any) -> None:
        """State the expression that `optimize` makes as low as possible."""
        self._aim("minimize", objective)

    def maximize(self, objective: Any) -> None:
        """State the expression that `optimize` makes as high as possible."""
        self._aim("maximize", objective)

    def solve(self, **options: Unpack[SolveOptions]) -> Paving:
        """Cover every solution with boxes. `SolveOptions` describes the options."""
        return run(Paving, self._problem(), options)

    def optimize(self, **options: Unpack[OptimizeOptions]) -> Optimum:
        """Enclose the global optimum. `OptimizeOptions` describes the options."""
        return run(Optimum, self._problem(), options)

    def _aim(self, sense: str, objective: Any) -> None:
        values = list(entries(objective))
        if len(values) != 1:
            raise ValueError(f"an objective must be one number, but this one has {len(values)}")
        self._objective, self._built = (sense, self._program.add(lift(values[0]))), None

    def _problem(self) -> _core.Problem:
        if self._built is None:
            if not self._variables and self._source is None:
                raise ValueError("the model has no variable")
            steps, constraints = tuple(self._program.steps), tuple(self._constraints)
            self._built = _core.Problem(Recipe(self._source, steps, constraints, self._objective))
        return self._built

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_built": None}

    def __repr__(self) -> str:
        names = [*self._variables]
        return f"<Model in {', '.join(names[:8] + ['...'] * (len(names) > 8)) or 'no variables'}>"


def entries(values: Any) -> Iterator[Any]:
    """The scalars in any nest of lists, generators and arrays."""
    if isinstance(values, list | tuple | Iterator):
        for value in values:
            yield from entries(value)
    elif isinstance(values, np.ndarray):
        yield from entries(plain(values).ravel().tolist())
    else:
        yield values


def _bound(name: str, value: Any, side: int) -> Interval | None:
    if value is None or is_infinite(value, side):
        return None
    try:
        bound = expression(value)
    except (TypeError, ValueError) as error:
        raise ValueError(f"a bound of `{name}` is not a real number: {value!r}") from error
    if not isinstance(bound, Interval):
        raise ValueError(f"a bound of `{name}` depends on an unknown; state it as a constraint")
    return bound


def _from_text(source: Source) -> Model:
    model = Model()
    model._source = source
    for index, variable in enumerate(model._problem().names()):
        model._variables[variable] = model._program.variable(variable, ("loaded", index))
    return model


def _content(path: Path) -> bytes:
    with open(path, "rb") as file:
        return file.read(_MOST_BYTES)


def load(path: Path) -> Model:
    """Read a model file, in any language that the `boxwood` command reads."""
    stem, extension = os.path.splitext(path)
    has_columns = extension.lower() == ".nl" and os.path.isfile(stem + ".col")
    columns = _content(stem + ".col") if has_columns else None
    return _from_text(Source(_content(path), os.fspath(path), columns))


def parse(text: str) -> Model:
    """Read bare constraints, as `boxwood solve -e` does: `"x^2 + y^2 = 1; x in [0, 2]"`."""
    return _from_text(Source(text.encode()))


def load_result(path: Path, model: Model | None = None) -> Paving | Optimum:
    """Read a JSON result, from `Result.save` or from the command.

    Nothing in it is checked until `verify` or `resume`, and both need its model.
    """
    answer, problem = read_answer(path), None if model is None else model._problem()
    if problem is not None:
        answer.check_model(problem)
    return wrap(answer, problem)
