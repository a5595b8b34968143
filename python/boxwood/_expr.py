"""Expressions, conditions and intervals: what a function computes with while it is traced."""

from __future__ import annotations

import math
import numbers
import sys
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NoReturn, Protocol, Self, TypeAlias, TypeVar, overload

import numpy as np

from . import _core
from ._refusal import BRANCH, NUMBER, refusal

if TYPE_CHECKING:
    from ._arrays import ExprArray

Number: TypeAlias = "float | str | Fraction | Decimal | np.floating[Any] | np.integer[Any]"
Scalar: TypeAlias = "Number | Traced"
Many: TypeAlias = "np.ndarray[Any, Any] | list[Any] | tuple[Any, ...]"
#: An operand of an expression. A plain double needs no object of its own.
Node: TypeAlias = "Expr | float"

_Value_co = TypeVar("_Value_co", covariant=True)
_SIGNS = {"add": "+", "sub": "-", "mul": "*", "div": "/", "pow": "**"}

#: How each NumPy function acts on scalars, by its name. `_functions` fills it in.
FUNCTIONS: dict[str, Callable[..., Any]] = {}


class _Operator(Protocol[_Value_co]):
    @overload
    def __call__(self, other: Scalar, /) -> _Value_co: ...
    @overload
    def __call__(self, other: Many, /) -> ExprArray: ...


class _IntervalOperator(_Operator["Expr"], Protocol):
    @overload  # type: ignore[override]
    def __call__(self, other: Number | Interval, /) -> Interval: ...
    @overload
    def __call__(self, other: Traced, /) -> Expr: ...
    @overload
    def __call__(self, other: Many, /) -> ExprArray: ...


def _operator(ufunc: np.ufunc, *, reflected: bool = False) -> Any:
    name = ufunc.__name__

    def method(self: Traced, other: Any) -> Any:
        operands = (other, self) if reflected else (self, other)
        if isinstance(other, _SCALARS) or is_sympy(other):
            return FUNCTIONS[name](*operands)
        if isinstance(other, np.ndarray | list | tuple):
            return self.__array_ufunc__(ufunc, "__call__", *operands)
        return NotImplemented

    return method


