"""Results in words: the boxes first, and last what was proved."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from . import _core

if TYPE_CHECKING:
    from ._results import Doubles, Optimum, Paving, Result, Verification

_LISTED = 10
_ENDINGS = {
    "complete": "The search is complete",
    "timeout": "The search ran out of time",
    "limit": "The search reached a limit",
    "interrupted": "The search was interrupted",
}
_MEANINGS = {
    "solution": "proved to hold exactly one solution per box",
    "manifold": "proved to hold one solution for each value of the parameters",
    "inner": "proved to hold nothing but solutions",
    "minimizer": "narrow, and may hold an optimal point",
    "undecided": "neither proved nor ruled out",
    "pending": "not yet searched; resume() goes on",
}


def of_paving(paving: Paving) -> str:
    """The report on a paving."""
    lines, solutions = [], paving.solutions
    for number, box in enumerate(solutions[:_LISTED], 1):
        lines += [f"Solution {number}", *_sides(paving, box)]
    if len(solutions) > _LISTED:
        lines.append(f"... and {len(solutions) - _LISTED:,} more")
    if len(paving.undecided) <= _LISTED:
        for number, box in enumerate(paving.undecided, 1):
            lines += [f"Undecided box {number}", *_sides(paving, box)]
    if not len(paving.boxes):
        lines.append("Proved: there is no solution.")
    elif paving.all_proved:
        verb = "is" if len(solutions) == 1 else "are"
        lines.append(f"Proved: there {verb} exactly {_count(len(solutions), 'solution')}.")
    else:
        lines += [f"{_ENDINGS[paving.status]}. Every solution lies in one of these:"]
        lines += _tally(paving)
        if len(paving.inner) or paving._answer.is_projection():
            volume = _core.format_interval(paving.volume.lo, paving.volume.hi, 6)
            lines.append(f"The volume of the solutions is in {volume}.")
        else:
            reasons = sorted(set(np.unique(paving.reasons).tolist()) - {""})
            lines += [f"Undecided ({one}): {_core.Answer.advice(one)}" for one in reasons]
    return "\n".join([*lines, _cost(paving)])


def of_optimum(optimum: Optimum) -> str:
    """The report on an optimum."""
    lines = [] if optimum.point is None else ["Best point", *_sides(optimum, optimum.point)]
    return "\n".join([*lines, verdict_on_optimum(optimum), *_tally(optimum), _cost(optimum)])


def verdict_on_optimum(optimum: Optimum) -> str:
    """What is proved of an optimum, and what is not."""
    if optimum.infeasible:
        return "Proved: there is no solution at which the objective is defined."
    noun = "maximum" if optimum._facts["is_maximum"] else "minimum"
    value = _value(optimum.lower, optimum.upper).removeprefix("= ")
    sentences = [f"Proved: the {noun} is {value}."]
    if optimum.status != "complete":
        sentences.append(f"{_ENDINGS[optimum.status]}.")
    if not optimum._facts["is_closed"]:
        sentences.append("The gap is OPEN.")
        if optimum.point is None:
            sentences.append("No point was proved feasible, so there may be none.")
        elif not math.isfinite(optimum.upper - optimum.lower):
            sentences.append("The objective may be unbounded.")
    if tolerance := optimum._facts["tolerance"]:
        sentences.append(f"Each equation may miss by {tolerance:g}.")
    return " ".join(sentences)


def of_verification(verification: Verification) -> str:
    """The report on a verification."""
    if verification:
        return "Verified. The discarded space is not checked."
    lines = [
        f"{doubt.verdict}: {'' if doubt.box is None else f'box {doubt.box}: '}{doubt.reason}"
        for doubt in verification.doubts[:_LISTED]
    ]
    return "\n".join([*lines, f"NOT verified: {_count(len(verification.doubts), 'doubt')}."])


def _sides(result: Result, box: Doubles) -> list[str]:
    names = result.variables[:_LISTED]
    width = max(map(len, names))
    sides = zip(names, box[:_LISTED].tolist(), strict=True)
    lines = [f"  {name:{width}} {_value(*side)}" for name, side in sides]
    if len(box) > _LISTED:
        lines.append(f"  and {_count(len(box) - _LISTED, 'more variable')}")
    return lines


def _value(lo: float, hi: float) -> str:
    """`= 2` or `in [1.414, 1.415]`, rounded outward, with as many digits as matter."""
    ratio = max(abs(lo), abs(hi)) / (hi - lo) if hi > lo else 1e16
    digits = min(int(math.log10(ratio)) + 2, 16) if 1e4 < ratio < math.inf else 6
    text = _core.format_interval(lo, hi, digits)
    low, _, high = text.strip("[]").partition(", ")
    return f"= {low}" if low == high else f"in {text}"


def _tally(result: Result) -> list[str]:
    codes, kinds = result._kinds
    return [
        f"  {_count(codes.count(code), f'{kind} box')}: {_MEANINGS[kind]}"
        for code, kind in enumerate(kinds)
    ]


def _cost(result: Result) -> str:
    return f"{_count(result.splits, 'split')} in {result.seconds:.3f} s."


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 'es' if noun.endswith('x') else 's'}"
