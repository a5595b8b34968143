"""A model as a flat list of steps, which the compiled half builds and `pickle` stores."""

from typing import Any, NamedTuple

from ._expr import Expr, Node, Variable

_CONSTANTS = frozenset(["number", "decimal", "interval", "pi"])

#: An operation with the positions of earlier steps, or a kind of leaf with what describes it.
Step = tuple[str, Any]


class Source(NamedTuple):
    """The text of a model, so that a recipe needs no file."""

    text: bytes
    #: The name of its file. Bare constraints have none.
    name: str | None = None
    #: The .col file that names the variables of a .nl file.
    columns: bytes | None = None


class Recipe(NamedTuple):
    """All that a problem is built from."""

    #: The model that the steps add to.
    source: Source | None
    steps: tuple[Step, ...]
    #: Each is a relation to zero, and a step.
    constraints: tuple[tuple[str, int], ...]
    #: The sense, and a step.
    objective: tuple[str, int] | None


class Program:
    """The steps so far. An expression that is used twice is one step."""

    def __init__(self) -> None:
        self.steps: list[Step] = []
        self._numbers: dict[float, int] = {}
        # By identity. Each expression is held, so that no other takes its address.
        self._known: dict[int, tuple[int, Expr]] = {}

    def variable(self, name: str, step: Step) -> Variable:
        """A new variable, which this step declares."""
        variable = Variable("variable", name)
        self._record(variable, step)
        return variable

    def add(self, root: Node) -> int:
        """The step that makes an expression. A long sum is deep, so this does not recurse."""
        if isinstance(root, float):
            return self._number(root)
        known, stack = self._known, [root]
        while stack:
            expr = stack[-1]
            if id(expr) in known:
                stack.pop()
            elif isinstance(expr, Variable):
                raise ValueError(f"the variable `{expr.name}` belongs to another model")
            elif expr._name in _CONSTANTS:
                self._record(expr, (expr._name, expr._content))
            else:
                positions = []
                for operand in expr._content:
                    if isinstance(operand, float):
                        positions.append(self._number(operand))
                    elif (found := known.get(id(operand))) is not None:
                        positions.append(found[0])
                    else:
                        stack.append(operand)
                if stack[-1] is expr:
                    self._record(stack.pop(), (expr._name, tuple(positions)))
        return known[id(root)][0]

    def _number(self, value: float) -> int:
        if value not in self._numbers:
            self._numbers[value] = len(self.steps)
            self.steps.append(("number", value))
        return self._numbers[value]

    def _record(self, expr: Expr, step: Step) -> None:
        self._known[id(expr)] = (len(self.steps), expr)
        self.steps.append(step)

    def __getstate__(self) -> tuple[list[Step], list[tuple[int, Expr]]]:
        # Other expressions may be too deep to pickle. Only these have an identity that matters.
        leaves = [one for one in self._known.values() if one[1]._name in ("variable", "interval")]
        return self.steps, leaves

    def __setstate__(self, state: tuple[list[Step], list[tuple[int, Expr]]]) -> None:
        self.steps, self._numbers = state[0], {}
        self._known = {id(leaf): (position, leaf) for position, leaf in state[1]}
