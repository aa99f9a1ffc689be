"""Lines of text cut into cells."""

import re

import numpy as np
import polars as pl

from hullslam._io.records.headings import Column, is_unit

SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", " ": "spaces", ",": "commas", ":": "colons", "~": "tildes"}
_BREAK = "\x1f"
_GROUP = r"\([^()]*\)|\[[^\[\]]*\]"


def as_lines(data: bytes) -> pl.Series:
    """One item for each line of UTF-8 text that holds no zero byte."""
    # The line put in front keeps polars from taking the first bytes for those of a compressed file.
    frame = pl.read_csv(b"-\n" + data, separator="\0", quote_char=None, schema={"-": pl.String})
    return frame.to_series().fill_null("")


def _outside_quotes(lines: pl.Series, separator: str) -> pl.Series:
    """The lines without their quotes, and with a break for each separator that was not between quotes."""
    lone = lines.str.count_matches('"', literal=True) % 2 == 1
    if lone.any():
        lines = lines.str.replace_all('"', "″", literal=True).zip_with(lone, lines)
    text = np.frombuffer((lines.str.join("\n").item() + "\n").encode(), dtype=np.uint8).copy()
    quote = text == ord('"')
    text[(text == ord(separator)) & ~np.logical_xor.accumulate(quote)] = ord(_BREAK)
    return as_lines(text[~quote].tobytes())


def split(lines: pl.Series, separator: str) -> pl.Series:
    """A list of cells for each line. A space stands for any run of spaces and tabs."""
    runs = separator == " "
    if runs and lines.str.contains("\t", literal=True).any():
        lines = lines.str.replace_many(["\t"], [" "])
    if runs and lines.str.contains(r"[0-9]-[0-9]*\.[0-9]").any():
        # In fixed-width output a minus sign takes the place of the space.
        lines = lines.str.replace_all(r"(\.[0-9]+(?:[eEdD][-+][0-9]+)?)(-[0-9]*\.)", "${1} ${2}")
        lines = lines.str.replace_all(r"(-[0-9]*\.[0-9]+(?:[eEdD][-+][0-9]+)?)(-[0-9]*\.)", "${1} ${2}")
    if lines.str.contains('"', literal=True).any():
        lines, separator = _outside_quotes(lines, separator), _BREAK
    cells = lines.str.split(separator)
    return cells.list.eval(pl.element().filter(pl.element() != "")) if runs else cells


def split_few(lines: list[str], separator: str) -> list[list[str]]:
    rows = split(pl.Series(lines, dtype=pl.String), separator).to_list()
    return [[cell.strip() for cell in row] for row in rows]


def _joined(tokens: list[str], belongs: re.Pattern[str] | None = None) -> list[str]:
    """The tokens with each bracket, and each that `belongs` or is a unit, joined to the one before."""
    names: list[str] = []
    for token in tokens:
        tail = re.fullmatch(_GROUP, token) or (belongs and (belongs.fullmatch(token) or is_unit(token)))
        if names and (tail or (belongs and names[-1].endswith((" /", " in")))):
            names[-1] += " " + token
        else:
            names.append(token)
    return names


def spaced_names(line: str, count: int) -> list[str] | None:
    """The `count` names in a header whose names may hold spaces themselves, if it can be so divided."""
    line = line.strip()
    tokens = re.findall(rf"(?:{_GROUP}|\S)+", line)
    to_brackets = re.split(r"(?<=[)\]])\s+(?![(\[])", line)
    lead = re.match(r"(?i)(.*?\btime|\S+)\s+([^(\[].*)", to_brackets[0])
    first, rest = lead.groups() if lead else ("", "")
    ways = (
        lambda: [a or b for a, b in re.findall(r'"([^"]*)"|\'([^\']*)\'', line)],
        lambda: [a or b for a, b in re.findall(r'"([^"]*)"|(\S+)', line)] if '"' in line else [],
        lambda: re.split(r"\s*\t\s*", line),
        lambda: _joined(re.split(r"\s{2,}", line)),
        lambda: re.split(r"\s*[,;|]\s*", line),
        lambda: tokens if all(re.fullmatch(_GROUP, token) for token in tokens) else _joined(tokens),
        lambda: to_brackets,
        lambda: _joined(tokens, re.compile(r"/|in")),
        lambda: _joined(tokens, re.compile(r"/|in|#?\d+|[A-OQ-Z]\d*|(?i:step)")),
        lambda: [first, rest, *to_brackets[1:]] if Column(first).is_time or Column(first).is_counter else [],
    )
    return next((names for way in ways if len(names := way()) == count and all(names)), None)
