"""`hullslam seaway`: the risk of damage from slamming, and the safe speeds."""

from typing import Any

import click

from hullslam._cli.plugin_files import plugin_option
from hullslam._cli.terminal import show
from hullslam._util.errors import InputError


@click.command(short_help="Find the risk of slamming damage at sea, and the safe speeds.")
@click.argument("case")
@click.option("-o", "--output", metavar="FOLDER", help="Save the report, the tables and the resolved case there.")
@click.option("--csv", is_flag=True, help="With -o, save the tables as CSV too.")
@click.option("--xlsx", is_flag=True, help="With -o, save the tables as an Excel workbook too.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON, in SI.")
@click.option("--threads", type=click.IntRange(min=1), metavar="N", help="Default: every core.")
@plugin_option
@click.pass_context
def seaway(
    context: click.Context,
    case: str,
    output: str | None,
    csv: bool,
    xlsx: bool,
    as_json: bool,
    threads: int | None,
    plugins: list[Any],
) -> None:
    """Find how likely each check in CASE is to fail in its [seaway], and the safe speed in each sea.

    Exit status: 0 if every check is within the accepted risk at every listed speed, 1 if not, 2 for bad input.
    """
    if (csv or xlsx) and output is None:
        raise InputError(f"--{'csv' if csv else 'xlsx'} needs a folder to write to; add -o FOLDER")
    import json

    from hullslam._api.seaway_result import REPORT, check_place
    from hullslam._report.seaway import summary
    from hullslam._studies.seaway import study
    from hullslam._util.text import printable

    if output is not None:
        check_place(output, csv=csv, xlsx=xlsx, report=True)
    result = study.seaway(case, threads=threads, progress=True, plugins=plugins)
    # The answer is printed first, so that a full disk does not lose it.
    show(json.dumps(summary.as_json(result), indent=2) if as_json else repr(result))
    if output is not None:
        folder = result.save(output, csv=csv, xlsx=xlsx)
        if not as_json:
            show(f"\nSaved to {printable(folder)}. The report is {printable(folder / REPORT)}")
    context.exit(0 if result.passed else 1)
