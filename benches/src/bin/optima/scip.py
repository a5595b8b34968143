"""Solves an exported model with SCIP, and prints its bounds as JSON.

Arguments: the model, the relative gap, the absolute gap, and the time limit in seconds.
A model with a function that SCIP lacks ends in an error.
"""

import json
import math
import sys
import time
from collections.abc import Callable
from typing import Any

import pyscipopt as scip

# A number, or one of pyscipopt's expressions, which share no base class.
Term = Any


def power(base: Term, exponent: Term) -> Term:
    if isinstance(exponent, float):
        return base**exponent
    return scip.exp(exponent * (math.log(base) if isinstance(base, float) else scip.log(base)))


OPERATIONS: dict[str, Callable[..., Term]] = {
    "sum": lambda *terms: sum(terms),
    "product": lambda *factors: math.prod(factors),
    "div": lambda a, b: a / b,
    "recip": lambda a: 1 / a,
    "pow": power,
    "sqrt": scip.sqrt,
    "exp": scip.exp,
    "ln": scip.log,
    "log2": lambda a: scip.log(a) / math.log(2),
    "log10": lambda a: scip.log(a) / math.log(10),
    "sin": scip.sin,
    "cos": scip.cos,
    "tan": lambda a: scip.sin(a) / scip.cos(a),
    "abs": abs,
    "min": lambda a, b: (a + b - abs(a - b)) / 2,
    "max": lambda a, b: (a + b + abs(a - b)) / 2,
}


def build(exported: dict[str, Any]) -> scip.Model:
    model = scip.Model()
    variables = [
        model.addVar(lb=lo, ub=hi, vtype="I" if whole else "C")
        for lo, hi, whole in exported["variables"]
    ]
    values: list[Term] = []
    for operation, positions, number in exported["nodes"]:
        operands = [values[position] for position in positions]
        if operation == "var":
            values.append(variables[int(number)])
        elif operation == "const":
            values.append(float(number))
        elif operation == "powi":
            # pyscipopt would multiply out a power of a polynomial. SCIP can choose for itself.
            values.append(scip.scip.buildGenExprObj(operands[0]) ** number)
        else:
            values.append(OPERATIONS[operation](*operands))
    for position, is_equation in exported["constraints"]:
        residual = scip.Expr() + values[position]
        model.addCons(residual == 0 if is_equation else residual <= 0)
    # SCIP takes only a linear objective.
    level = model.addVar(lb=None, ub=None)
    excess = values[exported["objective"]] - level
    model.addCons(excess <= 0 if exported["minimize"] else excess >= 0)
    model.setObjective(level, "minimize" if exported["minimize"] else "maximize")
    return model


def main(path: str, rel_gap: str, abs_gap: str, limit: str) -> None:
    with open(path, encoding="utf-8") as file:
        exported = json.load(file)
    model = build(exported)
    model.hideOutput()
    for name, value in [("gap", rel_gap), ("absgap", abs_gap), ("time", limit)]:
        model.setParam(f"limits/{name}", float(value))
    start = time.perf_counter()
    model.optimize()
    seconds = time.perf_counter() - start
    bounds = sorted([model.getDualbound(), model.getPrimalbound()])
    answer = {
        "objective": [
            str(math.copysign(math.inf, b)) if model.isInfinity(abs(b)) else b for b in bounds
        ],
        "closed": model.getStatus() in ("optimal", "gaplimit", "infeasible"),
        "stats": {"seconds": seconds},
    }
    print(json.dumps(answer))


if __name__ == "__main__":
    main(*sys.argv[1:])