class Traced:
    """What expressions and conditions share: they act as NumPy's scalars do."""

    __slots__ = ()

    shape: tuple[()] = ()
    ndim = 0
    size = 1

    __add__: _Operator[Expr] = _operator(np.add)
    __radd__: _Operator[Expr] = _operator(np.add, reflected=True)
    __sub__: _Operator[Expr] = _operator(np.subtract)
    __rsub__: _Operator[Expr] = _operator(np.subtract, reflected=True)
    __mul__: _Operator[Expr] = _operator(np.multiply)
    __rmul__: _Operator[Expr] = _operator(np.multiply, reflected=True)
    __truediv__: _Operator[Expr] = _operator(np.divide)
    __rtruediv__: _Operator[Expr] = _operator(np.divide, reflected=True)
    __floordiv__: _Operator[Expr] = _operator(np.floor_divide)
    __rfloordiv__: _Operator[Expr] = _operator(np.floor_divide, reflected=True)
    __mod__: _Operator[Expr] = _operator(np.remainder)
    __rmod__: _Operator[Expr] = _operator(np.remainder, reflected=True)
    __pow__: _Operator[Expr] = _operator(np.power)
    __rpow__: _Operator[Expr] = _operator(np.power, reflected=True)
    __lt__: _Operator[Condition] = _operator(np.less)
    __le__: _Operator[Condition] = _operator(np.less_equal)
    __gt__: _Operator[Condition] = _operator(np.greater)
    __ge__: _Operator[Condition] = _operator(np.greater_equal)
    __eq__: _Operator[Condition] = _operator(np.equal)  # type: ignore[assignment]
    __ne__: _Operator[Condition] = _operator(np.not_equal)  # type: ignore[assignment]
    __and__: _Operator[Condition] = _operator(np.bitwise_and)
    __rand__: _Operator[Condition] = _operator(np.bitwise_and, reflected=True)
    __or__: _Operator[Condition] = _operator(np.bitwise_or)
    __ror__: _Operator[Condition] = _operator(np.bitwise_or, reflected=True)
    __xor__: _Operator[Condition] = _operator(np.bitwise_xor)
    __rxor__: _Operator[Condition] = _operator(np.bitwise_xor, reflected=True)

    def __hash__(self) -> int:
        # `x in {0, 1}` would otherwise be false, whatever x is.
        raise refusal("an unknown cannot be a key of a dict, a member of a set, or cached")

    def __neg__(self) -> Expr:
        return apply("neg", self)

    def __pos__(self) -> Expr:
        return expression(self)

    def __abs__(self) -> Expr:
        return apply("abs", self)

    def __divmod__(self, other: Any) -> tuple[Any, Any]:
        return self // other, self % other

    def __rdivmod__(self, other: Any) -> tuple[Any, Any]:
        return other // self, other % self

    def __floor__(self) -> Expr:
        return apply("floor", self)

    def __ceil__(self) -> Expr:
        return apply("ceil", self)

    def __trunc__(self) -> Any:
        return FUNCTIONS["trunc"](self)

    def __round__(self, digits: int | None = None) -> Any:
        return np.round(self, digits or 0)  # type: ignore[call-overload]

    def __bool__(self) -> bool:
        return bool(condition(self))

    def __float__(self) -> NoReturn:
        raise refusal(NUMBER)

    def __int__(self) -> NoReturn:
        raise refusal(NUMBER)

    def __format__(self, specification: str) -> str:
        return str(self)

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **keywords: Any) -> Any:
        from ._arrays import call_ufunc

        return call_ufunc(ufunc, method, inputs, keywords)

    def __array_function__(self, function: Any, types: Any, arguments: Any, keywords: Any) -> Any:
        from ._arrays import call_function

        return call_function(function, arguments, keywords)

    def _itself(self) -> Self:
        return self

    def sum(self) -> Expr:
        """The value itself, as for NumPy's scalars. A condition is counted."""
        return expression(self)

    item = copy = squeeze = _itself
    real = T = property(_itself)
    imag = 0.0


class Expr(Traced):
    """A real expression in some unknowns.

    Operators and NumPy's functions make new ones, and comparisons make a `Condition`.
    """

    __slots__ = ("_content", "_name")

    def __init__(self, name: str, data: Any) -> None:
        # The operation and its operands, or the kind of leaf and what describes it.
        self._name = name
        self._content = data

    def __repr__(self) -> str:
        return _show(self, 5)


class Variable(Expr):
    """An unknown of a `Model`."""

    __slots__ = ()

    @property
    def name(self) -> str:
        """The name under which results show it."""
        return str(self._content)


