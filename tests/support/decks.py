"""Reads the cards of an exported deck."""

import re

import numpy as np


def cards(deck, keyword):
    """The options and the rows of each card with this keyword."""
    text = "".join(f"{line}\n" for line in deck.text.splitlines() if not line.startswith("**"))
    found = re.findall(rf"^\*{keyword}((?:,.*)?)\n((?:[^*].*\n)*)", text, re.MULTILINE)
    return [(options, [line.split(",") for line in rows.splitlines()]) for options, rows in found]


def shells(deck):
    """The corners of each element, by part and number."""
    nodes = {number: np.array(point, dtype=float) for number, *point in cards(deck, "NODE")[0][1]}
    return {
        options.rpartition("=")[2]: {row[0]: np.array([nodes[node] for node in row[1:5]]) for row in rows}
        for options, rows in cards(deck, "ELEMENT")
    }


def area(corners):
    return np.linalg.norm(np.cross(corners[1] - corners[0], corners[3] - corners[0]))


def forces(deck):
    """The force of each *DLOAD card, with its options."""
    strakes = [cells for name, cells in shells(deck).items() if name.startswith("PLATING")]
    areas = {number: area(corners) for cells in strakes for number, corners in cells.items()}
    areas["PLATING"] = sum(areas.values())
    return [(options, sum(areas[at] * float(p) for at, _, p in rows)) for options, rows in cards(deck, "DLOAD")]
