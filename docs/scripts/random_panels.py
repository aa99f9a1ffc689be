"""Compares random panels with CalculiX through `export`, and rewrites the tables of docs/validation/random-panels.md.

CalculiX's figures are kept with their cases in random_panels.json, so without `--shells` only hullslam runs.
"""

import argparse
import json
import sys
import tempfile
from pathlib import Path
from statistics import median

from random_cases import random_cases

import hullslam

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "tests" / "support"))

import calculix  # noqa: E402

PAGE, STORE = ROOT / "docs" / "validation" / "random-panels.md", Path(__file__).with_suffix(".json")
BEGIN, END = "<!-- docs/scripts/random_panels.py writes from here -->", "<!-- to here -->"
MODES = 3
TARGETS = {"Frequency": 0.03, "Deflection": 0.03, "Plating stress": 0.04, "Flange stress": 0.04, "Web shear": 0.08}
FLOOR = 0.2
"""A figure below this share of the panel's greatest deflection or stress is measured against that share."""
# Along a joint CalculiX overstates the stress, so only the stress across a stiffener's line is compared.
COLUMNS = {
    "field outer": ("w", "sigma_x", "sigma_y"),
    "field inner": ("sigma_x", "sigma_y"),
    "longitudinal outer": ("w", "sigma_y"),
    "longitudinal flange": ("sigma_x",),
    "longitudinal web": ("tau_xy",),
    "frame outer": ("w", "sigma_x"),
    "frame flange": ("sigma_y",),
    "frame web": ("tau_xy",),
}


def figures(result):
    """The lowest frequencies, and what the pressure causes at the probes."""
    found = {f"mode {k}": value for k, value in enumerate(result.modes["frequency"][:MODES], 1)}
    for row in result.histories.to_dicts():
        row |= {"sigma_x": row["sigma_x"] - row["primary"], "tau_xy": abs(row["tau_xy"])}
        found |= {f"{row['probe']} {column}": row[column] for column in COLUMNS[row["probe"]]}
    return found


def kind_of(name):
    words = name.split()
    kinds = {"mode": "Frequency", "w": "Deflection", "flange": "Flange stress", "web": "Web shear"}
    return next((kinds[word] for word in words if word in kinds), "Plating stress")


def errors(entry):
    """The error of each figure. It is negative where hullslam's figure is the smaller in size."""
    ours, theirs = figures(hullslam.run(entry["case"], threads=1)), entry["calculix"]
    family = {name: kind_of(name) if kind_of(name) in ("Frequency", "Deflection") else "Stress" for name in theirs}
    found = {}
    for name, value in theirs.items():
        greatest = max(abs(other) for key, other in theirs.items() if family[key] == family[name])
        found[name] = (ours[name] - value) / max(abs(value), FLOOR * greatest) * (1 if value > 0 else -1)
    return found


def percent(error, target=float("inf")):
    text = f"{100 * error:+z.1f}".replace("-", "−")
    return f"**{text}**" if abs(error) > target else text


def markdown(header, rows, left):
    lines = [header, ["---"] * left + ["---:"] * (len(header) - left), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def features(entry):
    (panel,), (load,) = entry["case"]["panel"], entry["case"]["load"]
    marks = {
        f"radius {panel.get('radius')} m".replace("-", "−"): "radius" in panel,
        "strakes": "strakes" in panel,
        "aluminium": panel["material"][0].isdigit(),
        "unclamped": panel.get("edges", "clamped") != "clamped",
        "primary stress": "primary_stress" in panel,
        "patch": "region" in load,
    }
    layout = {"both": "longitudinals and a frame"}.get(entry["layout"], entry["layout"])
    return ", ".join([layout, *(mark for mark, present in marks.items() if present)])


def tables(entries, found):
    summary = []
    for kind, target in TARGETS.items():
        sizes = [error for each in found for name, error in each.items() if kind_of(name) == kind]
        within = sum(abs(error) <= target for error in sizes)
        typical = f"{100 * median(map(abs, sizes)):.1f}"
        summary.append([kind, len(sizes), typical, percent(max(sizes, key=abs), target), f"{100 * target:g}", within])
    rows = []
    for number, (entry, each) in enumerate(zip(entries, found, strict=True), 1):
        groups = {kind: [error for name, error in each.items() if kind_of(name) == kind] for kind in TARGETS}
        worst = (percent(max(groups[kind], key=abs), TARGETS[kind]) if groups[kind] else "–" for kind in TARGETS)
        rows.append([number, features(entry), *worst])
    header = ["Figure", "Count", "Median size of error (%)", "Worst error (%)", "Target (%)", "Within the target"]
    each_panel = markdown(["Panel", "Structure", *TARGETS], rows, 2)
    return f"{markdown(header, summary, 1)}\n\nThe worst error of each panel, in per cent:\n\n{each_panel}"


def solve_in_calculix(numbers):
    stored = dict(enumerate(json.loads(STORE.read_text()), 1)) if STORE.exists() else {}
    for number, (layout, case) in enumerate(random_cases(), 1):
        if number in numbers or not numbers:
            with tempfile.TemporaryDirectory() as folder:
                # More modes are found than are compared, so that none of a close cluster is missed.
                shells = calculix.solve(deck := calculix.deck_of(case, modes=2 * MODES), Path(folder))
            values = {name: float(f"{value:.5g}") for name, value in figures(shells).items()}
            stored[number] = {"layout": layout, "shells": deck.shells, "case": case, "calculix": values}
            print(f"Panel {number}: {deck.shells} shells, {shells.cpu_seconds:.0f} s", flush=True)
            STORE.write_text("[\n" + ",\n".join(map(json.dumps, stored.values())) + "\n]\n")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shells", nargs="*", type=int, metavar="N", help="first solve these panels, or all, in ccx")
    if (numbers := parser.parse_args().shells) is not None:
        solve_in_calculix(numbers)
    entries = json.loads(STORE.read_text())
    found = list(map(errors, entries))
    for number, each in enumerate(found, 1):
        if misses := [f"{name} {100 * off:+.1f} %" for name, off in each.items() if abs(off) > TARGETS[kind_of(name)]]:
            print(f"Panel {number} misses: {', '.join(misses)}")
    before, _, rest = PAGE.read_text(encoding="utf-8").partition(BEGIN)
    PAGE.write_text(f"{before}{BEGIN}\n\n{tables(entries, found)}\n\n{END}{rest.partition(END)[2]}", encoding="utf-8")


if __name__ == "__main__":
    main()
