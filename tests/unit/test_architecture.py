"""Imports flow one way, and the core knows no Python."""

import ast
import tomllib
from pathlib import Path

import pytest

import hullslam

PACKAGE = Path(hullslam.__file__).parent
# Each may import only those before it, and itself.
ORDER = """
    _core _arrays _errors _limits _paths _text _quantities _keys units _forks _work _progress _records _ship _plugins
    formulas _loads _criteria _case _structure _forces _tables _response _storage _export _report _result _model
    _studies __init__ testing _cli __main__
""".split()  # noqa: SIM905


def _imported(path):
    tree = ast.parse(path.read_text(encoding="utf-8"))
    # The package's own list of its names is for type checkers only.
    for node in tree.body if path == PACKAGE / "__init__.py" else ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def _stage(module):
    name = [*module.split("."), ""][1]
    return name if name in ORDER else "__init__"


@pytest.mark.parametrize(
    "stage", sorted({path.stem for path in PACKAGE.iterdir() if path.suffix in ("", ".py")} - {"__pycache__"})
)
def test_a_stage_imports_only_earlier_ones(stage):
    allowed = ORDER[: ORDER.index(stage) + 1]
    for path in [*PACKAGE.glob(f"{stage}.py"), *(PACKAGE / stage).rglob("*.py")]:
        own = [module for module in _imported(path) if module.split(".")[0] == "hullslam"]
        assert [module for module in own if _stage(module) not in allowed] == [], path


def test_the_core_depends_on_nothing_of_pythons():
    manifest = tomllib.loads((Path(__file__).parents[2] / "rust/core/Cargo.toml").read_text())
    assert not {"pyo3", "numpy"} & manifest["dependencies"].keys()
