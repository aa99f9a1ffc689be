"""The core knows no Python, and only the backend calls it. import-linter holds the layers."""

import ast
import tomllib
from pathlib import Path

import pytest

import hullslam

PACKAGE = Path(hullslam.__file__).parent


def _imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.slow
def test_only_the_backend_imports_the_extension_module():
    # import-linter cannot see a compiled module.
    importers = {
        path.relative_to(PACKAGE).parts[0]
        for path in PACKAGE.rglob("*.py")
        if any(module.split(".")[:2] == ["hullslam", "_core"] for module in _imported(path))
    }
    assert importers == {"_backend"}


def test_the_page_uses_only_the_public_interface():
    modules = {module for path in (PACKAGE / "_web").rglob("*.py") for module in _imported(path)}
    own = {module.split(".")[1] for module in modules if module.startswith("hullslam.")}
    assert own <= {"_web", *hullslam.__all__}


def test_the_core_depends_on_nothing_of_pythons():
    manifest = tomllib.loads((Path(__file__).parents[2] / "rust/core/Cargo.toml").read_text())
    assert not {"pyo3", "numpy"} & manifest["dependencies"].keys()
