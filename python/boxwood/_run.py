"""The one way into a search. Every `solve` and `optimize` comes through `run`."""

import os
import sys
import warnings
from collections.abc import Mapping
from typing import Any, TypeVar

from . import _core
from ._cluster import Cluster
from ._options import OptimizeOptions, SolveOptions, check
from ._progress import Line, Progress, is_watched
from ._results import Optimum, Paving, Result, read_answer

_Kind = TypeVar("_Kind", Paving, Optimum)

_partial: Paving | Optimum | None = None


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a search. What it had found is in `result`, and can be resumed."""

    def __init__(self, result: Paving | Optimum) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return "the search was stopped; boxwood.partial_result() gives what it had found"


def partial_result() -> Paving | Optimum | None:
    """The result of the last search that Ctrl-C or another exception stopped, if any."""
    return _partial


def run(kind: type[_Kind], problem: _core.Problem, given: Mapping[str, Any]) -> _Kind:
    """Solve or optimise, according to the kind of result that is wanted."""
    global _partial
    optimizing = kind is Optimum
    options = check(OptimizeOptions if optimizing else SolveOptions, given, problem.names())
    if (earlier := options["resume"]) is not None:
        options["resume"] = earlier._answer if isinstance(earlier, Result) else read_answer(earlier)
    line, show = Line(), options["progress"]
    if not callable(show):
        show = line if show or (show is None and is_watched()) else None
    options["progress"] = None if show is None else lambda *figures: show(Progress(*figures))

    for message in problem.warnings(optimizing):
        _warn(message)
    if not optimizing and problem.recipe.objective is not None:
        _warn("`solve` ignores the objective; `optimize` seeks its optimum")
    cluster = None
    if options["client"] is not None:
        cluster = options["client"] = Cluster(options["client"], problem, options, optimizing)
    try:
        answer, raised, notes = (_core.optimize if optimizing else _core.solve)(problem, options)
    finally:
        line.wipe()
        if cluster is not None:
            cluster.close()
    if cluster is not None:
        raised = raised or cluster.failure

    result = kind(answer, problem)
    if raised is not None:
        _partial = result
    for message in notes:
        _warn(message)
    if isinstance(raised, KeyboardInterrupt):
        raise Interrupted(result)
    if raised is not None:
        raise raised
    return result


def _warn(message: str) -> None:
    """Warn at the line that called the package."""
    frame, level, package = sys._getframe(), 1, os.path.dirname(__file__) + os.sep
    while frame.f_back is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
