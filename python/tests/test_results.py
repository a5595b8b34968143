"""Results print, plot, save, load, pickle, verify and resume."""

import json
import math
import pickle
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from matplotlib.figure import Figure

import boxwood as bw


def waves(**options: Any) -> bw.Paving:
    return bw.roots(lambda x: np.sin(x) - "0.1" * x, (1, 20), **options)


def model_with_optimum() -> bw.Model:
    model = bw.Model()
    x = model.array("x", 2, -3, 3)
    model.require(x @ x <= 2)
    model.minimize(x.sum())
    return model


def test_reports() -> None:
    assert repr(bw.roots(lambda x: x**2 - 2, (0, 2))).splitlines()[0::2] == [
        "Solution 1",
        "Proved: there is exactly 1 solution.",
    ]
    assert "x in [1.41421356237309" in repr(bw.roots(lambda x: x**2 - 2, (0, 2)))
    assert "no solution" in repr(bw.roots(np.exp, (0, 2)))
    assert "Undecided box 1" in repr(bw.roots(lambda x: np.sin(x) - 1, (0, 2)))
    assert "volume of the solutions is in [3.1" in repr(bw.parse("x^2 + y^2 <= 1").solve())
    assert "ran out of time" in repr(waves(timeout=0))
    assert "the minimum is in [-2.0000" in repr(model_with_optimum().optimize())
    assert len(repr(bw.roots(np.sin, (1, 1000))).splitlines()) < 30
    assert len(repr(bw.roots(lambda x: x - 1, [(0, 2)] * 100)).splitlines()) < 30


def test_a_paving_survives_a_file_and_pickle() -> None:
    model = bw.parse("x^2 + y^2 <= 1")
    result = model.solve(eps=0.2)
    result.save("disc.json")
    result.save(Path("disc.csv"))
    assert len(Path("disc.csv").read_text().splitlines()) == len(result.boxes) + 1
    for again in (bw.load_result("disc.json", model), pickle.loads(pickle.dumps(result))):
        assert isinstance(again, bw.Paving) and again.variables == ("x", "y")
        assert np.array_equal(again.boxes, result.boxes) and again.verify()
        assert again.kinds.tolist() == result.kinds.tolist()
        finer = again.resume(eps=0.02)
        assert math.pi in finer.volume and finer.volume.width < result.volume.width / 4
    alone = bw.load_result("disc.json")
    assert np.array_equal(alone.boxes, result.boxes)
    with pytest.raises(ValueError, match="verify needs the model"):
        alone.verify()


def test_an_optimum_survives_a_file_and_pickle() -> None:
    model = model_with_optimum()
    begun = model.optimize(timeout=0, rel_gap=1e-9)
    assert (begun.status, begun.success) == ("timeout", False) and len(begun.pending)
    begun.save("best.json")
    for again in (begun, bw.load_result("best.json", model), pickle.loads(pickle.dumps(begun))):
        best = again.resume()
        assert best.success and best.lower <= -2 <= best.upper < best.lower + 2e-8
        assert best.verify() and best.history[-1, 1:].tolist() == [best.lower, best.upper]


def test_a_model_pickles_however_deep() -> None:
    model = bw.Model()
    x = model.var("x", -9, 9)
    model.require(sum(x * x for _ in range(5000)) == 20_000)
    again = pickle.loads(pickle.dumps(model))
    again.require(again.variables["x"] >= 0)
    assert again.solve().x == pytest.approx(np.array([[2]])) and len(model.solve().x) == 2


def test_a_loaded_model_pickles_with_its_names(repository: Path) -> None:
    model = pickle.loads(pickle.dumps(bw.load(repository / "models/examples/can.nl")))
    names = (repository / "models/examples/can.col").read_text().split()
    assert model.optimize().variables == tuple(names)


def test_a_function_resumes_from_a_result_or_a_checkpoint() -> None:
    begun, whole = waves(max_solutions=1, checkpoint="waves.json"), waves()
    assert begun.status == "limit" and len(whole.x) == 3
    for resumed in (begun.resume(), waves(resume=begun), waves(resume="waves.json")):
        assert resumed.all_proved and resumed.x == pytest.approx(whole.x)


def test_a_result_of_another_model_is_refused() -> None:
    waves().save("waves.json")
    for earlier in (waves(), "waves.json"):
        with pytest.raises(ValueError, match="different model"):
            bw.roots(np.sin, (1, 20), resume=earlier)
    with pytest.raises(ValueError, match="different model"):
        bw.load_result("waves.json", bw.parse("x = 1"))
    with pytest.raises(ValueError, match="not of `optimize`"):
        bw.minimize(np.sin, (1, 20), resume="waves.json")
    Path("broken.json").write_text("{")
    with pytest.raises(ValueError, match=r"broken\.json: not a valid result"):
        bw.load_result("broken.json")


def test_a_false_box_is_refuted() -> None:
    model = bw.parse("x^2 = 2")
    model.solve().save("roots.json")
    stored = json.loads(Path("roots.json").read_text())
    stored["boxes"][1]["bounds"] = [[1.5, 1.6]]
    Path("roots.json").write_text(json.dumps(stored))
    forged = bw.load_result("roots.json", model)
    verification = forged.verify()
    assert not verification and verification.doubts[0][:2] == (1, "refuted")
    assert "NOT verified" in repr(verification)
    with pytest.raises(ValueError, match="damaged"):
        forged.resume()


def test_saving_spares_a_model() -> None:
    text = "Variables x; Constraints x = 1; end"
    Path("one.mbx").write_text(text)
    with pytest.raises(ValueError, match="is a model"):
        bw.load("one.mbx").solve().save("one.mbx")
    assert Path("one.mbx").read_text() == text


def test_plots_show_every_box() -> None:
    def drawn(result: Any, **axes: Any) -> Any:
        ax = Figure().subplots()
        assert result.plot(ax=ax, **axes) is ax
        ax.figure.savefig("picture.png", dpi=20)
        return ax

    disc = bw.parse("x^2 + 4*y^2 <= 1").solve(eps=0.1)
    ax = drawn(disc, x="y")
    assert sum(len(one.get_paths()) for one in ax.collections) == len(disc.boxes)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("y", "x")
    assert 0.5 <= ax.get_xlim()[1] < 0.7 and 1 <= ax.get_ylim()[1] < 1.3
    assert drawn(waves()).lines[0].get_xdata() == pytest.approx(waves().x.ravel())
    assert len(drawn(bw.parse("x*y = 1").solve(timeout=0)).collections) == 1
    assert len(drawn(bw.parse("x^2 = -1").solve()).collections) == 0
    assert len(drawn(model_with_optimum().optimize()).lines) == 2
