"""The options of a run, and their checks."""

from __future__ import annotations

import difflib
import numbers
import os
import sys
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias, TypedDict

import numpy as np

from ._expr import Variable, is_sympy
from ._progress import Progress

if TYPE_CHECKING:
    from distributed import Client

    from ._results import Result

Path: TypeAlias = str | os.PathLike[str]

_MOST_THREADS = 1024


class _Limits(TypedDict, total=False):
    threads: int | None
    timeout: float | None
    max_boxes: int | None
    checkpoint: Path | None
    checkpoint_period: float | None
    resume: Result | Path | None
    progress: bool | Callable[[Progress], object] | None
    strategy: str | None
    client: Client | None
    task_seconds: float | None


class SolveOptions(_Limits, total=False):
    """The options of `roots`, `region` and `Model.solve`. `None` means the default.

    A variable is given by its name, its position, or itself. The name of an array stands for all
    its entries.

    eps: Split no side this narrow. The default is 1e-8, or scaled to a region.
    rel_eps: Nor a side that is at most this share of its magnitude.
    var_eps: An `eps` of their own for some variables, by name or position.
    manifold_width: Cover curves and surfaces with boxes no wider than this.
    project: Pave only these variables. Some values of the others must make a solution.
    forall: Keep only the points that work for all values of these variables.
    outliers: Let this many of the constraints fail.
    max_solutions: Stop once this many solutions are proved.
    threads: The default is one for each core.
    timeout: Stop after this many seconds.
    max_boxes: Stop at this many boxes.
    checkpoint: Save the search to this JSON file as it goes, and at its end.
    checkpoint_period: The seconds between those saves. The default is 60.
    resume: Go on from a result of the same model, or from its file.
    progress: Whether to show a line, or a function to call with each `Progress`. By default the
        line is shown in a terminal or a notebook.
    client: Search on the workers of this `distributed.Client`, in place of threads.
    task_seconds: How long one of its tasks searches. The default is 1.
    strategy, search, split, lp: The methods, as `boxwood solve --help` names them.
    """

    eps: float | None
    rel_eps: float | None
    var_eps: Mapping[Any, float] | None
    manifold_width: float | None
    project: Any
    forall: Any
    outliers: int | None
    max_solutions: int | None
    search: str | None
    split: str | None
    lp: str | None


class OptimizeOptions(_Limits, total=False):
    """The options of `minimize`, `maximize` and `Model.optimize`. `None` means the default.

    rel_gap: Stop once the bounds differ by this share of the best value. The default is 1e-6.
    abs_gap: Or once they differ by this much. The default is 1e-8.
    minimizers: Enclose every point at which the optimum is attained, not just one.
    equation_tolerance: Let the sides of each equation differ by this much, which changes the
        problem. The default is 0.
    strategy: The method, as `boxwood optimize --help` names it.
    threads, timeout, max_boxes, checkpoint, checkpoint_period, resume, progress, client,
        task_seconds: As in `SolveOptions`.
    """

    rel_gap: float | None
    abs_gap: float | None
    minimizers: bool | None
    equation_tolerance: float | None


def size(option: str, value: Any) -> float:
    """A number that is not negative."""
    if not isinstance(value, numbers.Real):
        raise TypeError(f"{option} must be a number, not {value!r}")
    if not float(value) >= 0:
        raise ValueError(f"{option} must be zero or more, not {value!r}")
    return float(value)


def count(option: str, value: Any, least: int = 0) -> int:
    """A whole number."""
    if not isinstance(value, numbers.Integral):
        raise TypeError(f"{option} must be an integer, not {value!r}")
    if int(value) < least:
        raise ValueError(f"{option} must be at least {least}, not {value!r}")
    return min(int(value), _MOST_THREADS if option == "threads" else sys.maxsize)


def variable_name(option: str, variable: Any, names: list[str]) -> str:
    """The name of a variable that is given by its name, its position, or itself."""
    if isinstance(variable, Variable):
        return variable.name
    if isinstance(variable, str) or is_sympy(variable):
        return str(variable)
    if not isinstance(variable, numbers.Integral) or isinstance(variable, bool):
        raise TypeError(f"{option} takes variables, their names or positions, not {variable!r}")
    if not -len(names) <= int(variable) < len(names):
        raise ValueError(f"{option}: there is no variable {variable} among {len(names)}")
    return names[int(variable)]


_SIZES = {"timeout", "checkpoint_period", "eps", "rel_eps", "manifold_width"}
_SIZES |= {"rel_gap", "abs_gap", "equation_tolerance", "task_seconds"}
_LEAST_COUNTS = {"threads": 0, "outliers": 0, "max_boxes": 1, "max_solutions": 1}
_METHODS = ("strategy", "search", "split", "lp")
_QUANTIFIERS = ("project", "forall", "outliers")
_OF_SCIPY = {
    "x0": "the search is global, so it needs bounds and no start",
    "method": "leave it out",
    "jac": "Boxwood works out derivatives itself",
    "hess": "Boxwood works out derivatives itself",
    "tol": "use eps for roots, and rel_gap or abs_gap for optima",
    "callback": "use progress",
}


def check(kind: type[Any], given: Mapping[str, Any], names: list[str]) -> dict[str, Any]:
    """Every option of that kind, as the compiled half takes it, or `None` if it is not given."""
    options: dict[str, Any] = dict.fromkeys(kind.__optional_keys__)
    for option, value in given.items():
        if option not in options:
            near = [f"did you mean {name}?" for name in difflib.get_close_matches(option, options)]
            advice = _OF_SCIPY.get(option, near[0] if near else f"see boxwood.{kind.__name__}")
            raise TypeError(f"there is no option {option} here; {advice}")
        options[option] = None if value is None else _checked(option, value, names)
    if options["checkpoint_period"] is not None and options["checkpoint"] is None:
        raise ValueError("checkpoint_period needs a checkpoint file")
    if options["task_seconds"] is not None and options["client"] is None:
        raise ValueError("task_seconds needs a client")
    if any(options.get(option) for option in _QUANTIFIERS):
        for option in (*_METHODS, "manifold_width", "max_solutions"):
            if options[option] is not None:
                raise ValueError(f"{option} does not apply with project, forall or outliers")
    return options


def _checked(option: str, value: Any, names: list[str]) -> Any:
    if option in _SIZES:
        return size(option, value)
    if option in _LEAST_COUNTS:
        return count(option, value, _LEAST_COUNTS[option])
    if option in _METHODS:
        return str(value)
    if option == "minimizers":
        return bool(value)
    if option == "checkpoint":
        return os.fspath(value)
    if option == "var_eps":
        pairs = dict(value).items()
        return [(variable_name(option, key, names), size(option, eps)) for key, eps in pairs]
    if option in ("project", "forall"):
        value = value.ravel() if isinstance(value, np.ndarray) else value
        many = value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
        chosen = [variable_name(option, variable, names) for variable in many]
        if option == "project" and not chosen:
            raise ValueError("project needs at least one variable")
        return chosen
    return value
