"""Roots, regions, projections and optima, stated as for SciPy or as a model."""

import math
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import scipy.sparse
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

import boxwood as bw


def ring(x: Any, radius: float = 1) -> Any:
    return [x[0] ** 2 + x[1] ** 2 - radius**2, x[1] - x[0]]


@pytest.mark.parametrize(
    "bounds",
    [
        [(-3, 3), (-3, 3)],
        ((None, None), (-np.inf, 3)),
        np.array([[-3, 3], [-3, 3]]),
        Bounds([-3, -3], np.inf),
        {"a": ("-3", 3), "b": bw.Interval(-3, 3)},
        [(-bw.pi, bw.pi)] * 2,
    ],
)
def test_roots_with_each_form_of_bounds(bounds: Any) -> None:
    result = bw.roots(ring, bounds, args=(2,))
    assert (result.status, result.all_proved) == ("complete", True)
    assert result.solutions.shape == (2, 2, 2)
    np.testing.assert_allclose(result.x, math.sqrt(2) * np.array([[-1, -1], [1, 1]]))
    assert (result.solutions[..., 0] <= result.x).all()
    assert (result.x <= result.solutions[..., 1]).all()


def test_a_bare_pair_gives_a_scalar_and_a_bare_argument_is_one() -> None:
    result = bw.roots(lambda x, a: x**2 - a, (0, None), args=9)
    assert result.variables == ("x",) and result.x.tolist() == [[3]]


def test_no_root_and_a_double_root() -> None:
    none = bw.roots(lambda x: x**2 + 1, (-9, 9))
    assert none.all_proved and none.x.shape == (0, 1) and none.boxes.shape == (0, 1, 2)
    double = bw.roots(lambda x: np.sin(x) - 1, (0, 3))
    assert not double.all_proved and len(double.x) == 0
    assert double.undecided[0, 0, 0] <= math.pi / 2 <= double.undecided[0, 0, 1]
    assert double.kinds.tolist() == ["undecided"] and double.reasons[0] != ""


def test_roots_with_constraints_and_integers() -> None:
    result = bw.roots(
        lambda x: x[0] ** 2 + x[1] ** 2 - 25,
        [(0, 9)] * 2,
        integrality=True,
        constraints=lambda x: x[0] < x[1],
    )
    assert result.x.tolist() == [[0, 5], [3, 4]]


def test_a_curve_comes_as_manifolds() -> None:
    circle = bw.roots(lambda x: x @ x - 1, [(-2, 2)] * 2)
    assert len(circle.manifolds) == len(circle.boxes) > 0
    assert circle.parameters.sum(axis=1).tolist() == [1] * len(circle.boxes)


def test_regions() -> None:
    assert math.pi in bw.region(lambda x: x @ x <= 1, [(-2, 2)] * 2, eps=0.02).volume
    either = bw.region(lambda x: (x <= -1) | (np.sqrt(x) >= 1), (-2, 4), eps=1e-3)
    assert 4 in either.volume and either.volume.width < 0.01 and len(either.clusters()) == 2
    neither = bw.region(lambda x: ~((x < 0) | (x > 1)), (-2, 4), eps=1e-3)
    assert 1 in neither.volume and neither.volume.width < 0.01
    with pytest.raises(TypeError, match="comparison"):
        bw.region(lambda x: x - 1, (0, 2))


def test_projections() -> None:
    gains = bw.region(
        lambda v: v[0] * v[2] == v[1],
        {"gain": (0, 10), "load": (1, 3), "control": (0, 0.5)},
        project="gain",
        forall=[1],
    )
    assert gains.variables == ("gain",) and gains.boxes.shape[1:] == (1, 2)
    assert 4 in gains.volume and gains.volume.width < 0.05 and gains.verify()
    two_of_three = bw.region(lambda x: abs(x - np.array([0, 1, 9])) <= 1, (-5, 15), outliers=1)
    assert 1 in two_of_three.volume and two_of_three.volume.width < 0.1


@pytest.mark.parametrize(
    "constraints",
    [
        {"type": "ineq", "fun": lambda x: x[0] + x[1] - 2, "jac": None},
        [{"type": "eq", "fun": lambda x, total: x.sum() - total, "args": (2,)}],
        NonlinearConstraint(np.sum, 2, np.inf),
        NonlinearConstraint(lambda x: [x.sum(), x[0]], [2, -np.inf], [2, 7]),
        (LinearConstraint([[-1, -1]], ub=-2),),
        LinearConstraint(scipy.sparse.csr_array([[1, 1], [0, 1]]), [2, 0], 9),
        Bounds(1, 4),
        lambda x: x[0] + x[1] >= 2,
    ],
)
def test_each_form_of_constraint(constraints: Any) -> None:
    best = bw.minimize(lambda x, k: k * x @ x, [(-5, 5)] * 2, (3,), constraints=constraints)
    assert best.success and best.lower <= 6 <= best.upper == best.fun
    assert best.x == pytest.approx([1, 1], abs=1e-2) and best.verify()


def test_maxima_and_every_maximiser() -> None:
    best = bw.maximize(np.sin, (0, 10), minimizers=True)
    assert best.fun == best.lower <= 1 <= best.upper and "maximum" in best.message
    assert best.minimizers.mean(axis=2).ravel() / math.pi == pytest.approx([0.5, 2.5], abs=1e-3)


def test_an_infeasible_and_an_unbounded_problem_are_no_success() -> None:
    none = bw.minimize(lambda x: x, (0, 1), constraints=lambda x: x**2 >= 2)
    assert (none.success, none.infeasible, none.x, none.fun) == (False, True, None, math.inf)
    endless = bw.minimize(np.log, (0, 1))
    assert not endless.success and not endless.infeasible and "OPEN" in endless.message


