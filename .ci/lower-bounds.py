"""Prints pip constraints that hold each dependency, and those of the extras, at its lower bound."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
for requirements in (project["dependencies"], *project["optional-dependencies"].values()):
    for requirement in requirements:
        bound = re.match(r"([\w.-]+)(?:\[.*\])?>=([\d.]+)", requirement)
        if not bound:
            raise SystemExit(f"pyproject.toml: {requirement!r} has no lower bound; give it one with >=")
        print(f"{bound[1]}=={bound[2]}")