class Interval(Expr):
    """A closed interval of reals, with arithmetic that rounds outward.

    `Interval(1, 2)` has those bounds. In a model, it is one fixed number of which only the bounds
    are known. `Interval("0.1")` is exactly one tenth, and its bounds are the doubles around that.
    Operators and NumPy's functions enclose the values at which they are defined.
    """

    __slots__ = ("_enclosure",)
    _enclosure: tuple[float, float, float, float]

    __add__: _IntervalOperator
    __radd__: _IntervalOperator
    __sub__: _IntervalOperator
    __rsub__: _IntervalOperator
    __mul__: _IntervalOperator
    __rmul__: _IntervalOperator
    __truediv__: _IntervalOperator
    __rtruediv__: _IntervalOperator
    __pow__: _IntervalOperator
    __rpow__: _IntervalOperator

    def __init__(self, lo: Number | Interval, hi: Number | Interval | None = None) -> None:
        if hi is None:
            exact = expression(lo)
            if not isinstance(exact, Interval):
                raise refusal("an interval cannot be made from an unknown")
            self._name, self._content, self._enclosure = (
                exact._name,
                exact._content,
                exact._enclosure,
            )
            return
        low = -math.inf if is_infinite(lo, -1) else Interval(lo).lo
        high = math.inf if is_infinite(hi, 1) else Interval(hi).hi
        if not low <= high:
            raise ValueError(f"the bounds {lo} and {hi} of an interval are reversed")
        self._name, self._content = "interval", (low, high)
        self._enclosure = _core.enclose("interval", self._content)

    @property
    def lo(self) -> float:
        """The lower bound, or NaN if the interval is empty."""
        return self._enclosure[0]

    @property
    def hi(self) -> float:
        """The upper bound, or NaN if the interval is empty."""
        return self._enclosure[1]

    @property
    def mid(self) -> float:
        """A double near the middle."""
        return self._enclosure[2]

    @property
    def width(self) -> float:
        """The distance between the bounds, rounded up."""
        return self._enclosure[3]

    @property
    def is_empty(self) -> bool:
        """Whether it holds no number, as the square root of a negative interval does."""
        return math.isnan(self.lo)

    def __contains__(self, other: Number | Interval) -> bool:
        inner = Interval(other)
        return inner.is_empty or (self.lo <= inner.lo and inner.hi <= self.hi)

    def __eq__(self, other: object) -> Any:  # type: ignore[override]
        if isinstance(other, Interval):
            return self in other and other in self
        return super().__eq__(other)  # type: ignore[call-overload]

    def __ne__(self, other: object) -> Any:  # type: ignore[override]
        if isinstance(other, Interval):
            return not self == other
        return super().__ne__(other)  # type: ignore[call-overload]

    def __float__(self) -> NoReturn:
        raise refusal("an interval is no one float: use NumPy's functions on it, or take its .mid")

    def __repr__(self) -> str:
        return "<empty Interval>" if self.is_empty else f"Interval({self.lo!r}, {self.hi!r})"

    def __str__(self) -> str:
        return _core.format_interval(self.lo, self.hi, 17)


class Condition(Traced):
    """A comparison of expressions, or several joined by `&`, `|` and `~`.

    It serves as a constraint, or as the first argument of `np.where`. In arithmetic it is 1 where
    it holds, and 0 elsewhere.
    """

    __slots__ = ("_parts", "_relation", "_residual")

    def __init__(self, residual: Expr, relation: str, parts: tuple[Condition, ...] = ()) -> None:
        # It says `residual relation 0`. If it has parts, that is the same as all of them together.
        self._residual = residual
        self._relation = relation
        self._parts = parts

    def __invert__(self) -> Condition:
        if self._relation == "<":
            return Condition(-self._residual, "<=")
        return Condition(-self._violation(), "<")

    def _violation(self) -> Expr:
        """An expression that is at most zero exactly where the condition holds."""
        if self._relation == "<":
            return apply("chi", -self._residual, 1.0, -1.0)
        return abs(self._residual) if self._relation == "==" else self._residual

    def __bool__(self) -> bool:
        value = where(self, 1.0, 0.0)
        if isinstance(value, Interval) and value.lo == value.hi:
            return value.lo == 1.0
        raise refusal(BRANCH)

    def any(self) -> Self:
        """The condition itself, as for NumPy's scalars."""
        return self

    all = __abs__ = any  # type: ignore[assignment]

    def __repr__(self) -> str:
        return f"{self._residual!r} {self._relation} 0"


TRUTHS = (Condition, bool, np.bool_)
_SCALARS = (Traced, float, int, np.generic, str, Fraction, Decimal, complex)
# `np.isscalar` and `isinstance(x, numbers.Real)` then say of an unknown what they say of a float.
numbers.Real.register(Expr)


def is_sympy(value: object) -> bool:
    """Whether this is SymPy's, which is not imported to find out."""
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, sympy.Basic)


def is_infinite(value: object, sign: int) -> bool:
    """Whether this is the infinity of that sign."""
    if isinstance(value, float | np.floating | Decimal):
        return bool(value == sign * math.inf)
    return is_sympy(value) and bool(value == sign * sys.modules["sympy"].oo)


def constant(name: str, data: object) -> Interval:
    """A constant of one of the kinds that the compiled half knows."""
    return _interval(name, data, _core.enclose(name, data))


