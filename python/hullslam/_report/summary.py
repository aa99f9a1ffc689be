"""A result in a few lines for the terminal, and as JSON."""

import json
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from rich.cells import cell_len

from hullslam._report import verdict, wording
from hullslam._report.ranking import Ranking
from hullslam._util.text import printable

MAX_CHECKS, _MAX_CAUTIONS = 10, 3


def aligned(rows: Sequence[Sequence[str]], sides: str) -> Iterator[str]:
    """Yields rows of text in columns. `sides` has < (left) or > (right) for each column."""
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        gaps = (" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True))
        cells = (cell + gap if side == "<" else gap + cell for cell, gap, side in zip(row, gaps, sides, strict=True))
        yield ("  " + "  ".join(cells)).rstrip()


def wrapped(text: str) -> list[str]:
    return textwrap.wrap(printable(text), 100, initial_indent="  ", subsequent_indent="    ", break_on_hyphens=False)


def _checks(ranking: Ranking) -> Iterator[str]:
    lines, more = verdict.check_lines(ranking, MAX_CHECKS)
    rows = [
        (c.panel, printable(c.criterion), c.value, c.limit, c.utilisation, "ok" if c.passed else "FAILS") for c in lines
    ]
    yield from aligned([("Panel", "Criterion", "Value", "Limit", "Utilisation", ""), *rows], "<<>>><")
    if more:
        yield f"  and {more:,} more, less utilised"


def _cautions(ranking: Ranking) -> Iterator[str]:
    units, invalid, more = verdict.cautions(ranking, _MAX_CAUTIONS)
    for line in units:
        yield from wrapped(f"CHECK THE UNITS ({line.code}): {line.message}")
        yield from [f"  and {line.more:,} more of {line.code}"] * bool(line.more)
    for panel, criterion, reason in invalid:
        yield from wrapped(f"CANNOT PASS {panel}, {criterion}: {reason}")
    yield from [f"  and {wording.counted(more, 'more check')} that cannot pass"] * bool(more)


def _listed(lines: Iterable[verdict.WarningLine]) -> Iterator[str]:
    for code, panel, message, more in lines:
        yield from wrapped(f"{code}{f' ({panel})' if panel else ''}: {message}")
        yield from [f"  and {more:,} more of {printable(code)}"] * bool(more)


def _warnings(ranking: Ranking) -> Iterator[str]:
    """Yields the notes on the loads, and then the warnings that do not stand beside the verdict."""
    lines, apart = verdict.warning_lines(ranking, 2), (verdict.SUSPICIOUS_UNIT, verdict.DESIGN_VELOCITY)
    if notes := [line for line in lines if line.code == verdict.DESIGN_VELOCITY]:
        yield from ("", "Loads:", *_listed(notes))
    if count := int((~ranking.tables["warnings"]["code"].is_in(apart)).sum()):
        noun = "warning" if count == verdict.warning_count(ranking) else "other warning"
        yield from ("", f"{wording.counted(count, noun)}:", *_listed(line for line in lines if line.code not in apart))


def as_text(ranking: Ranking) -> str:
    passed, count = verdict.verdict(ranking)
    title = [printable(ranking.origin.title)] if ranking.origin.title else []
    lines = [*title, f"{'PASS' if passed else 'FAIL'}: {count}", *_cautions(ranking), "", *_checks(ranking)]
    if spot := ranking.hot_spot:
        lines += ["", f"Worst stress: {wording.stress(spot['von_mises'])} MPa von Mises in {printable(spot['panel'])}"]
        lines += [f"  {wording.face_words(spot['face'])}, {wording.place_and_time(spot)}"]
        lines += aligned([("MPa", "along x", "along y"), *wording.stress_parts(spot)], "<>>")
    return "\n".join([*lines, *_warnings(ranking)])


def as_json(ranking: Ranking) -> dict[str, Any]:
    """Returns the summary in SI, with every check in the case's order."""
    units, checks = ranking.origin.units, ranking.tables["checks"].to_dicts()
    return {
        "title": ranking.origin.title,
        "passed": verdict.verdict(ranking)[0],
        "worst_stress": ranking.hot_spot,
        "checks": [row | {"unit": units[row["criterion"]], "details": json.loads(row["details"])} for row in checks],
        "warnings": ranking.tables["warnings"].to_dicts(),
    }
