"""Arrays of expressions, on which NumPy's functions work."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _functions
from ._expr import FUNCTIONS, TRUTHS, Traced, choose, condition, expression
from ._refusal import NUMBER, refusal

Objects = np.ndarray[Any, np.dtype[Any]]

# What a reduction of nothing gives. Only these functions may reduce several axes at once.
_IDENTITIES: dict[np.ufunc, float | None] = {
    np.add: 0.0,
    np.multiply: 1.0,
    np.logical_and: True,
    np.logical_or: False,
    np.minimum: None,
    np.maximum: None,
}
_PRODUCTS = ("matmul", "vecdot", "matvec", "vecmat")


class ExprArray(Objects):
    """A NumPy array of expressions or conditions, such as a traced function is called with."""

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **keywords: Any) -> Any:
        return call_ufunc(ufunc, method, inputs, keywords)

    def __array_function__(self, function: Any, types: Any, arguments: Any, keywords: Any) -> Any:
        return call_function(function, arguments, keywords)

    def astype(self, dtype: DTypeLike, *arguments: Any, **keywords: Any) -> Any:  # type: ignore[override]
        """A copy. Expressions count as doubles, and conditions become 1 or 0."""
        if np.dtype(dtype) == object:
            return self.copy()
        # Arithmetic on an unsigned integer would wrap around at zero.
        if np.dtype(dtype) == float or (np.dtype(dtype).kind in "bif" and holds_conditions(self)):
            return self.copy() if np.dtype(dtype) == bool else elementwise(expression, self)
        raise refusal(NUMBER)

    def clip(self, min: Any = None, max: Any = None, out: Any = None) -> Any:  # type: ignore[override]
        """Limit the entries, as `np.clip` does."""
        lo, hi = -np.inf if min is None else min, np.inf if max is None else max
        return _store(elementwise(FUNCTIONS["clip"], self, lo, hi), out)

    def round(self, decimals: Any = 0, out: Any = None) -> Any:
        """Round the entries, as `np.round` does."""
        scale = expression(f"1e{decimals}")
        return _store(np.rint(self * scale) / scale if decimals else np.rint(self), out)


def array(values: ArrayLike | Traced | Sequence[Any]) -> ExprArray:
    """Like `np.array`, but every NumPy function that Boxwood knows works on the result.

    `np.array([x[0], 1.0])` is a plain array of objects. Arithmetic works on that too, but
    `np.maximum`, comparisons and `scipy.special` do not.
    """
    return np.array(plain(values)).view(ExprArray)


def plain(values: Any) -> Objects:
    """An array of objects that NumPy treats in its own way."""
    # Naming `np.ma` would import it, which takes far longer than a small solve.
    if isinstance(values, np.matrix) or (
        isinstance(values, np.ndarray) and hasattr(values, "mask")
    ):
        raise refusal(
            f"a {type(values).__name__} has rules of its own, which would be lost. "
            "Use a plain NumPy array, with @ for products."
        )
    return np.asarray(values, dtype=object)


def holds_conditions(values: Any) -> bool:
    """Whether NumPy would have an array of booleans here."""
    return all(isinstance(entry, TRUTHS) for entry in plain(values).flat)


def elementwise(function: Callable[..., Any], *inputs: Any) -> Any:
    """Apply a function of scalars, with broadcasting."""
    with np.errstate(all="ignore"):
        return _wrap(np.frompyfunc(function, len(inputs), 1)(*map(plain, inputs)))


def _wrap(value: Any) -> Any:
    if isinstance(value, np.ndarray) and value.dtype == object:
        if value.ndim == 0:
            return value[()]
        return value.view(ExprArray) if type(value) is np.ndarray else value
    return type(value)(map(_wrap, value)) if type(value) in (list, tuple) else value


def _store(value: Any, out: Any) -> Any:
    if out is None:
        return value
    if out.dtype != object:
        raise refusal(NUMBER)
    plain(out)[...] = value
    return _wrap(out)


@cache
def _vectorised(ufunc: np.ufunc) -> Any:
    if ufunc.__name__ in _PRODUCTS or ufunc.types == ["O" * ufunc.nin + "->O"]:
        # These only call operators, or the Python function that they were made from.
        return ufunc
    identity = {"identity": _IDENTITIES[ufunc]} if ufunc in _IDENTITIES else {}
    return np.frompyfunc(_functions.find(ufunc), ufunc.nin, 1, **identity)


def _counted(value: Any) -> Any:
    return expression(value) if isinstance(value, TRUTHS) else value


def _neutral(ufunc: np.ufunc, keywords: Any) -> Any:
    """What can stand for the entries that a reduction skips."""
    if _IDENTITIES.get(ufunc) is not None:
        return _IDENTITIES[ufunc]
    if ufunc in _IDENTITIES and isinstance(keywords.get("initial"), int | float | Traced):
        return keywords["initial"]
    raise refusal(f"Boxwood cannot reduce by `{ufunc.__name__}` with where=. Write np.where.")


def call_ufunc(ufunc: np.ufunc, method: str, inputs: Sequence[Any], keywords: Any) -> Any:
    """Carry out `ufunc.method(*inputs, **keywords)`."""
    for value in inputs:
        if hasattr(value, "__array_ufunc__") and not isinstance(value, np.ndarray | Traced):
            return NotImplemented
    function = _vectorised(ufunc)
    (out,) = keywords.pop("out", (None,))
    dtype = keywords.pop("dtype", None)
    is_logical = ufunc.__name__.startswith("logical")
    if dtype is not None and np.dtype(dtype) not in (object, bool if is_logical else float):
        raise refusal(NUMBER)
    is_float = dtype is not None and np.dtype(dtype) == float
    if method == "at":
        if inputs[0].dtype != object:
            raise refusal(NUMBER)
        return function.at(plain(inputs[0]), inputs[1], *map(plain, inputs[2:]))
    if method in ("reduce", "accumulate", "reduceat"):
        # As in NumPy, a sum or product is a number, and `any` of even one number is a condition.
        is_numeric = ufunc in (np.add, np.multiply) or is_float
        convert = condition if is_logical else expression if is_numeric else None
        values = inputs[0] if convert is None else elementwise(convert, inputs[0])
        if (kept := keywords.pop("where", True)) is not True:
            values = elementwise(choose, kept, values, _neutral(ufunc, keywords))
        operands, mask = [plain(values), *inputs[1:]], True
    else:
        if is_float:
            inputs = [elementwise(_counted, value) for value in inputs]
        operands, mask = [plain(value) for value in inputs], keywords.pop("where", True)
    with np.errstate(all="ignore"):
        value = _wrap(getattr(function, method)(*operands, **keywords))
    if mask is not True:
        value = elementwise(choose, mask, value, np.nan if out is None else out)
    return _store(value, out)


def call_function(function: Callable[..., Any], arguments: Any, keywords: Any) -> Any:
    """Carry out one of NumPy's other functions. Most need nothing but operators and ufuncs."""
    from ._routines import ROUTINES

    if function in ROUTINES:
        return _wrap(ROUTINES[function](*arguments, **keywords))
    return _wrap(np.empty(0).__array_function__(function, (np.ndarray,), arguments, keywords))
