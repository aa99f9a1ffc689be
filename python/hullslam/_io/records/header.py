"""Names and units, from the lines above the numbers."""

import re
from dataclasses import replace

from hullslam._io.records.cells import spaced_names, split_few
from hullslam._io.records.headings import Column, is_unit, unwrapped
from hullslam._io.records.layout import Layout
from hullslam._io.records.numerals import is_number
from hullslam._io.records.settings import is_setting

_LEAD = re.compile(r"(?i)^ *(?:[#%!@*]+|//)? *(?:(?:columns?|variables|fields|units?) *[:=] *)?")
_UNITS_LABEL = re.compile(r"(?i)^(units?|einheit(en)?)$")
_MAX_ROWS = 30


def _joined_lines(lines: list[str]) -> list[tuple[int, str]]:
    """Numbered lines, with those joined that a line break inside a quoted cell divides."""
    rows: list[tuple[int, str]] = []
    for number, line in enumerate(lines, 1):
        opened = rows and rows[-1][1].count('"') % 2 and re.search(r'(^|[,;\t])"[^"]*$', rows[-1][1][-500:])
        if opened and '"' in line:
            rows[-1] = (rows[-1][0], f"{rows[-1][1]} {line}")
        else:
            rows.append((number, line))
    return [(number, line) for number, line in rows if re.search(r"[^\W_]", line) and not is_setting(line)][-_MAX_ROWS:]


def _cells(line: str, layout: Layout) -> list[str] | None:
    """A cell for each column, if the line has as many."""
    text = _LEAD.sub("", line, count=1)
    if text.startswith('("') and text.rstrip().endswith('")'):
        text = text.strip()[1:-1]
    filled = [i for i, cell in enumerate(layout.row) if cell or i in layout.numeric]
    if layout.separator == " ":
        cells = spaced_names(text, layout.width) or spaced_names(text, layout.numeric[-1] + 1)
        if cells is None and line.lstrip().startswith("#") and (rest := spaced_names(text, layout.width - 1)):
            return ["#", *rest] if layout.row[0].isdigit() and not Column(text.split()[0]).is_counter else None
        return cells
    cells = split_few([text], layout.separator)[0]
    named: list[str] | None = [cell for cell in cells if cell]
    if len(cells) == 1:
        named = spaced_names(text, len(filled))
    if named and len(named) == len(filled) and not all(i < len(cells) and cells[i] for i in filled):
        placed = dict(zip(filled, named, strict=True))
        if len(cells) != len(layout.row):
            return [placed.get(i, "") for i in range(layout.width)]
    return cells if len(cells) > layout.numeric[-1] else None


def _is_units(cells: list[str]) -> bool:
    units = [unit for cell in cells[:200] if (unit := unwrapped(cell))]
    known = sum(map(is_unit, units)) if any(len(unit) > 1 or unit in "smS" for unit in units if is_unit(unit)) else 0
    named = any(Column(unit).is_time and not is_unit(unit) for unit in units) or units[:1] in (["t"], ["T"])
    bracketed = all(re.fullmatch(r"|-|\[.*\]|\(.*\)", cell) for cell in cells)
    return bool(units) and (bracketed or (2 * known >= len(units) and not named))


def _header_score(cells: list[str], line: str, separator: str, width: int) -> tuple[bool, ...]:
    """Scores a row as the names of columns, as against a title or a setting. The strongest evidence comes first."""
    columns = [Column(cell) for cell in cells[:50] if cell and not is_number(cell)]
    settings = 2 * sum(map(is_number, cells)) >= sum(map(bool, cells))
    timed = any(column.is_time for column in columns)
    known = timed or any(column.is_pressure or column.units or column.stem in ("x", "x axis") for column in columns)
    if not known and len(columns) < min(2, width):
        return ()
    return known and (separator == " " or separator in line), known and not settings, timed, not settings


