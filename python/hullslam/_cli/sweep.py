"""`hullslam sweep`."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

import click

from hullslam._cli.plugin_files import plugin_option
from hullslam._cli.terminal import show
from hullslam._util.errors import InputError

if TYPE_CHECKING:
    from hullslam._studies.sweep.study import Study

_CONNECT_SECONDS = 10
_MIN_WIDTH = 60


@contextmanager
def _cluster(address: str | None, plugins: tuple[Any, ...]) -> Iterator[Any]:
    if address is None:
        yield None
        return
    try:
        import cloudpickle  # type: ignore[import-untyped]
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask distributed; install it with: pip install distributed") from None
    import logging
    import warnings

    if not address.strip():
        raise InputError("--scheduler: the address is empty; give one such as tcp://HOST:8786")
    for plugin in plugins:
        # The workers do not have the file, so its classes travel with their code.
        cloudpickle.register_pickle_by_value(sys.modules[plugin.__module__] if isinstance(plugin, type) else plugin)
    # Tables travel with their batches on purpose.
    warnings.filterwarnings("ignore", "Sending large graph")
    logging.getLogger("distributed").setLevel(logging.ERROR)
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler: no Dask scheduler answers at {address} ({error}); check the address") from None
    with client:
        try:
            if not client.nthreads():  # type: ignore[no-untyped-call]
                click.echo("Waiting for a worker to join the cluster.", err=True)
            yield client
        except InputError:
            raise
        except Exception as error:
            raise InputError(
                f"--scheduler: the cluster failed ({type(error).__name__}: {error}); check that it is up and that the "
                "scheduler and every worker have hullslam and its plugins. With -o, the same command resumes"
            ) from None


def _lists(study: "Study", lists: tuple[str, ...]) -> dict[str, list[Any]]:
    from hullslam._case.dotted import steps_of
    from hullslam._studies.sweep.variant_text import typed_list, without_unit

    texts: dict[str, str] = {}
    for given in lists:
        key, equals, text = (part.strip() for part in given.partition("="))
        if not equals:
            raise InputError(f'{given!r} is no list; write KEY=VALUES, as in "load.0.peak=200 kPa,300 kPa"')
        if key in texts:
            raise InputError(f"{key} is varied twice; give it once")
        texts[key] = text
    slots = study.slots([steps_of(without_unit(key)[0]) for key in texts])
    return {key: typed_list(key, text, slot) for (key, text), slot in zip(texts.items(), slots, strict=True)}


@click.command(short_help="Check many variants of a case.")
@click.argument("case")
@click.argument("lists", nargs=-1, metavar="[KEY=VALUES]...")
@click.option("--table", "tables", multiple=True, metavar="FILE", help="A row for each variant. Several are crossed.")
@click.option("-o", "--output", metavar="FOLDER", help="Stream the rows there as Parquet, or resume from there.")
@click.option("--csv", is_flag=True, help="With -o, save the whole table as checks.csv too.")
@click.option("--report", metavar="FILE", help="Write the HTML report there. Default: report.html in the folder of -o.")
@click.option(
    "--xlsx",
    metavar="[FILE]",
    is_flag=False,
    flag_value="",
    help="Write a workbook in mm and MPa. Default: results.xlsx in the folder of -o.",
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@click.option("--threads", type=click.IntRange(min=1), metavar="N", help="Default: every core; on a cluster, 1 a task.")
@click.option("--json", "as_json", is_flag=True, help="Print every row as JSON, in SI.")
@plugin_option
def sweep(
    case: str,
    plugins: tuple[Any, ...],
    lists: tuple[str, ...],
    tables: tuple[str, ...],
    output: str | None,
    csv: bool,
    report: str | None,
    xlsx: str | None,
    scheduler: str | None,
    threads: int | None,
    as_json: bool,
) -> None:
    """Check many variants of CASE: every combination of some lists and of the rows of some tables.

    \b
    hullslam sweep case.toml panel.0.thickness=12mm,14mm load.0.peak=200kPa,300kPa
    hullslam sweep case.toml --table panels.csv --table slams.csv -o results --xlsx

    A variant that cannot be run is a row with its error, and counts as a failed check.
    """
    if not lists and not tables:
        raise InputError("give either lists to combine, as in panel.0.thickness=12mm,14mm, or --table FILE, or both")
    if (csv or xlsx == "") and output is None:
        raise InputError(f"--{'csv' if csv else 'xlsx'} needs a folder to write to; add -o FOLDER")
    import shutil

    from hullslam._cli.sweep_formats import json_lines, save_csv
    from hullslam._io.atomic import check_markup
    from hullslam._report.sweep.terminal import summary
    from hullslam._studies.sweep.study import Study, check_documents, write_documents
    from hullslam._util.paths import as_path
    from hullslam._util.text import printable

    if output is not None:
        xlsx = str(as_path(output) / "results.xlsx") if xlsx == "" else xlsx
        if report is None:
            # A report that was not asked for gives way to a file of the user's own.
            with suppress(InputError):
                check_markup(in_folder := as_path(output) / "report.html")
                report = str(in_folder)
    check_documents(report, xlsx)
    study = Study(case, plugins)
    combined = _lists(study, lists)
    variants = [*tables, *([combined] if lists else [])] if tables else combined
    with _cluster(scheduler, plugins) as client:
        findings = study.sweep(variants, client, threads, True, output)
    # The answer is printed first, so that a disk that fills up does not take it away.
    width = max(shutil.get_terminal_size().columns, _MIN_WIDTH)
    for line in json_lines(findings.table) if as_json else summary(findings, width):
        show(line)
    for note in findings.notes if as_json else ():
        click.echo(f"Warning: {printable(note)}", err=True)
    if csv and output is not None:
        save_csv(findings, as_path(output) / "checks.csv")
    write_documents(findings, report, xlsx)
    sys.exit(0 if findings.passed else 1)
