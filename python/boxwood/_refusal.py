"""Calling a user's function on unknowns, and refusing what would change its meaning."""

from collections.abc import Callable
from contextvars import ContextVar
from typing import Any


class TracingError(TypeError):
    """A function does something with an unknown that Boxwood cannot follow."""


BRANCH = """\
a branch depends on an unknown, which has no one value. Write:
  np.where(c, a, b)                   for  a if c else b
  np.maximum(a, b), np.minimum(a, b)  for  max(a, b), min(a, b)
  (a < x) & (x < b), c | d, ~c        for  a < x < b, c or d, not c
  boxwood.array([a, b])               for  a list, or np.array([a, b]), that np.max or > gets
  the formula itself                  for  library code that branches, such as scipy.stats"""

NUMBER = """\
an unknown cannot become a float or an int, since it has no one value. Write:
  np.sin(x), np.sqrt(x), x**y  for  math.sin(x), math.sqrt(x), math.pow(x, y)
  x, np.trunc(x)               for  float(x), int(x)
  np.zeros_like(x, shape=n)    for  an np.zeros(n) or np.empty(n) that is filled in
  boxwood.array([a, b])        for  np.array([a, b], dtype=float)"""

_NOTE = """\
Boxwood called this function with unknowns in place of numbers. If that is the cause:
  - use boxwood.array(...) for np.array(...) and np.asarray(...), which forget what they hold;
  - use np.where(mask, a, b) for indexing by a mask that depends on an unknown;
  - make a sparse matrix dense, and do without compiled code, which takes only numbers."""

_refusals: ContextVar[list[TracingError] | None] = ContextVar("refusals", default=None)


def refusal(advice: str) -> TracingError:
    """The error to raise. It is remembered, in case the function catches it."""
    error = TracingError(advice)
    if (refusals := _refusals.get()) is not None:
        refusals.append(error)
    return error


def trace(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a function, and make sure that it did not carry on past a refusal."""
    refusals: list[TracingError] = []
    token = _refusals.set(refusals)
    try:
        value = function(*arguments)
    except TracingError:
        raise
    except Exception as error:
        if refusals:
            raise TracingError(*refusals[0].args) from error
        if isinstance(error, TypeError | ValueError | AttributeError | IndexError):
            error.add_note(_NOTE)
        raise
    finally:
        _refusals.reset(token)
    if refusals:
        raise TracingError(
            f"the function caught this error, so it took a path that numbers might not: "
            f"{refusals[0]}"
        ) from refusals[0]
    return value
