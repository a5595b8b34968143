"""Pyomo calls the `boxwood` program as it calls any AMPL solver."""

import itertools
import math
import os
import re
import sysconfig
from pathlib import Path
from typing import Any

import pyomo.environ as pyo
import pytest
from pyomo.common import Executable
from pyomo.common.errors import ApplicationError
from pyomo.mpec import Complementarity, complements

Ending = pyo.TerminationCondition


@pytest.fixture(autouse=True)
def program_on_path(monkeypatch: pytest.MonkeyPatch) -> None:
    """Finds the installed program even if its environment is not activated."""
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)
    Executable("boxwood").rehash()


def solve(model: Any, **options: object) -> Any:
    results = pyo.SolverFactory("asl:boxwood").solve(model, options=options)
    return results.solver.termination_condition


def plane(bound: float) -> Any:
    model = pyo.ConcreteModel()
    model.x = pyo.Var(bounds=(-bound, bound))
    model.y = pyo.Var(bounds=(-bound, bound))
    model.bestbound = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return model


def test_the_solver_is_available_and_has_a_version() -> None:
    solver = pyo.SolverFactory("asl:boxwood")
    assert solver.available()
    assert solver.version() >= (0, 1)


def test_a_minimum_is_global() -> None:
    m = plane(3)
    m.x.value, m.y.value = 1.7, -0.8  # A local minimum of the six-hump camel.
    m.f = pyo.Objective(
        expr=(4 - 2.1 * m.x**2 + m.x**4 / 3) * m.x**2 + m.x * m.y + (4 * m.y**2 - 4) * m.y**2
    )
    assert solve(m) == Ending.optimal
    assert pyo.value(m.f) == pytest.approx(-1.0316284535, abs=2e-6)
    assert -1.03163 < m.bestbound[m.f] <= -1.0316284534


def test_a_maximum_with_a_range_and_a_shared_expression() -> None:
    m = plane(3)
    m.square = pyo.Expression(expr=m.x**2 + m.y**2 + 2 * m.x)
    m.ring = pyo.Constraint(expr=(0, m.square, 3))
    m.f = pyo.Objective(expr=m.square + m.y + 1, sense=pyo.maximize)
    assert solve(m, rel_gap=1e-8) == Ending.optimal
    assert (m.x.value, m.y.value) == pytest.approx((-1, 2), abs=1e-3)
    assert 6 <= m.bestbound[m.f] < 6.000001


def test_an_infeasible_model() -> None:
    m = plane(3)
    m.disc = pyo.Constraint(expr=m.x**2 + m.y**2 <= 1)
    m.curve = pyo.Constraint(expr=m.x * m.y == 1)
    assert solve(m) == Ending.infeasible
    m.f = pyo.Objective(expr=m.x)
    assert solve(m) == Ending.infeasible
    m.f.deactivate()
    m.disc.set_value(m.x**2 + m.y**2 == 1)
    assert solve(m) == Ending.infeasible


def test_a_system_with_no_objective() -> None:
    m = plane(2)
    m.circle = pyo.Constraint(expr=m.x**2 + m.y**2 == 1)
    assert solve(m) == Ending.optimal
    assert math.hypot(m.x.value, m.y.value) == pytest.approx(1, abs=1e-12)
    m.curve = pyo.Constraint(expr=m.y == pyo.exp(m.x) - 1)
    assert solve(m) == Ending.optimal
    assert math.hypot(m.x.value, m.y.value) == pytest.approx(1, abs=1e-12)
    assert m.y.value == pytest.approx(math.expm1(m.x.value), abs=1e-12)


def test_a_time_limit_gives_the_best_point_so_far() -> None:
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(30), bounds=(-5, 5))
    pairs = itertools.combinations(range(30), 2)
    m.f = pyo.Objective(expr=sum(pyo.sin(m.x[i] * m.x[j] + i) for i, j in pairs))
    m.bestbound = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    assert solve(m, timeout="1 s", threads=1) == Ending.maxIterations
    assert m.bestbound[m.f] < pyo.value(m.f)


def test_each_group_of_variables_keeps_its_integers() -> None:
    m = pyo.ConcreteModel()
    places = ["both", "constraint", "objective", "linear"]
    m.real = pyo.Var(places, bounds=(0, 2.5))
    m.whole = pyo.Var(places, bounds=(0, 2.5), domain=pyo.Integers)
    m.flag = pyo.Var(domain=pyo.Binary)
    kinds = [m.real, m.whole]
    m.slack = pyo.Constraint(expr=sum(v["both"] ** 2 + v["constraint"] ** 2 for v in kinds) <= 99)
    gains = [v["both"] ** 2 + v["objective"] ** 2 + v["constraint"] + v["linear"] for v in kinds]
    m.f = pyo.Objective(expr=sum(gains) + m.flag, sense=pyo.maximize)
    assert solve(m) == Ending.optimal
    assert [m.real[place].value for place in places] == pytest.approx([2.5] * 4, abs=1e-4)
    assert [m.whole[place].value for place in places] == [2] * 4
    assert m.flag.value == 1


def test_a_power_may_have_a_negative_base() -> None:
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(-2, 1))
    m.n = pyo.Var(bounds=(1, 4), domain=pyo.Integers)
    m.f = pyo.Objective(expr=m.x**m.n)
    assert solve(m) == Ending.optimal
    assert (m.x.value, m.n.value) == pytest.approx((-2, 3), abs=1e-5)


def test_a_conditional_and_a_complementarity() -> None:
    m = plane(3)
    m.y.setlb(None)
    m.y.setub(None)
    m.either = Complementarity(expr=complements(m.y >= 0, m.y - m.x >= 0))
    m.f = pyo.Objective(expr=pyo.Expr_if(m.x <= 0, (m.x + 1) ** 2 + 1, (m.x - 2) ** 2) + m.y / 4)
    assert solve(m) == Ending.optimal
    assert (m.x.value, m.y.value) == pytest.approx((1.875, 1.875), abs=1e-2)


def test_a_special_ordered_set_is_refused(caplog: pytest.LogCaptureFixture) -> None:
    m = pyo.ConcreteModel()
    m.x = pyo.Var([1, 2], bounds=(0, 1))
    m.one = pyo.SOSConstraint(var=m.x, sos=1)
    m.f = pyo.Objective(expr=-m.x[1] - m.x[2])
    with pytest.raises(ApplicationError):
        solve(m)
    assert "special ordered sets" in caplog.text


def test_the_example_in_the_manual() -> None:
    page = (Path(__file__).parents[2] / "docs" / "ampl.md").read_text(encoding="utf-8")
    (example,) = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    names: dict[str, Any] = {}
    exec(example, names)
    assert pyo.value(names["can"].metal) == pytest.approx(3, rel=2e-6)
