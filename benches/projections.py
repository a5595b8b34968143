#!/usr/bin/env python3
"""Times the projections by inequalities beside Codac, at an equal undecided volume.

Codac is tuned for each model. Each of its settings is refined until the undecided boxes take at
most a given share of the domain, and the fastest is kept. Boxwood is then refined until it leaves
no more than Codac did. Boxwood's time is that of the whole process, and Codac's of `pave` alone.
"""

import argparse
import ast
import itertools
import json
import math
import operator
import re
import statistics
import subprocess
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import codac  # type: ignore[import-untyped]

# A number, or one of Codac's expressions, which share no base class.
Term = Any

OPERATORS: dict[type, Callable[[Term, Term], Term]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: lambda base, n: codac.sqr(base) if n == 2 else codac.pow(base, n),
}
# Codac's precision in the quantified variables, as a multiple of that in the projected ones.
HIDDEN_RATIOS = (1.0, 0.5, 2.0, 0.25)


@dataclass
class Model:
    """One inequality, whose other variables are either all hidden or all universal."""

    path: Path
    options: list[str]
    domain: dict[str, list[float]]
    # The constraint is that this is at most zero.
    residual: str
    projected: list[str]

    def volume(self) -> float:
        return math.prod(self.domain[name][1] - self.domain[name][0] for name in self.projected)


@dataclass
class Setting:
    eps: float
    hidden_ratio: float
    is_centred: bool


def read(path: Path, options: list[str]) -> Model | None:
    declarations, constraints = re.sub(r"//.*", "", path.read_text()).split("Constraints")
    inequality = re.fullmatch(r"\s*([^;]*)([<>])=([^;]*);\s*end\s*", constraints)
    if inequality is None:
        return None
    left, sense, right = (part.replace("^", "**") for part in inequality.groups())
    sides = re.findall(r"(\w+) in (\[.*?\]);", declarations)
    return Model(
        path=path,
        options=options,
        domain={name: json.loads(side) for name, side in sides},
        residual=f"({left}) - ({right})" if sense == "<" else f"({right}) - ({left})",
        projected=options[options.index("--project") + 1].split(","),
    )


def term(node: ast.expr, variables: dict[str, Term]) -> Term:
    match node:
        case ast.Constant(value):
            return value
        case ast.Name(name):
            return variables[name]
        case ast.BinOp(left, operation, right):
            return OPERATORS[type(operation)](term(left, variables), term(right, variables))
        case ast.Call(ast.Name(function), [argument]):
            return getattr(codac, function)(term(argument, variables))
    raise ValueError(f"cannot translate {ast.unparse(node)}")


def run_codac(model: Model, setting: Setting) -> tuple[float, float, float]:
    """The seconds, the inner volume and the undecided volume."""
    others = [name for name in model.domain if name not in model.projected]
    vector = codac.VectorVar(len(model.domain))
    variables = {name: vector[index] for index, name in enumerate(model.projected + others)}
    function = codac.AnalyticFunction(
        [vector], term(ast.parse(model.residual, mode="eval").body, variables)
    )
    # A constraint holds for all values where no value violates it.
    is_universal = "--forall" in model.options
    values = codac.Interval(0, math.inf) if is_universal else codac.Interval(-math.inf, 0)
    separator = codac.SepProj(
        codac.SepInverse(function, values, setting.is_centred),
        list(range(len(model.projected))),
        codac.IntervalVector([model.domain[name] for name in others]),
        setting.eps * setting.hidden_ratio,
    )
    whole = codac.IntervalVector([model.domain[name] for name in model.projected])
    start = time.perf_counter()
    paving = codac.pave(whole, codac.SepNot(separator) if is_universal else separator, setting.eps)
    seconds = time.perf_counter() - start
    kinds = (codac.PavingInOut.inner, codac.PavingInOut.bound)
    inner, undecided = (sum(box.volume() for box in paving.boxes(kind)) for kind in kinds)
    return seconds, inner, undecided


def run_boxwood(program: Path, model: Model, eps: float, output: list[str]) -> tuple[float, str]:
    """The seconds, and what it printed."""
    command = [
        str(program),
        "solve",
        str(model.path),
        *model.options,
        "--eps",
        str(eps),
        "--threads",
        "1",
    ]
    start = time.perf_counter()
    done = subprocess.run(command + output, capture_output=True, text=True, check=True)
    return time.perf_counter() - start, done.stdout


def precisions(step: float) -> Iterator[float]:
    return (step**count for count in itertools.count())


def tune_codac(model: Model, allowed: float) -> Setting:
    settings, least = [], math.inf
    for ratio, is_centred in itertools.product(HIDDEN_RATIOS, (False, True)):
        for eps in precisions(0.8):
            setting = Setting(eps, ratio, is_centred)
            seconds, _, undecided = run_codac(model, setting)
            # The time grows at least in proportion as the undecided volume shrinks.
            if seconds * max(1.0, undecided / allowed) >= least:
                break
            if undecided <= allowed:
                settings.append(setting)
                least = seconds
                break
    return settings[-1]


def compare(program: Path, model: Model, share: float, rounds: int) -> float:
    """Prints a row of the table, and returns the ratio of the times."""
    setting = tune_codac(model, share * model.volume())
    _, inner, undecided = run_codac(model, setting)
    for eps in precisions(0.9):
        least, most = json.loads(run_boxwood(program, model, eps, ["--json", "-"])[1])["volume"]
        if most - least <= undecided:
            break
    if least > inner + undecided or inner > most:
        raise SystemExit(f"{model.path}: the volumes do not meet")
    ours: list[float] = []
    theirs: list[float] = []
    for _ in range(rounds):
        theirs.append(run_codac(model, setting)[0])
        ours.extend(run_boxwood(program, model, eps, ["--quiet"])[0] for _ in range(5))
    own, other = statistics.median(ours), statistics.median(theirs)
    cells = f"{most - least:.3f} | {own:.4f} | {undecided:.3f} | {other:.2f} | {other / own:.0f}"
    print(f"| `{model.path.stem}` | {cells} |", flush=True)
    return other / own


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "folder", type=Path, help="models, with an answers.json that gives their options"
    )
    parser.add_argument(
        "--boxwood", type=Path, default=Path("target/release/boxwood"), help="the program to time"
    )
    parser.add_argument(
        "--share", type=float, default=0.02, help="the undecided share of the domain"
    )
    parser.add_argument("--rounds", type=int, default=3, help="how often Codac is timed")
    arguments = parser.parse_args()
    answers = json.loads((arguments.folder / "answers.json").read_text())
    models = [
        read(arguments.folder / f"{stem}.mbx", answer["options"])
        for stem, answer in answers.items()
    ]
    print("| Model | Undecided | Seconds | Codac's undecided | Codac's seconds | Ratio |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    ratios = [
        compare(arguments.boxwood, model, arguments.share, arguments.rounds)
        for model in models
        if model
    ]
    mean = statistics.geometric_mean(ratios)
    print(f"\nCodac {codac.__version__}: mean ratio {mean:.0f}, least {min(ratios):.0f}")


if __name__ == "__main__":
    main()
