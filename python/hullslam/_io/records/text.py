"""A table in delimited text. Its head is examined in Python, and its body is cut up by polars."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from hullslam._io.records.cells import SEPARATORS, split, split_few
from hullslam._io.records.grid import Index
from hullslam._io.records.header import read_header
from hullslam._io.records.headings import Column, is_unit
from hullslam._io.records.layout import Layout, find_layout, is_ignored
from hullslam._io.records.numerals import is_marker, is_number
from hullslam._io.records.raw_table import SAMPLE_ROWS, Note, RawTable
from hullslam._io.records.settings import is_setting, stated_sampling, stated_units
from hullslam._util.errors import InputError

_SUMMARY = re.compile(r"(?i)(total|sum|summe|min|max|minimum|maximum|mean|average|peak|std|rms|count|at x)\b")
_CELLS_AT_ONCE = 2_000_000
_MAX_FOOTER = 50


@dataclass
class _Body:
    """The lines from the first row of numbers on, less all that are not rows of the table."""

    place: str
    lines: pl.Series
    layout: Layout
    rows: Index
    offset: int
    notes: list[Note] = field(default_factory=list)

    def cells(self, line: int) -> list[str]:
        return split_few([self.lines[int(line)]], self.layout.separator)[0]

    def is_words(self, line: int) -> bool:
        cells = [cell for cell in self.cells(line) if cell]
        if not cells or is_number(cells[0]) or all(map(is_marker, cells)):
            return not cells
        return 2 * sum(map(is_number, cells)) < len(cells)

    def is_short(self, line: int) -> bool:
        return len(self.cells(line)) <= self.layout.numeric[-1]

    def note(self, code: str, line: int, fate: str) -> None:
        self.notes.append(
            (code, f"{self.place} {self.offset + line + 1} ({self.lines[int(line)].strip()[:60]!r}) {fate}")
        )

    def note_lost_row(self, line: int, columns: list[Column]) -> None:
        """Notes the last line above the numbers if it may hold a row of them."""
        cells, count = [cell for cell in self.cells(line) if cell] or [""], len(self.layout.numeric)
        # A header that has lost its line end has the first row's first number on its last name.
        fused = len(cells) >= 2 * count - 1 and re.search(r"[0-9]$", cells[-count])
        alike = len(cells) == count and any(map(is_number, cells))
        if fused and all(map(is_number, cells[1 - count :])) and not is_number(cells[0]):
            self.note("title", line, "ends in numbers that were passed over; if they are a row, give it a line")
        elif (alike or re.match(r"[-+]?[.,]?[0-9]", cells[0])) and all(c.heading != cells[-1] for c in columns):
            self.note("title", line, "was taken as a title; correct it if it is a row of the table")

    def text_above(self, row: int) -> list[str]:
        start = max(self.rows[row - 1] + 1 if row else 0, self.rows[row] - _MAX_FOOTER)
        return self.lines[int(start) : int(self.rows[row])].to_list()

    def drop_cut(self, line: int) -> None:
        self.note("cut_row", line, "is cut short and was dropped; complete or delete it")

    def drop_repeated_headers(self) -> Index:
        """Returns the lines at which a header stood again."""
        first = self.layout.first
        above = self.lines.head(first).str.strip_chars()
        above = above.filter(above.str.contains(r"\p{L}"))
        if above.is_empty():
            return np.empty(0, dtype=np.intp)
        worded = self.lines.slice(first).str.contains(r"[\p{L}--[eE]]").arg_true() + first
        again = worded.filter(self.lines.gather(worded).str.strip_chars().is_in(above.implode()))
        repeats: Index = again.to_numpy().astype(np.intp)
        if not len(repeats):
            return repeats
        self.rows = self.rows[~np.isin(self.rows, repeats)]
        keep = np.ones(len(self.rows), dtype=bool)
        for after in np.unique(np.searchsorted(self.rows, repeats))[:10_000]:
            # The header's other lines may differ from the first time, by a date for instance.
            before = after - 1
            while before > max(after - first, 0) and keep[before] and self.is_words(self.rows[before]):
                keep[before], before = False, before - 1
            if before > 0 and keep[before] and self.is_short(self.rows[before]):
                keep[before] = False
                self.drop_cut(self.rows[before])
        self.rows = self.rows[keep]
        return repeats

    def drop_footer(self) -> None:
        end, remark = len(self.rows), None
        while end > max(len(self.rows) - _MAX_FOOTER, 1):
            line = self.rows[end - 1]
            label = next((cell for cell in self.cells(line) if cell), "")
            labelled = self.layout.numeric[0] > 0 and any(map(is_number, self.cells(line)))
            # Where the rows have labels, "Peak tank" is one of them.
            text = label if labelled else " ".join(self.cells(line)).strip()
            summary = _SUMMARY.fullmatch(text) if labelled else _SUMMARY.match(text)
            if not summary and (labelled or not self.is_words(line)):
                break
            end -= 1
            if re.search(r"\w", label) and not re.match(r"(?i)\W*end", label):
                remark = line
        if remark is not None:
            self.note("footer", remark, "is no row of numbers, so it and any below were passed over; delete them")
        self.rows = self.rows[:end]

    def drop_cut_end(self, ends_line: bool) -> None:
        if len(self.rows) < 2:
            return
        line = self.rows[-1]
        cut = self.is_short(line)
        if not cut and not ends_line and line == len(self.lines) - 1:
            column = self.layout.numeric[-1]
            last = self.cells(line)[column]
            before = [self.cells(row) for row in self.rows[-9:-1]]
            others = [row[column] for row in before if len(row) > column]
            decimals = {len(re.sub(r"^[^.,]*", "", cell)) for cell in others}
            # A program that always writes as many digits did not finish this number.
            fixed = len(others) >= 4 and len(decimals) == 1 and min(decimals) > 3
            unfinished = fixed and is_number(last) and len(re.sub(r"^[^.,]*", "", last)) < min(decimals)
            broken = re.fullmatch(r"″.*|[-+]?[.,]?|[-+]?[0-9.,]+[eEdD][-+]?|[-+]?[0-9]+,", last)
            cut = len(self.cells(line)) == column + 1 and bool(
                unfinished or broken or min(map(len, before)) > column + 1
            )
        if cut:
            self.drop_cut(line)
            self.rows = self.rows[:-1]

    def _check_widths(self, cells: pl.Series, rows: Index, width: int) -> None:
        layout, count = self.layout, cells.list.len()
        wrong = count <= layout.numeric[-1]
        if (long := count > max(width, len(layout.row))).any():
            beyond = cells.list.slice(width).list.join(" ")
            wrong |= long & beyond.str.contains(r"\S" if layout.separator == "," else r"^\s*[-+]?[.,]?[0-9]")
        if wrong.any():
            row = int(wrong.arg_true()[0])
            text = self.lines[int(rows[row])].strip()[:80]
            found = "1 cell" if count[row] == 1 else f"{count[row]} cells"
            raise InputError(
                f"{self.place} {self.offset + rows[row] + 1}: {text!r} has {found} where other rows have "
                f"{len(layout.row)}; fill any gap, take out any stray separator or text, or delete the row"
            )

    def fetch(self, columns: Sequence[int], width: int) -> list[pl.Series]:
        parts: list[list[pl.Series]] = [[] for _ in columns]
        step = max(_CELLS_AT_ONCE // width, 1)
        for start in range(0, len(self.rows), step):
            rows = self.rows[start : start + step]
            lines = self.lines.gather(rows)
            cells = split(lines, self.layout.separator)
            self._check_widths(cells, rows, width)
            padded = self.layout.separator != " " and lines.str.contains(r"[\s--\t]").any()
            for part, column in zip(parts, columns, strict=True):
                found = cells.list.get(column, null_on_oob=True)
                part.append(found.str.strip_chars() if padded or self.layout.separator == "," else found)
        return [pl.concat(part) for part in parts]


def _preamble_units(preamble: str) -> dict[str, str]:
    """The units in settings, or in a remark such as "time in ms, pressure in kPa"."""
    remarks = re.findall(r"(?i)\b(time|pressure)s?(?: units?)?(?: in |\s*[:=(\[]\s*)([^\s,;)\]]+)", preamble)
    found = [*stated_units(preamble).items(), *((name.lower(), unit.rstrip(".")) for name, unit in remarks)]
    return {quantity: unit for quantity, unit in reversed(found) if is_unit(unit)}


def read_text(
    label: str,
    lines: pl.Series,
    ends_line: bool = True,
    separator: str | None = None,
    line_word: str = "line",
    offset: int = 0,
) -> tuple[RawTable, Layout]:
    """The table in these lines, which follow `offset` others. `ends_line` says whether the last has its line end."""
    if lines.str.contains("# ", literal=True).any():
        lines = lines.str.replace(r"^([^#]*[0-9.]) +# .*$", "${1}").zip_with(
            lines.str.contains(r"^\s*[-+]?\.?[0-9]"), lines
        )
    content = (~is_ignored(lines)).arg_true()
    layout = find_layout(label, lines, content, separator)
    if layout is None:
        last = (
            f" ({line_word} {offset + content[-1] + 1} is {lines[content[-1]].strip()[:60]!r})" if len(content) else ""
        )
        raise InputError(
            f"{label} has no rows of numbers in two or more columns{last}; "
            "give plain numbers, with their units in the header"
        )
    rows = content.to_numpy().astype(np.intp)
    body = _Body(f"{label}, {line_word}", lines, layout, rows[np.searchsorted(rows, layout.first) :], offset)
    above = lines.head(layout.first).to_list()
    columns, header_fault = read_header(above, layout)
    repeats = body.drop_repeated_headers()
    body.drop_footer()
    body.drop_cut_end(ends_line)
    if len(titles := rows[rows < layout.first]) and not is_setting(lines[int(titles[-1])]):
        body.note_lost_row(titles[-1], columns)
    head = split_few(
        lines.gather(body.rows[: max(min(SAMPLE_ROWS, 50_000 // len(columns)), 12)]).to_list(), layout.separator
    )
    table = RawTable(
        label,
        columns,
        sample=[
            pl.Series([row[i] if i < len(row) else None for row in head], dtype=pl.String) for i in range(len(columns))
        ],
        fetch=lambda chosen: body.fetch(chosen, len(columns)),
        lines=lambda _: body.rows + offset + 1,
        line_word=line_word,
        form=f"text, separated by {SEPARATORS[layout.separator]}",
        separator=layout.separator,
        restarts=[int(row) for row in np.unique(np.searchsorted(body.rows, repeats)) if 0 < row < len(body.rows)],
        preamble=(preamble := "\n".join(above[-200:])),
        preamble_units=_preamble_units(preamble),
        sampling=stated_sampling(preamble),
        text_above=body.text_above,
        header_fault=header_fault,
        notes=body.notes,
    )
    return table, layout
