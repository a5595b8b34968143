"""Translating SymPy's expressions. It is imported only when one is met."""

import math
import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial, reduce
from typing import Any

import sympy

from ._expr import (
    FUNCTIONS,
    TRUTHS,
    Expr,
    Interval,
    Variable,
    apply,
    condition,
    expression,
    is_infinite,
    pi,
    where,
)
from ._model import Model
from ._refusal import refusal

_SAME = """exp sin cos tan cot sec csc asin acos atan atan2 sinh cosh tanh asinh acosh atanh
    sign floor erf erfc gamma besselj bessely"""

_TOTAL = (
    *(sympy.Add, sympy.Mul, sympy.Min, sympy.Max, sympy.Abs, sympy.sign, sympy.Indexed),
    *(sympy.exp, sympy.sin, sympy.cos, sympy.atan, sympy.sinh, sympy.cosh, sympy.tanh, sympy.erf),
    *(sympy.floor, sympy.ceiling, sympy.Rel, sympy.And, sympy.Or, sympy.Not),
)


def _of(name: str) -> Callable[..., Expr]:
    return partial(apply, name)


def _folded(function: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    return lambda *values: reduce(function, values)


def _of_reciprocal(name: str) -> Callable[[Expr], Expr]:
    return lambda x: apply(name, apply("recip", x))


def _piecewise(*pieces: tuple[Any, Any]) -> Any:
    value: Any = math.nan
    for piece, test in reversed(pieces):
        value = where(test, piece, value)
    return value > 0 if all(isinstance(piece, TRUTHS) for piece, _ in pieces) else value


def _is_total(node: Any) -> bool:
    """Whether its form shows that it is defined everywhere."""
    return all(
        not part.args
        or isinstance(part, _TOTAL)
        or (part.is_Pow and part.exp.is_Integer and part.exp >= 0)
        or part.is_number
        for part in sympy.preorder_traversal(node)
    )


def _operands(node: Any) -> Any:
    if isinstance(node, sympy.And | sympy.Or):
        # SymPy forgets the order in which they were written, so a guard may have come last.
        return sorted(node.args, key=lambda operand: not _is_total(operand))
    return node.args


def _polygamma(order: Any, x: Expr) -> Expr:
    if order not in (0.0, 1.0):
        raise refusal("Boxwood has SymPy's polygamma only for the orders 0 and 1")
    return apply("trigamma" if order else "digamma", x)


def _relation(name: str) -> Callable[[Any, Any], Any]:
    def compare(a: Any, b: Any) -> Any:
        if isinstance(a, list) and isinstance(b, list):
            return [FUNCTIONS[name](*pair) for pair in zip(a, b, strict=True)]
        return FUNCTIONS[name](a, b)

    return compare


_OPERATIONS: dict[Any, Callable[..., Any]] = {
    **{getattr(sympy, name): _of(name) for name in _SAME.split()},
    sympy.Add: _folded(_of("add")),
    sympy.Mul: _folded(_of("mul")),
    sympy.Pow: _of("pow"),
    sympy.Min: _folded(_of("min")),
    sympy.Max: _folded(_of("max")),
    sympy.Abs: _of("abs"),
    sympy.ceiling: _of("ceil"),
    sympy.frac: lambda x: FUNCTIONS["remainder"](x, 1),
    sympy.Mod: FUNCTIONS["remainder"],
    sympy.log: lambda x, *base: reduce(operator.truediv, map(_of("ln"), (x, *base))),
    sympy.coth: lambda x: 1 / apply("tanh", x),
    sympy.sech: lambda x: 1 / apply("cosh", x),
    sympy.csch: lambda x: 1 / apply("sinh", x),
    sympy.acot: lambda x: where(expression(x) < 0, -pi / 2, pi / 2) - apply("atan", x),
    sympy.asec: _of_reciprocal("acos"),
    sympy.acsc: _of_reciprocal("asin"),
    sympy.acoth: _of_reciprocal("atanh"),
    sympy.asech: _of_reciprocal("acosh"),
    sympy.acsch: _of_reciprocal("asinh"),
    sympy.sinc: lambda x: where(expression(x) == 0, 1.0, apply("sin", x) / x),
    sympy.factorial: lambda x: apply("gamma", apply("add", x, 1.0)),
    # SymPy's is complex below zero.
    sympy.loggamma: lambda x: where(expression(x) > 0, apply("lgamma", x), math.nan),
    sympy.polygamma: _polygamma,
    sympy.Heaviside: FUNCTIONS["heaviside"],
    sympy.Piecewise: _piecewise,
    sympy.functions.elementary.piecewise.ExprCondPair: lambda *pair: pair,
    sympy.UnevaluatedExpr: lambda x: x,
    sympy.Tuple: lambda *values: list(values),
    sympy.Eq: _relation("equal"),
    sympy.Ne: FUNCTIONS["not_equal"],
    sympy.Lt: FUNCTIONS["less"],
    sympy.Le: FUNCTIONS["less_equal"],
    sympy.Gt: FUNCTIONS["greater"],
    sympy.Ge: FUNCTIONS["greater_equal"],
    sympy.And: _folded(FUNCTIONS["logical_and"]),
    sympy.Or: _folded(FUNCTIONS["logical_or"]),
    sympy.Not: FUNCTIONS["logical_not"],
    sympy.Implies: lambda a, b: ~condition(a) | b,
    sympy.ITE: lambda test, a, b: condition(where(test, a, b)),
}

_CONSTANTS = {
    sympy.pi: pi,
    sympy.E: apply("exp", 1.0),
    sympy.GoldenRatio: (1 + apply("sqrt", 5.0)) / 2,
    sympy.EulerGamma: -apply("digamma", 1.0),
    sympy.oo: math.inf,
    -sympy.oo: -math.inf,
    sympy.nan: math.nan,
    sympy.true: condition(True),
    sympy.false: condition(False),
}


class Translator:
    """Translates expressions in some variables. What they share is translated once."""

    def __init__(self, variables: Mapping[Any, Variable]) -> None:
        self._done: dict[Any, Any] = {**_CONSTANTS, **variables}

    def __call__(self, root: Any) -> Any:
        """An expression, a condition, or a list of them for a matrix."""
        root = root.as_immutable() if isinstance(root, sympy.MatrixBase) else root
        done, stack = self._done, [root]
        while stack:
            node = stack.pop()
            if node in done:
                continue
            is_matrix = isinstance(node, sympy.MatrixBase)
            if not is_matrix and node.func not in _OPERATIONS:
                done[node] = self._leaf(node)
                continue
            operands = list(node) if is_matrix else _operands(node)
            if missing := [operand for operand in operands if operand not in done]:
                stack += [node, *missing]
            else:
                values = [done[operand] for operand in operands]
                done[node] = values if is_matrix else _OPERATIONS[node.func](*values)
                if isinstance(done[node], Interval) and done[node].is_empty and node.is_number:
                    raise refusal(f"Boxwood computes with reals, and SymPy's {node} is not one")
        return done[root]

    def _leaf(self, node: Any) -> Any:
        if isinstance(node, sympy.Poly) and not node.domain.is_FiniteField:
            return self(node.as_expr())
        if node.is_Rational or node.is_Float:
            exact = sympy.Rational(node)
            value = Fraction(int(exact.p), int(exact.q))
            return float(value) if abs(value) < 1e300 and float(value) == value else value
        if isinstance(node, sympy.Symbol | sympy.Indexed):
            if node.assumptions0.keys() <= {"commutative"} and str(node) in self._done:
                return self._done[str(node)]
            raise ValueError(
                f"the symbol `{node}` has no bounds. Make that very symbol a key of the bounds, "
                "or give it a value with .subs()."
            )
        if node is sympy.I or node is sympy.zoo:
            raise refusal(f"Boxwood computes with reals, and SymPy's {node} is not one")
        if isinstance(node, sympy.Derivative | sympy.Integral | sympy.Sum | sympy.Product):
            advice = "Carry it out first, with .doit()."
        else:
            known = sorted(one.__name__ for one in _OPERATIONS if issubclass(one, sympy.Function))
            advice = f"Try .rewrite() or .expand(func=True), to reach these: {', '.join(known)}."
        raise refusal(f"Boxwood cannot bound SymPy's `{node.func.__name__}`. {advice}")


def declare(model: Model, symbol: Any, lo: Any, hi: Any, integer: bool) -> Variable:
    """Declare a symbol with its assumptions, since SymPy has simplified on the strength of them."""
    integer = integer or bool(symbol.is_integer)
    unkept = ["even", "odd", "prime", "composite", "irrational", "noninteger", "transcendental"]
    unkept += ["imaginary", "infinite"] + ([] if symbol.is_integer else ["rational", "algebraic"])
    for assumption in unkept:
        if getattr(symbol, f"is_{assumption}"):
            raise ValueError(f"Boxwood cannot keep `{symbol}` {assumption}; drop that assumption")
    for assumption in ("real", "integer", "rational"):
        if getattr(symbol, f"is_{assumption}") is False:
            raise ValueError(f"Boxwood cannot keep `{symbol}` from being {assumption}")
    variable = model.var(str(symbol), lo, hi, integer=integer)
    low = -math.inf if lo is None or is_infinite(lo, -1) else Interval(lo).lo
    high = math.inf if hi is None or is_infinite(hi, 1) else Interval(hi).hi
    if symbol.is_extended_positive:
        model.require([variable > 0] if low <= 0 else [])
    elif symbol.is_extended_negative:
        model.require([variable < 0] if high >= 0 else [])
    elif symbol.is_zero is False and low <= 0 <= high:
        model.require(variable != 0)
    if symbol.is_negative is False and not symbol.is_extended_positive and low < 0:
        model.require(variable >= 0)
    if symbol.is_positive is False and not symbol.is_extended_negative and high > 0:
        model.require(variable <= 0)
    return variable
