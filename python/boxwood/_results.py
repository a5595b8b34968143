"""What a run gives: boxes as NumPy arrays, with what is proved of them."""

from __future__ import annotations

import os
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Unpack

import numpy as np
from numpy.typing import NDArray

from . import _core, _report
from ._expr import Interval
from ._options import OptimizeOptions, Path, SolveOptions, count, size

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Doubles = NDArray[np.float64]


class Doubt(NamedTuple):
    """A claim that `Result.verify` did not confirm."""

    #: The position in `Result.boxes`, or `None` for a volume or the point of an optimum.
    box: int | None
    #: Proved false, neither proved nor disproved, or not reached within the time limit.
    verdict: Literal["refuted", "unconfirmed", "unchecked"]
    reason: str


@dataclass(frozen=True)
class Verification:
    """What `Result.verify` found. It is true if every claim was confirmed."""

    doubts: tuple[Doubt, ...]

    def __bool__(self) -> bool:
        return not self.doubts

    def __repr__(self) -> str:
        return _report.of_verification(self)


class Result:
    """What a `Paving` and an `Optimum` share.

    A box is an array of shape (variables, 2), with a lower and an upper bound in each row.
    """

    def __init__(self, answer: _core.Answer, problem: _core.Problem | None) -> None:
        self._answer = answer
        self._problem = problem

    @property
    def status(self) -> Literal["complete", "timeout", "interrupted", "limit"]:
        """How the search ended. What the result claims is true in every case."""
        return self._answer.status

    @cached_property
    def variables(self) -> tuple[str, ...]:
        """The name of the variable on each side of a box."""
        return tuple(self._answer.names())

    @cached_property
    def boxes(self) -> Doubles:
        """Every box, in a read-only array of shape (boxes, variables, 2)."""
        return np.frombuffer(self._answer.boxes()).reshape(-1, len(self.variables), 2)

    @property
    def kinds(self) -> NDArray[np.str_]:
        """What is proved of each of the `boxes`, such as `"solution"` or `"undecided"`."""
        return _labels(*self._kinds)

    @property
    def reasons(self) -> NDArray[np.str_]:
        """Why each of the `boxes` is undecided, or `""` if it is not."""
        return _labels(*self._answer.reasons())

    @property
    def undecided(self) -> Doubles:
        """The boxes that were neither ruled out nor proved. A multiple root lies in one."""
        return self._of_kind("undecided")

    @property
    def pending(self) -> Doubles:
        """The boxes that a search which stopped early had not finished."""
        return self._of_kind("pending")

    @property
    def splits(self) -> int:
        """How many times a box was split."""
        return self._answer.splits

    @property
    def seconds(self) -> float:
        """The time that the search took, with that of any which it resumed."""
        return self._answer.seconds

    def save(self, path: Path) -> None:
        """Write the command's JSON file, or its CSV file if the name ends in `.csv`.

        The file is replaced in one step. A model file is never replaced.
        """
        extension = os.path.splitext(path)[1].lower()
        if extension in (".png", ".svg", ".pdf"):
            raise ValueError("save writes JSON or CSV; for a picture, use plot().figure.savefig()")
        if extension == ".csv":
            self._answer.save_csv(path, self._own_problem("writing CSV"))
        else:
            self._answer.save_json(path)

    def verify(self, *, threads: int | None = None, timeout: float | None = None) -> Verification:
        """Prove the boxes, or the point of an optimum, again with independent code.

        The space that the search discarded is not checked.
        """
        threads = None if threads is None else count("threads", threads)
        timeout = None if timeout is None else size("timeout", timeout)
        findings = _core.verify(self._own_problem("verify"), self._answer, threads, timeout)
        return Verification(tuple(Doubt(*finding) for finding in findings))

    @cached_property
    def _kinds(self) -> tuple[bytes, list[str]]:
        return self._answer.kinds()

    def _of_kind(self, kind: str) -> Doubles:
        codes, labels = self._kinds
        code = labels.index(kind) if kind in labels else len(labels)
        boxes: Doubles = self.boxes[np.frombuffer(codes, np.uint8) == code]
        return boxes

    def _own_problem(self, purpose: str) -> _core.Problem:
        if self._problem is None:
            raise ValueError(f"{purpose} needs the model: pass it to load_result")
        return self._problem

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._answer, self._problem)


