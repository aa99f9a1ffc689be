"""`hullslam size`."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from hullslam._cli.plugin_files import plugin_option
from hullslam._cli.terminal import show

if TYPE_CHECKING:
    from hullslam._studies.sizing.size import Sizing


def _rounded_down(limit: float | None, unit: str = "") -> str:
    """Formats a limit to three figures, so that the figure shown still passes."""
    if limit is None:
        return "-"
    if not 0 < limit < math.inf:
        return "any" if limit else "none"
    digit = 10.0 ** (math.floor(math.log10(limit)) - 2)
    return f"{math.floor(limit / digit + 1e-9) * digit:#.3g}".rstrip(".") + unit


def _summary(sizing: "Sizing") -> Iterator[str]:
    from hullslam._report.summary import aligned, wrapped
    from hullslam._util.text import printable, shortened

    panels, columns = sizing.panels, 2 if sizing.has_velocity else 1
    rows = [("Panel", "Now", "Least", "Governed by", *("Load scale", "Entry speed")[:columns], "")]
    for sized in panels:
        now, least = (f"{1e3 * t:g} mm" if t else "none" for t in (sized.panel.thickness, sized.thickness))
        name, verdict = shortened(sized.panel.name, 40), "ok" if sized.passes_now else "FAILS"
        limits = _rounded_down(sized.load_scale), _rounded_down(sized.velocity, " m/s")
        rows.append((name, now, least, printable(sized.criterion or "-"), *limits[:columns], verdict))
    yield from aligned(rows, f"<>><{'>' * columns}<")
    remarks: dict[str, list[str]] = {}
    for sized in panels:
        for remark in filter(None, (sized.note, sized.warnings and f"Warnings: {sized.warnings}.")):
            remarks.setdefault(remark, []).append(str(sized.panel.name))
    yield from [""] if remarks else []
    for remark, (first, *others) in remarks.items():
        yield from wrapped(f"{first}{f' and {len(others):,} more' if others else ''}: {remark}")
    if any(sized.warnings for sized in panels):
        yield "  For a warning's message, use `hullslam run` at that thickness, scale or speed."


@click.command(short_help="Find the least thickness and the greatest slam that pass.")
@click.argument("case")
@click.option("--json", "as_json", is_flag=True, help="Print every row as JSON, in SI.")
@click.option("--threads", type=click.IntRange(min=1), metavar="N", help="Default: every core.")
@plugin_option
@click.pass_context
def size(context: click.Context, case: str, plugins: tuple[Any, ...], as_json: bool, threads: int | None) -> None:
    """Find each panel's least thickness in CASE, and the greatest load scale and entry speed that it bears now.

    Exit status: 0 if all checks pass at the present thicknesses, 1 if one fails, 2 for bad input.
    """
    from hullslam._studies.sizing.size import size_panels

    sizing = size_panels(case, threads, True, plugins)
    show(sizing.table().write_json() if as_json else "\n".join(_summary(sizing)))
    context.exit(0 if all(sized.passes_now for sized in sizing.panels) else 1)
