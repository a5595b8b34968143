"""Every solution of nonlinear equations and inequalities, and global optima, with proofs.

>>> import numpy as np, boxwood as bw
>>> result = bw.roots(lambda x: np.cos(x) - x, (-10, 10))
>>> result.x.round(6)
array([[0.739085]])
>>> result.all_proved
True

`roots`, `region`, `minimize` and `maximize` take functions written for SciPy, or SymPy
expressions. A `Model` has named variables, and `load` reads one from a file.
"""

from . import _core
from ._arrays import ExprArray, array
from ._expr import Condition, Expr, Interval, Variable, pi
from ._model import Model, load, load_result, parse
from ._options import OptimizeOptions, SolveOptions
from ._progress import Progress
from ._refusal import TracingError
from ._results import Doubt, Optimum, Paving, Result, Verification
from ._run import Interrupted, partial_result
from ._solvers import maximize, minimize, region, roots

__version__ = _core.VERSION

__all__ = [
    "Condition",
    "Doubt",
    "Expr",
    "ExprArray",
    "Interrupted",
    "Interval",
    "Model",
    "OptimizeOptions",
    "Optimum",
    "Paving",
    "Progress",
    "Result",
    "SolveOptions",
    "TracingError",
    "Variable",
    "Verification",
    "array",
    "load",
    "load_result",
    "maximize",
    "minimize",
    "parse",
    "partial_result",
    "pi",
    "region",
    "roots",
]
