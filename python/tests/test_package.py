"""The installed package: its command, its stubs, and the examples in its docs."""

import doctest
import importlib
import importlib.metadata
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import boxwood as bw


def command(*arguments: str) -> subprocess.CompletedProcess[str]:
    program = Path(sys.executable).with_name("boxwood")
    return subprocess.run([program, *arguments], capture_output=True, text=True, check=False)


def test_the_wheel_is_what_is_tested(repository: Path) -> None:
    folder = Path(bw.__file__).parent
    assert folder != repository / "python/boxwood"
    assert (folder / "py.typed").exists() and (folder / "_core.pyi").exists()
    metadata = importlib.metadata.distribution("boxwood")
    assert "-abi3-" in str(metadata.read_text("WHEEL")) and metadata.version == bw.__version__
    assert set(metadata.metadata.get_all("Provides-Extra", [])) == {"dask", "plot", "sympy"}


def test_only_numpy_is_needed() -> None:
    script = "import sys, boxwood; print(boxwood.roots(lambda x: x, (-1, 1))); print(*sys.modules)"
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert not {"scipy", "sympy", "matplotlib", "dask"} & set(printed.split())


def test_the_command_has_the_programs_exit_statuses() -> None:
    assert command("--version").stdout.split() == ["boxwood", bw.__version__]
    assert "exactly 2 solutions" in command("solve", "-e", "x^2 = 2").stdout
    assert command("solve", "-e", "x^2 = 2", "--timeout", "0").returncode == 3
    refused = command("solve", "--nonsense")
    assert refused.returncode == 2 and "Usage: boxwood solve" in refused.stderr


def test_files_are_those_of_the_command() -> None:
    text = "x^2 + y^2 = 1; y = exp(x) - 0.1; x in [-2, 2]; y in [-2, 2]"
    model = bw.Model()
    x, y = model.var("x", -2, 2), model.var("y", -2, 2)
    model.require(x**2 + y**2 == 1, y == np.exp(x) - "0.1")
    result = model.solve(threads=1)
    result.save("ours.json")
    assert command("verify", "-e", text, "ours.json").returncode == 0
    command("solve", "-e", text, "--threads", "1", "--json", "theirs.json")
    assert np.array_equal(bw.load_result("theirs.json", model).boxes, result.boxes)


def test_docstrings() -> None:
    assert all(getattr(bw, name).__doc__ for name in bw.__all__)
    names = [f"boxwood.{module.name}" for module in pkgutil.iter_modules(bw.__path__)]
    results = [doctest.testmod(importlib.import_module(name)) for name in ["boxwood", *names]]
    assert sum(one.attempted for one in results) > 0 == sum(one.failed for one in results)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_print_what_the_docs_show(page: str, repository: Path) -> None:
    Path("models").symlink_to(repository / "models")
    blocks = re.findall(r"```pycon\n(.*?)```", (repository / page).read_text(), re.DOTALL)
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, page, page, 0)
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert result.attempted > 0 == result.failed
