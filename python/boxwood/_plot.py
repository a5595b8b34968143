"""Drawing results with matplotlib, in the colours of the command's pictures."""

from typing import Any

import numpy as np

from ._options import variable_name
from ._results import Doubles, Optimum, Paving

try:
    from matplotlib.axes import Axes
    from matplotlib.collections import PolyCollection
except ImportError as error:
    raise ImportError('plotting needs matplotlib, which the extra "plot" installs') from error

# From the bottom up, so that proved boxes lie on top.
_COLOURS = {
    "pending": "#c8c8c8",
    "undecided": "#d55e00",
    "inner": "#56b4e9",
    "manifold": "#009e73",
    "solution": "#0072b2",
}
# Up to this many boxes of a kind are marked with dots if they are too small to see.
_FEW = 100
# matplotlib overflows on larger numbers.
_HUGE = 1e300


def draw_paving(paving: Paving, ax: Axes | None, x: Any, y: Any) -> Axes:
    """Draw the boxes. With one variable, each kind of box has a lane."""
    names = list(paving.variables)
    across, up = _position("x", x, names), _position("y", y, names)
    if across is None:
        across = 1 if up == 0 and len(names) > 1 else 0
    if up is None:
        up = 1 if across == 0 and len(names) > 1 else 0
    ax, kinds = _axes(ax), paving.kinds
    shown = [kind for kind in _COLOURS if kind in kinds]
    boxes = paving.boxes
    if "manifold" in shown and paving._problem is not None:
        traced = paving._answer.trace(paving._problem, names[across], names[up])
        pieces, others = np.frombuffer(traced).reshape(-1, len(names), 2), kinds != "manifold"
        boxes = np.concatenate([boxes[others], pieces])
        kinds = np.concatenate([kinds[others], np.full(len(pieces), "manifold")])
    boxes = _within_view(boxes[:, [across, up]])
    if across == up:
        for lane, kind in enumerate(shown):
            boxes[kinds == kind, 1] = lane - 0.3, lane + 0.3
        ax.set_yticks(range(len(shown)), shown)
    else:
        ax.set_ylabel(names[up])
    ax.set_xlabel(names[across])
    for kind in shown:
        own, colour = boxes[kinds == kind], _COLOURS[kind]
        corners = np.stack([own[:, 0, [0, 1, 1, 0]], own[:, 1, [0, 0, 1, 1]]], axis=-1)
        edge = 1.2 if kind == "manifold" else 0.3
        ax.add_collection(PolyCollection(corners, color=colour, linewidth=edge, label=kind))  # type: ignore[arg-type]
        is_small = np.ptp(own, axis=2) <= np.ptp(boxes, axis=(0, 2)) / 200
        is_small = is_small[:, 0] & (is_small[:, 1] | (across == up))
        if (kind == "solution" or len(own) <= _FEW) and is_small.any():
            ax.plot(*own[is_small].mean(axis=2).T, "o", color=colour, markersize=5)
    ax.autoscale_view()
    if shown and across != up:
        # Seeking the best place takes long among many boxes.
        ax.legend(loc="best" if len(boxes) <= 10_000 else "upper right")
    return ax


def draw_optimum(optimum: Optimum, ax: Axes | None) -> Axes:
    """Draw the two bounds over time."""
    ax = _axes(ax)
    seconds, lower, upper = np.where(abs(optimum.history) < _HUGE, optimum.history, np.nan).T
    ax.step(seconds, upper, ".-", where="post", color=_COLOURS["undecided"], label="upper bound")
    ax.step(seconds, lower, ".-", where="post", color=_COLOURS["solution"], label="lower bound")
    ax.set(xlabel="seconds", ylabel="objective")
    ax.legend()
    return ax


def _axes(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]


def _position(option: str, variable: Any, names: list[str]) -> int | None:
    if variable is None:
        return None
    name = variable_name(option, variable, names)
    if name not in names:
        raise ValueError(f"{option}: the result has no variable `{name}`")
    return names.index(name)


def _within_view(boxes: Doubles) -> Doubles:
    """Cut unbounded boxes off a little beyond the others."""
    boxes = boxes.copy()
    for sides in boxes.swapaxes(0, 1):
        finite = sides[abs(sides) < _HUGE]
        lo, hi = (finite.min(), finite.max()) if finite.size else (0.0, 0.0)
        margin = (hi - lo) / 4 or max(abs(lo), 1.0)
        sides.clip(lo - margin, hi + margin, out=sides)
    return boxes