class Paving(Result):
    """Boxes that together hold every solution, however the search ended."""

    @property
    def x(self) -> Doubles:
        """The midpoint of each of the `solutions`, in an array of shape (solutions, variables).

        Unless `all_proved` is true, there may be more solutions in the other boxes.
        """
        return np.frombuffer(self._answer.midpoints()).reshape(-1, len(self.variables)).copy()

    @property
    def solutions(self) -> Doubles:
        """The boxes that hold exactly one solution each."""
        return self._of_kind("solution")

    @property
    def inner(self) -> Doubles:
        """The boxes of which every point is a solution."""
        return self._of_kind("inner")

    @property
    def manifolds(self) -> Doubles:
        """The boxes that hold one solution for each value of their `parameters`."""
        return self._of_kind("manifold")

    @property
    def parameters(self) -> NDArray[np.bool_]:
        """For each of the `manifolds`, which variables are its parameters."""
        flags = np.frombuffer(self._answer.parameters(), np.bool_).reshape(-1, len(self.variables))
        chosen: NDArray[np.bool_] = flags[self.kinds == "manifold"]
        return chosen

    @property
    def all_proved(self) -> bool:
        """Whether it is proved that there is no solution beside those in `x`."""
        return self._kinds[1] in ([], ["solution"])

    @property
    def volume(self) -> Interval:
        """Bounds on the volume of the solutions."""
        return Interval(*self._answer.volume())

    def clusters(self, method: str = "colonization") -> list[NDArray[np.intp]]:
        """Group the boxes, by their positions in `boxes`. The default gives connected pieces."""
        return [np.array(members, np.intp) for members in self._answer.clusters(method)]

    def resume(self, **options: Unpack[SolveOptions]) -> Paving:
        """Search the pending boxes, and with a finer `eps` the undecided ones too."""
        from ._run import run

        return run(Paving, self._own_problem("resume"), {**options, "resume": self})

    def plot(self, ax: Axes | None = None, *, x: Any = None, y: Any = None) -> Axes:
        """Draw the boxes with matplotlib. The axes show the first two variables by default."""
        from ._plot import draw_paving

        return draw_paving(self, ax, x, y)

    def __repr__(self) -> str:
        return _report.of_paving(self)


class Optimum(Result):
    """Proved bounds on a global minimum or maximum, however the search ended."""

    @cached_property
    def _facts(self) -> _core.OptimumFacts:
        return self._answer.optimum()

    @property
    def lower(self) -> float:
        """The optimum is at least this."""
        return self._facts["lower"]

    @property
    def upper(self) -> float:
        """The optimum is at most this."""
        return self._facts["upper"]

    @property
    def fun(self) -> float:
        """The bound that the `point` is proved to reach: `upper`, or `lower` for a maximum."""
        return self.lower if self._facts["is_maximum"] else self.upper

    @property
    def point(self) -> Doubles | None:
        """A box that holds a solution at least as good as `fun`, if one was proved."""
        point = self._facts["point"]
        return np.frombuffer(point).reshape(-1, 2) if point else None

    @property
    def x(self) -> Doubles | None:
        """The midpoint of the `point`, if there is one."""
        return None if self.point is None else np.frombuffer(self._answer.midpoints()).copy()

    @property
    def success(self) -> bool:
        """Whether there is a point, and the bounds are as close as was asked for."""
        return self._facts["is_closed"] and self.point is not None

    @property
    def infeasible(self) -> bool:
        """Whether it is proved that there is no solution at which the objective is defined."""
        return self._facts["is_infeasible"]

    @property
    def message(self) -> str:
        """What is proved, in words."""
        return _report.verdict_on_optimum(self)

    @property
    def minimizers(self) -> Doubles:
        """With `minimizers=True`, narrow boxes around the optimal points.

        Together with the undecided and pending boxes, they hold every one.
        """
        return self._of_kind("minimizer")

    @property
    def history(self) -> Doubles:
        """Rows of seconds, lower bound and upper bound, from the course of the search."""
        return np.frombuffer(self._facts["history"]).reshape(-1, 3)

    def resume(self, **options: Unpack[OptimizeOptions]) -> Optimum:
        """Go on with the search, at the same accuracy unless another is given."""
        from ._run import run

        return run(Optimum, self._own_problem("resume"), {**options, "resume": self})

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the two bounds over time with matplotlib."""
        from ._plot import draw_optimum

        return draw_optimum(self, ax)

    def __repr__(self) -> str:
        return _report.of_optimum(self)


def _labels(codes: bytes, labels: list[str]) -> NDArray[np.str_]:
    return np.array(labels, np.str_)[np.frombuffer(codes, np.uint8)]


def wrap(answer: _core.Answer, problem: _core.Problem | None) -> Paving | Optimum:
    """The result of whichever kind the answer is."""
    return Optimum(answer, problem) if answer.is_optimum else Paving(answer, problem)


def read_answer(path: Path) -> _core.Answer:
    """Read a JSON result."""
    with open(os.fspath(path), "rb") as file:
        text = file.read()
    try:
        return _core.Answer(text)
    except ValueError as error:
        raise ValueError(f"{os.fspath(path)}: {error}") from None