def _filled_rightwards(cells: list[str], width: int) -> list[str]:
    """A merged cell is saved as its text followed by empty cells."""
    filled = [""]
    for cell in (cells + [""] * width)[:width]:
        filled.append(cell or filled[-1])
    return filled[1:]


def _under(group: str, column: Column) -> Column:
    """The column under a shared heading, whose unit of pressure it takes if it has no unit of its own."""
    shared = Column(group)
    takes_unit = shared.has_unit_of("pressure") and not (column.units or column.is_time or column.ending("pressure"))
    return replace(column, below=shared.units[0] if takes_unit and not column.below else column.below, group=group)


def _with_merged_cells(columns: list[Column], above: list[str], below: list[str], numeric: list[int]) -> list[Column]:
    """The columns, where the row `above` their names or the row `below` them shares a heading among several."""
    width, names = len(columns), [column.heading for column in columns]
    shared = [i for i in numeric[1:] if not names[i] or names[i] == names[i - 1]]
    below = (below + [""] * width)[:width]
    if shared and all(below[i] and not (len(below[i]) > 1 and is_unit(unwrapped(below[i]))) for i in shared):
        merged = []
        for column, group, name in zip(columns, _filled_rightwards(names, width), below, strict=True):
            unit = "" if column.below == name else column.below
            if not name or (is_unit(unwrapped(name)) and (column.is_time or len(name) > 1)):
                merged.append(replace(column, below=unwrapped(name) or unit))
            else:
                merged.append(_under(group, Column(name, unit)))
        return merged
    # One cell at the left is a title.
    if any(above[1:width]) and not all(above[:width]) and not any(map(is_number, above)):
        groups = _filled_rightwards(above, width)
        return [
            _under(group, column) if column.heading else replace(column, heading=own)
            for group, column, own in zip(groups, columns, above + [""] * width, strict=False)
        ]
    return columns


def read_header(lines: list[str], layout: Layout) -> tuple[list[Column], str]:
    """The columns, and a message if the line that seems to name them does not match them."""
    numbered = _joined_lines(lines)
    rows = [(number, cells) for number, line in numbered if (cells := _cells(line, layout))]
    unlabelled = [(number, [_UNITS_LABEL.sub("", cells[0]), *cells[1:]]) for number, cells in rows]
    units = next(((number, cells) for number, cells in reversed(unlabelled) if _is_units(cells)), (0, []))
    texts = dict(numbered)
    scores = {number: _header_score(cells, texts[number], layout.separator, layout.width) for number, cells in rows}
    named = [row for row in rows if row[0] != units[0] and scores[row[0]]]
    names = max(named, key=lambda row: (scores[row[0]], row[0]), default=(0, []))
    width = max(layout.width, *(i + 1 for i, cell in enumerate(names[1]) if cell), 0)
    columns = [Column("".join(names[1][i : i + 1]), unwrapped("".join(units[1][i : i + 1]))) for i in range(width)]
    if names[0]:
        above = next((cells for number, cells in rows if number == names[0] - 1 != units[0]), [])
        below = next((cells for number, cells in rows if number == names[0] + 1), [])
        columns = _with_merged_cells(columns, above, below, layout.numeric)
    matched = {number for number, _ in rows}
    for number, line in reversed(numbered[-2:]):
        parts = re.split(r"[\s,;|]+", _LEAD.sub("", line[:2000], count=1).strip())
        stray_units = _is_units(parts) and not units[0]
        stray_names = not names[0] and len(parts) > 1 and any(Column(p).is_time or Column(p).units for p in parts[:50])
        prose = line.lstrip()[0] in "#%!/" and len(parts) > 3 * layout.width
        if number not in matched and (stray_units or stray_names) and not prose:
            comma = " (quote any number that holds a comma)" if layout.separator == "," else ""
            return columns, (
                f"line {number} ({line.strip()[:80]!r}) does not match the {layout.width} columns of numbers; "
                f"give each column one name and one unit{comma}"
            )
    return columns, ""
