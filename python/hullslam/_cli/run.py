"""`hullslam run`: a case's verdict, and its results in a folder."""

import sys
from typing import Any

import click

from hullslam._cli.plugin_files import plugin_option
from hullslam._cli.terminal import show
from hullslam._util.errors import InputError


@click.command(short_help="Run a case, print its checks and save its report.")
@click.argument("case")
@click.option("-o", "--output", metavar="FOLDER", help="Save the report, the tables and the resolved case there.")
@click.option("--csv", is_flag=True, help="With -o, save the tables as CSV too.")
@click.option("--vtu", is_flag=True, help="With -o, save the envelope for ParaView too.")
@click.option("--xlsx", is_flag=True, help="With -o, save a workbook in mm and MPa too.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON, in SI.")
@click.option("--threads", type=click.IntRange(min=1), metavar="N", help="Default: every core.")
@plugin_option
def run(
    case: str,
    plugins: tuple[Any, ...],
    output: str | None,
    csv: bool,
    vtu: bool,
    xlsx: bool,
    as_json: bool,
    threads: int | None,
) -> None:
    """Run CASE, a TOML or JSON file, and print its checks and its worst stress.

    Exit status: 0 if all checks pass, 1 if a check fails, 2 for bad input.
    """
    if (csv or vtu or xlsx) and output is None:
        raise InputError(f"--{'csv' if csv else 'vtu' if vtu else 'xlsx'} needs a folder to write to; add -o FOLDER")
    import json

    import hullslam
    from hullslam._api import archive
    from hullslam._report import summary
    from hullslam._util.text import printable

    if output is not None:
        archive.check_place(output, archive.optional_files(csv, vtu, report=True, xlsx=xlsx))
    result = hullslam.run(case, threads=threads, progress=True, plugins=plugins)
    # Printed first, so that a disk that fills up does not take the answer with it.
    show(json.dumps(summary.as_json(result._findings), indent=2) if as_json else repr(result))
    if output is not None:
        folder = result.save(output, csv=csv, vtu=vtu, xlsx=xlsx, threads=threads)
        if not as_json:
            show(f"\nSaved to {printable(folder)}. The report is {printable(folder / archive.REPORT)}")
    sys.exit(0 if result.passed else 1)
