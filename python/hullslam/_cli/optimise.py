"""`hullslam optimise`."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import click

from hullslam._cli.plugin_files import plugin_option
from hullslam._cli.terminal import show

if TYPE_CHECKING:
    from hullslam._studies.optimise.panel_search import Optimum


def _members(row: dict[str, Any], prefix: str) -> str:
    count, profile = row[f"{prefix}count"], row[f"{prefix}profile"]
    return f"{count} × {profile or 'web'} at {1e3 * row[f'{prefix}spacing']:.0f}" if count else "none"


def _summary(optima: "Mapping[str, Optimum]") -> Iterator[str]:
    from hullslam._report.summary import aligned, wrapped
    from hullslam._studies.optimise.table import optimum_table
    from hullslam._util.text import printable, shortened

    table = optimum_table(optima)
    prefixes = {"Longitudinals": ""} | ({"Frames": "frame_"} if table["frame_count"].sum() else {})
    rows = [["Panel", "Rank", "kg/m²", "Plating", *prefixes, "Grade", "Utilisation"]]
    for row in table.iter_rows(named=True):
        name = shortened(row["panel"], 24) if row["rank"] in (1, None) else ""
        if row["rank"] is None:
            rows.append([name, "FAILS", *["-"] * (len(rows[0]) - 2)])
            continue
        sizes = str(row["rank"]), f"{row['mass_per_area']:.1f}", f"{1e3 * row['thickness']:g} mm"
        check = f"{row['utilisation']:.2f} {printable(row['criterion'])}"
        rows.append(
            [name, *sizes, *(printable(_members(row, p)) for p in prefixes.values()), row["grade"] or "-", check]
        )
    yield from aligned(rows, "<>>>" + "<" * (len(rows[0]) - 4))
    remarks: dict[str, list[str]] = {}
    for name, optimum in optima.items():
        warnings = [
            f"warning: {message}"
            for design in optimum.winners[:1]
            for code, message in design.trial.warnings
            if code != "design_velocity"
        ]
        for remark in filter(None, (optimum.note, *warnings)):
            remarks.setdefault(remark, []).append(name)
    yield ""
    for remark, (first, *others) in remarks.items():
        yield from wrapped(f"{first}{f' and {len(others):,} more' if others else ''}: {remark}")
    searches = {id(optimum): optimum for optimum in optima.values()}.values()
    yield f"  {sum(each.runs for each in searches):,} of {sum(each.designs for each in searches):,} designs were run."


@click.command(short_help="Find the lightest structure that passes.")
@click.argument("case")
@click.option("--report", metavar="FILE", help="Write an HTML report.")
@click.option("--xlsx", metavar="FILE", help="Write a workbook.")
@click.option("--json", "as_json", is_flag=True, help="Print every row as JSON, in SI.")
@click.option("--threads", type=click.IntRange(min=1), metavar="N", help="Default: every core.")
@plugin_option
@click.pass_context
def optimise(
    context: click.Context,
    case: str,
    plugins: tuple[Any, ...],
    report: str | None,
    xlsx: str | None,
    as_json: bool,
    threads: int | None,
) -> None:
    """Find the lightest designs of each panel in CASE, among the scantlings in its [optimise] table.

    Exit status: 0 if every panel has a design that passes, 1 if one has none, 2 for bad input.
    """
    from hullslam._case.case import read_case
    from hullslam._studies.optimise.study import find_optima, write_files
    from hullslam._studies.optimise.table import optimum_table

    keys = read_case(case, plugins)
    optima = find_optima(keys, None, threads, True)
    show(optimum_table(optima).write_json() if as_json else "\n".join(_summary(optima)))
    write_files(keys, optima, report, xlsx)
    context.exit(0 if all(optimum.winners for optimum in optima.values()) else 1)
