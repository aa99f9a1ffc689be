"""Rewrites the tables of docs/validation/index.md from the references in tests/support/references."""

import argparse
import json
import sys
import tempfile
import textwrap
from pathlib import Path

import hullslam

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "tests" / "support"))

import calculix  # noqa: E402
import references  # noqa: E402

PAGE = ROOT / "docs" / "validation" / "index.md"
BEGIN, END = "<!-- docs/scripts/validation.py writes from here -->", "<!-- to here -->"
MODELS = ("coupled", "dtmb1706")
KINDS = {"frequency": "frequency", "damping": "damping", "w": "deflection"}
ORDER = (*KINDS.values(), "stress")


def kind_of(figure):
    return KINDS.get(figure["column"], "stress")


def worst(result, figures):
    """The error that takes the most of its tolerance, in bold if it is outside."""
    errors = [(references.error(result, figure), references.tolerance(figure)) for figure in figures] if result else []
    if not (errors := [pair for pair in errors if pair[0] is not None]):
        return "–"
    error, tolerance = max(errors, key=lambda pair: abs(pair[0]) / pair[1])
    digits = 0 if abs(error) >= 0.1 else 1 if tolerance >= 0.01 else 2
    text = f"{100 * error:+z.{digits}f}".replace("-", "−")
    return f"**{text}**" if abs(error) > tolerance else text


def result_of(entry, model):
    if model == "coupled" and entry["case"].get("water", {}).get("model") == "piston":
        return None
    return references.run(entry, model)


def table(entries):
    # DTMB 1706 has no webs, and cannot describe most panels as they are built.
    models = MODELS[:1] if entries[0]["source"] == "as_built" else MODELS
    kinds = [kind for kind in ORDER if any(kind_of(f) == kind for entry in entries for f in entry["expect"])]
    header = ["Case", "Figures", *(f"`{model}` {kind}" for model in models for kind in kinds)]
    rows = [header, ["---", *["---:"] * (len(header) - 1)]]
    for entry in entries:
        results = [result_of(entry, model) for model in models]
        groups = [[figure for figure in entry["expect"] if kind_of(figure) == kind] for kind in kinds]
        rows.append([entry["name"], str(len(entry["expect"])), *(worst(r, g) for r in results for g in groups)])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def section(key):
    source = references.SOURCES[key]
    entries = [entry for entry in references.REFERENCES if entry["source"] == key]
    words = textwrap.fill(f"{source['origin']} *Tolerance.* {source['tolerance']}".replace(" %", "\0%"), 120)
    return f"### {source['title']}\n\n{words.replace(chr(0), ' ')}\n\n{table(entries)}"


def solve_again(entry, folder):
    """Puts CalculiX's figures for the exported deck in the entry."""
    first = entry["expect"][0]
    if first["column"] == "details.buckling_stress":
        ours = references.measure(hullslam.run(entry["case"]), first)
        values = [calculix.buckling_stress(entry["case"], ours, folder)]
    else:
        shells = calculix.solve(calculix.deck_of(entry["case"], **entry["deck"]), folder)
        values = [references.measure(shells, figure) for figure in entry["expect"]]
    for figure, value in zip(entry["expect"], values, strict=True):
        figure["value"] = float(f"{value:.5g}")


def as_json(entry):
    """With a line for each figure."""
    keys = "".join(f' "{key}": {json.dumps(value)},\n' for key, value in entry.items() if key != "expect")
    figures = ",\n".join(f"  {json.dumps(figure)}" for figure in entry["expect"])
    return f'{{\n{keys} "expect": [\n{figures}\n ]\n}}'


def record_shells(names):
    entries = [entry for entry in references.REFERENCES if entry["source"] == "exported"]
    for entry in [references.named(name) for name in names] or entries:
        print(entry["name"], flush=True)
        with tempfile.TemporaryDirectory() as folder:
            solve_again(entry, Path(folder))
        (references.FOLDER / "exported.json").write_text("[\n" + ",\n".join(map(as_json, entries)) + "\n]\n")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shells", nargs="*", metavar="CASE", help="first solve these exported decks, or all, in ccx")
    if (names := parser.parse_args().shells) is not None:
        record_shells(names)
    before, _, rest = PAGE.read_text(encoding="utf-8").partition(BEGIN)
    tables = "\n\n".join(map(section, references.SOURCES))
    PAGE.write_text(f"{before}{BEGIN}\n\n{tables}\n\n{END}{rest.partition(END)[2]}", encoding="utf-8")


if __name__ == "__main__":
    main()
