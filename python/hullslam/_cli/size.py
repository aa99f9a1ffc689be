"""`hullslam size`."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from hullslam._cli.plugin_files import plugin_option
from hullslam._cli.terminal import show

if TYPE_CHECKING:
    from hullslam._studies.sizing.size import Sized


def _scale(scale: float) -> str:
    """Rounded down, so that the figure shown passes."""
    if not 0 < scale < math.inf:
        return "any" if scale else "none"
    unit = 10.0 ** (math.floor(math.log10(scale)) - 2)
    return f"{math.floor(scale / unit + 1e-9) * unit:#.3g}".rstrip(".")


def _summary(panels: "list[Sized]") -> Iterator[str]:
    from hullslam._report.summary import aligned, wrapped
    from hullslam._util.text import printable, shortened

    rows = [("Panel", "Now", "Least", "Governed by", "Load scale", "")]
    for sized in panels:
        now, least = (f"{1e3 * t:g} mm" if t else "none" for t in (sized.panel.thickness, sized.thickness))
        name, verdict = shortened(sized.panel.name, 40), "ok" if sized.passes_now else "FAILS"
        rows.append((name, now, least, printable(sized.criterion or "-"), _scale(sized.load_scale), verdict))
    yield from aligned(rows, "<>><><")
    remarks: dict[str, list[str]] = {}
    for sized in panels:
        for remark in filter(None, (sized.note, sized.warnings and f"Warnings: {sized.warnings}.")):
            remarks.setdefault(remark, []).append(str(sized.panel.name))
    yield from [""] if remarks else []
    for remark, (first, *others) in remarks.items():
        yield from wrapped(f"{first}{f' and {len(others):,} more' if others else ''}: {remark}")
    if any(sized.warnings for sized in panels):
        yield "  For a warning's message, use `hullslam run` at that thickness or scale."


@click.command(short_help="Find the least thickness and the greatest slam that pass.")
@click.argument("case")
@click.option("--json", "as_json", is_flag=True, help="Print every row as JSON, in SI.")
@click.option("--threads", type=click.IntRange(min=1), metavar="N", help="Default: every core.")
@plugin_option
@click.pass_context
def size(context: click.Context, case: str, plugins: tuple[Any, ...], as_json: bool, threads: int | None) -> None:
    """Find each panel's least thickness in CASE, and the greatest scale on the slam that it bears now.

    Exit status: 0 if all checks pass at the present thicknesses, 1 if one fails, 2 for bad input.
    """
    from hullslam._studies.sizing.size import as_table, sized_panels

    panels = sized_panels(case, threads, True, plugins)
    show(as_table(panels).write_json() if as_json else "\n".join(_summary(panels)))
    context.exit(0 if all(sized.passes_now for sized in panels) else 1)