def _interval(name: str, data: object, enclosure: tuple[float, float, float, float]) -> Interval:
    made = Interval.__new__(Interval)
    made._name, made._content, made._enclosure = name, data, enclosure
    return made


def lift(value: Any) -> Node:
    """The exact value of a scalar, as an operand."""
    if isinstance(value, Expr):
        return value
    if isinstance(value, float):
        if math.isfinite(value):
            return float(value)
        raise refusal(
            f"{value} is not a real number, so it cannot be part of an expression. "
            "To rule some points out, state a constraint."
        )
    if isinstance(value, int | np.integer | np.bool_):
        whole = int(value)
        return float(whole) if abs(whole) <= 2**53 else constant("decimal", str(Decimal(whole)))
    if isinstance(value, Condition):
        return where(value, 1.0, 0.0)
    if isinstance(value, np.floating):
        is_double = float(value) == value or not np.isfinite(value)
        return lift(float(value) if is_double else Fraction(*value.as_integer_ratio()))
    if isinstance(value, str) and "/" in value:
        return apply("div", *value.split("/", 1))
    if isinstance(value, str | Decimal):
        return constant("decimal", str(value).strip())
    if isinstance(value, Fraction):
        return apply("div", value.numerator, value.denominator)
    if isinstance(value, np.ndarray) and value.ndim == 0 and not hasattr(value, "mask"):
        return lift(value[()])
    if is_sympy(value):
        from ._sympy import Translator

        return lift(Translator({})(value))
    if isinstance(value, complex | np.complexfloating):
        raise refusal("Boxwood computes with reals: write the real and imaginary parts separately")
    if value is None:
        raise refusal("found None for a number: a `return` is missing, or an entry was never set")
    raise refusal(f"expected a number or an expression, not {type(value).__name__}")


def expression(value: Any) -> Expr:
    """The exact value of a scalar, as an object."""
    node = lift(value)
    return node if isinstance(node, Expr) else constant("number", node)


def condition(value: Any) -> Condition:
    """The condition that a scalar is true, which for a number means that it is not zero."""
    return value if isinstance(value, Condition) else ~Condition(expression(value), "==")


def apply(name: str, *values: Any) -> Expr:
    """One of the compiled half's operations. On constants alone, it gives an `Interval`."""
    operands = tuple(map(lift, values))
    bounds = []
    for operand in operands:
        if isinstance(operand, float):
            bounds.append((operand, operand))
        elif isinstance(operand, Interval):
            bounds.append((operand.lo, operand.hi))
        else:
            return Expr(name, operands)
    return _interval(name, operands, _core.enclose(name, bounds))


def where(test: Any, then: Any, otherwise: Any) -> Expr:
    """One of two values, of which only the chosen one need be defined. NaN is not defined."""
    if isinstance(test, bool | np.bool_):
        return expression(_branch(then if test else otherwise))
    test, then, otherwise = condition(test), _branch(then), _branch(otherwise)
    if test._relation == "<":
        return apply("chi", -test._residual, otherwise, then)
    return apply("chi", test._violation(), then, otherwise)


def choose(test: Any, then: Any, otherwise: Any) -> Expr | Condition:
    """Like `where`, but a choice of conditions is a condition, which must hold and not vanish."""
    value = where(test, then, otherwise)
    return value > 0 if isinstance(then, TRUTHS) and isinstance(otherwise, TRUTHS) else value


def _branch(value: Any) -> Any:
    is_nan = isinstance(value, float | np.floating) and math.isnan(value)
    return apply("sqrt", -1.0) if is_nan else value


def _show(node: Node, depth: int) -> str:
    if not isinstance(node, Expr) or isinstance(node, Interval):
        return repr(node)
    if isinstance(node, Variable):
        return node.name
    if depth == 0:
        return "..."
    operands = [_show(operand, depth - 1) for operand in node._content]
    if node._name in _SIGNS:
        return f"({operands[0]} {_SIGNS[node._name]} {operands[1]})"
    return f"{node._name}({', '.join(operands)})"


#: The number π itself. `np.pi` is the double just below it.
pi = constant("pi", None)