def test_a_model_grows() -> None:
    model = bw.Model()
    x, n = model.array("x", (1, 2), 0, [5, 9]), model.var("n", 0, 3, integer=True)
    model.require(x**2 == [[4, 9]])
    assert model.solve().variables == ("x[0,0]", "x[0,1]", "n")
    assert len(model.solve().x) == 4
    model.require((n >= 1) & (n < 3))
    model.maximize(n * x.sum())
    assert model.optimize().x == pytest.approx([2, 3, 2])
    with pytest.warns(UserWarning, match="ignores the objective") as warned:
        assert len(model.solve().x) == 2
    assert warned[0].filename == __file__


def test_models_from_text_can_grow_too(repository: Path) -> None:
    model = bw.load(repository / "models/roots/win3.mbx")
    assert len(model.solve().x) == 2
    model.require(model.variables["y"] >= 0, model.var("w") == 2 * model.variables["y"])
    ((_, y, _, w),) = model.solve().x
    assert y > 0 and w == pytest.approx(2 * y)
    assert bw.parse("maximize x*y; x^2 + 4*y^2 = 4").optimize().fun == pytest.approx(1, 1e-5)


def test_an_interval_is_one_unknown_constant() -> None:
    k = bw.Interval(1, 4)
    ((lo, hi),) = bw.roots(lambda x: x**2 - k, (0, 9)).solutions[0]
    assert 0.9 < lo <= 1 and 2 <= hi < 2.2
    # For k below 2 there is no solution, so none may be proved.
    partly = bw.roots(lambda x: x - np.sqrt(k - 2), (-9, 9))
    assert len(partly.solutions) == 0 and len(partly.undecided) > 0


def test_an_identity_is_warned_of() -> None:
    with pytest.warns(UserWarning, match="index 1 is an identity"):
        bw.roots(lambda x: [x - 1, x - x], (0, 2))


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"bounds": [0.5, 0.5]}, ValueError, "starting point"),
        ({"bounds": ([0, 0], [2, 2])}, ValueError, "least_squares"),
        ({"constraints": lambda x: list(x) == [0]}, TypeError, "plainly False"),
        ({"bounds": 3}, TypeError, "pair"),
        ({"bounds": []}, IndexError, "out of bounds"),
        ({"bounds": [(1, 0), (0, 1)]}, ValueError, r"`x\[0\]` are reversed"),
        ({"bounds": [(0, 1), (0, np.nan)]}, ValueError, r"`x\[1\]` is not a real"),
        ({"bounds": [(0, 1), (np.inf, None)]}, ValueError, r"`x\[1\]` is not a real"),
        ({"integrality": [2, 0]}, ValueError, "integrality"),
        ({"constraints": {"type": "leq", "fun": np.sum}}, ValueError, '"eq" or "ineq"'),
        ({"constraints": {"type": "eq", "fun": np.sum, "arg": 1}}, ValueError, "no key 'arg'"),
        ({"constraints": {"type": "ineq", "fun": lambda x: x > 0}}, TypeError, "not comparisons"),
        ({"constraints": np.sum}, TypeError, "comparison"),
        ({"constraints": LinearConstraint([[1, 2, 3]])}, ValueError, "does not fit"),
        ({"constraints": NonlinearConstraint(np.sum, [0, 0], 1)}, ValueError, "do not fit"),
        ({"timout": 1}, TypeError, "did you mean timeout"),
        ({"jac": None}, TypeError, "derivatives"),
        ({"timeout": -1}, ValueError, "timeout must be zero or more"),
        ({"eps": np.nan}, ValueError, "eps must be zero or more"),
        ({"threads": 1.5}, TypeError, "threads must be an integer"),
        ({"max_boxes": 0}, ValueError, "at least 1"),
        ({"strategy": "best"}, ValueError, "strategy must be one of auto"),
        ({"var_eps": {"z": 1}}, ValueError, "no variable `z`"),
        ({"project": [2]}, ValueError, "no variable 2"),
        ({"project": 0, "forall": 0}, ValueError, "both projected"),
        ({"project": 0, "split": "smear"}, ValueError, "split does not apply"),
        ({"checkpoint": "nowhere/a.json"}, FileNotFoundError, "nowhere"),
        ({"resume": "nothing.json"}, FileNotFoundError, "nothing"),
    ],
)
def test_bad_input_is_named(arguments: Any, error: type[Exception], message: str) -> None:
    with pytest.raises(error, match=message):
        bw.roots(ring, **{"bounds": [(-2, 2)] * 2, **arguments})


def test_bad_models_are_named() -> None:
    model, other = bw.Model(), bw.Model()
    with pytest.raises(ValueError, match="no variable"):
        model.solve()
    x = model.var("x")
    with pytest.raises(ValueError, match="declared twice"):
        model.var("x")
    with pytest.raises(ValueError, match="`x` belongs to another model"):
        model.require(x >= 0, other.var("x") == x)
    with pytest.raises(ValueError, match="no objective"):
        model.optimize()
    with pytest.raises(ValueError, match="one number"):
        model.minimize([x, x])
    with pytest.raises(ValueError, match="relative gap"):
        bw.minimize(np.sin, (0, 1), rel_gap=2)
    Path("bad.mbx").write_text("Variables radius; Constraints raduis^2 = 1; end")
    with pytest.raises(ValueError, match=r"(?s)bad\.mbx:1:31.*did you mean `radius`"):
        bw.load("bad.mbx")
