"""A case's panels from a yard's list, with one panel in each row."""

import os
import re
from typing import Any

from pydantic import ValidationInfo

from hullslam._case.panel_headings import Heading, Path, columns_of, matched
from hullslam._io.fork import fork_safe
from hullslam._io.records.decoding import read_bytes
from hullslam._io.records.headings import Column, size_of
from hullslam._io.records.listing import Listing, read_listing
from hullslam._io.records.sources import located
from hullslam._structure.panel import Panel
from hullslam._util import limits
from hullslam._util.errors import InputError
from hullslam._util.keys import input_errors, refuse_all
from hullslam._util.quantities import parse, si_unit

_EMPTY = re.compile(r"(?i)[-–—]*|none|n\.?a\.?|n/a")
_FLAGS = {"yes": True, "y": True, "true": True, "1": True, "no": False, "n": False, "false": False, "0": False}
_MAX_MISTAKES = 50
# The words by which a rule of the whole panel names the keys that it has compared.
_MENTIONS = {"field": ("length", "breadth", "spacing", "count"), "flange": ("profile", "spacing", "count")}


@fork_safe
def _read(path: os.PathLike[str]) -> Listing:
    data = read_bytes(located(path, None), limits.CASE_BYTES)
    return read_listing(str(path), data, lambda text: matched(text) is not None, has_sections=True)


def _unit(listing: Listing, heading: Heading, index: int) -> str:
    """The unit of a column, from its heading or from the row of units."""
    text, match = listing.headings[index], matched(listing.headings[index])
    stated = [unit for unit in (*Column(text).units, listing.units[index], match and match[2]) if unit]
    if heading.quantity is None:
        return stated[0] if stated and heading.path[-1] == "profile" and stated[0].lower() != "mm" else ""
    sizes = [size_of(unit, heading.quantity) for unit in stated]
    if None in sizes:
        fault = f"is in {stated[sizes.index(None)]!r}, which is no unit of {heading.quantity}"
        raise InputError(f"{listing.label}: column {text!r} {fault}; use one such as {si_unit(heading.quantity)}")
    if len(set(sizes)) > 1:
        raise InputError(f"{listing.label}: column {text!r} has two units, {' and '.join(stated)}; keep one")
    return next(iter(stated), "")


def _entry(heading: Heading, cell: str, unit: str) -> tuple[Path, Any]:
    """The key and the value that a cell gives."""
    path = heading.path
    is_whole = re.fullmatch(r"[0-9]{1,9}([.,]0+)?", cell) is not None
    if path in (("longitudinals",), ("frames",)):
        path += ("count" if is_whole else "profile",)
    if path[-1] == "count" and is_whole:
        return path, int(re.split("[.,]", cell)[0])
    if path == ("wet",):
        return path, _FLAGS.get(cell.lower(), cell)
    if path == ("edges",):
        return path, {"fixed": "clamped", "pinned": "simple", "simply supported": "simple"}.get(cell.lower(), cell)
    return path, f"{cell} {unit}" if unit and cell[-1].isdigit() else cell


def _with_one_placement(members: dict[str, Any], extent: Any) -> None:
    """A list may give both the number of stiffeners and their spacing, where a panel takes one of them."""
    if "count" in members and "spacing" in members:
        spacing, count = parse(members.pop("spacing"), "length"), members["count"]
        if isinstance(count, int) and abs((even := parse(extent, "length") / (count + 1)) - spacing) > 0.02 * spacing:
            raise InputError(
                f"a count of {count} gives a spacing of {even * 1e3:.0f} mm, not {spacing * 1e3:.0f} mm; "
                "the count leaves out the panel's edges, so correct one of them or leave it empty"
            )


def _panel(values: dict[Path, Any]) -> Panel:
    keys: dict[Any, Any] = {}
    for (key, *below), value in values.items():
        keys[key] = keys.get(key, {}) | {below[0]: value} if below else value
    if "origin" in keys:
        keys["origin"] = [keys["origin"].get(axis, 0.0) for axis in range(3)]
    for members, side in (("longitudinals", "breadth"), ("frames", "length")):
        if side in keys and members in keys:
            _with_one_placement(keys[members], keys[side])
    with input_errors():
        return Panel.model_validate(keys)


def _named_by_cell(listing: Listing, row: int, columns: dict[Heading, int], mistake: InputError) -> InputError:
    """The mistake of a panel, with the row and the columns in place of its keys."""
    message, path = str(mistake), mistake.path
    found = [i for heading, i in columns.items() if path and path[: len(heading.path)] == heading.path]
    if found or (path and path[0] in ("length", "breadth", "thickness")):
        message = re.sub(r"^[\w.]+: ", "", message).replace("missing; add it", "the cell is empty; fill it in")
    found = found or [i for heading, i in columns.items() if path and heading.path[0] == path[0]]
    if not found:
        named = {key for word, keys in _MENTIONS.items() if word in message for key in keys}
        named |= set(re.findall("[a-z]+", message))
        named |= {"longitudinals"} if "count" in named else set()
        found = [i for heading, i in columns.items() if heading.path[-1] in named]
    if "a bare number is in" in message:
        message += ", or give the column its unit"
    return InputError(f"{listing.where(row, *sorted(found))}: {message}")


def _panels(listing: Listing) -> list[Panel]:
    columns = columns_of(listing)
    if missing := [key for key in ("length", "breadth", "thickness") if all(h.path != (key,) for h in columns)]:
        header = ", ".join(filter(None, listing.headings))[:200]
        raise InputError(f"{listing.label} has no column of {' or '.join(missing)} in its header ({header}); add one")
    if not 1 <= len(listing.rows) <= limits.PANELS:
        raise InputError(f"{listing.label} lists {len(listing.rows):,} panels; give from 1 to {limits.PANELS:,}")
    units = {heading: _unit(listing, heading, i) for heading, i in columns.items()}
    cells = {heading: listing.numbers(i) if heading.quantity else listing.columns[i] for heading, i in columns.items()}
    fault = "the cell holds an error, or is empty in a workbook that is not xlsx; give it a value, or a dash for none"
    mistakes = [InputError(f"{listing.where(row, i)}: {fault}") for row, i in listing.errors if i in columns.values()]
    refuse_all(mistakes[:_MAX_MISTAKES])
    panels = []
    rows_by_name: dict[str, int] = {}
    for row in range(len(listing.rows)):
        given = {heading: cell for heading in columns if not _EMPTY.fullmatch(cell := cells[heading][row])}
        values = dict(_entry(heading, cell, units[heading]) for heading, cell in given.items())
        # An empty place would put the panel at the origin, where the slam may not reach it.
        for heading in columns.keys() - given.keys():
            if heading.path[0] == "origin" and any(cells[heading]):
                mistakes.append(InputError(f"{listing.where(row, columns[heading])}: the cell is empty; fill it in"))
        try:
            panels.append(panel := _panel(values))
        except InputError as error:
            mistakes += [_named_by_cell(listing, row, columns, mistake) for mistake in error.mistakes]
        else:
            if panel.name and (first := rows_by_name.setdefault(panel.name, row)) != row:
                place = listing.where(row, *(i for heading, i in columns.items() if heading.path == ("name",)))
                mistakes.append(InputError(f"{place}: row {listing.rows[first]} has this name too; give each its own"))
        if len(mistakes) >= _MAX_MISTAKES:
            break
    refuse_all(mistakes)
    return panels


def listed_panels(value: Any, info: ValidationInfo) -> Any:
    """The panels in the list that a path names. Any other value is returned as it is."""
    return _panels(_read(located(value, info.context))) if isinstance(value, str | os.PathLike) else value
