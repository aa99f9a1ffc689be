"""`hullslam inspect`, which shows how a pressure file is read."""

from typing import Any

import click

from hullslam._cli.terminal import show
from hullslam._util.errors import InputError
from hullslam._util.text import printable

_IN_TERMINAL = "-"


def _lines(facts: dict[str, Any]) -> list[tuple[str, str]]:
    names = [f"{i} {name}".strip() for i, name in enumerate(facts["columns"])]
    more = f", and {len(names) - 12} more" if len(names) > 12 else ""
    time, pressure = facts["time_column"], f"column {names[facts['pressure_column']]}"
    source = "from the files" if "points" in facts else "from the sample rate"
    if "points" in facts:
        pressure = f"the greatest of {facts['points']:,} values in {pressure}"
    return [
        ("File", f"{facts['file']} ({facts['form']})"),
        ("Columns", ", ".join(names[:12]) + more),
        ("Time", f"{source if time is None else f'column {names[time]}'}; unit {facts['time_unit']}"),
        ("Pressure", f"{pressure}; unit {facts['pressure_unit']}"),
        ("Rows", f"{facts['rows']:,}, from {facts['start']:.6g} to {facts['end']:.6g} s"),
        ("Peak", f"{facts['peak'] / 1e6:.6g} MPa at {facts['peak_time']:.6g} s"),
        ("Lowest", f"{facts['lowest'] / 1e6:.6g} MPa"),
        ("Rise time", f"{facts['rise_time'] * 1e3:.4g} ms (10 % to 90 %)"),
        ("Impulse", f"{facts['impulse']:.6g} Pa s"),
        *(("Warning", warning["message"]) for warning in facts["warnings"]),
    ]


@click.command(short_help="Show how a pressure file is read.")
@click.argument("file", required=False, metavar="FILE")
@click.option("--time", metavar="COLUMN", help="The time column's name or 0-based index.")
@click.option("--pressure", metavar="COLUMN", help="The pressure column's name or 0-based index.")
@click.option("--time-unit", metavar="UNIT", help="The unit of the time, where the file states none, as in ms.")
@click.option("--pressure-unit", metavar="UNIT", help='The unit of the pressure, as in kPa, or "50 kPa" for a volt.')
@click.option("--sample-rate", metavar="RATE", help='The rate, as in "20 kHz", for a file with no time column.')
@click.option("--baseline", metavar="PRESSURE", help='Subtract this pressure, or the "initial" level.')
@click.option("--disorder", type=click.Choice(["sort", "restart"]), help="What a step back in time means.")
@click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark.")
@click.option("--sheet", metavar="NAME", help="The sheet of a workbook, or the surface in a folder.")
@click.option(
    "--plot",
    metavar="[IMAGE]",
    is_flag=False,
    flag_value=_IN_TERMINAL,
    help="Draw the record in the terminal, or in a .png, .svg or .pdf file.",
)
@click.option(
    "--json", "as_json", is_flag=True, help="Print JSON, in SI. For a file that is refused, list its columns."
)
def inspect(file: str | None, plot: str | None, as_json: bool, **keys: Any) -> None:
    """Show how a pressure FILE is read: columns, units, rows, peak, rise time and impulse."""
    import json

    from hullslam._cli.record_plot import save_plot, text_plot
    from hullslam._io.records.inspection import choices, inspected

    if file is None:
        # In `inspect --plot drop.csv` the option has taken the file's name.
        if plot in (None, _IN_TERMINAL):
            raise click.UsageError("Missing argument 'FILE'.")
        file, plot = str(plot), _IN_TERMINAL
    try:
        record, facts = inspected(file, keys)
    except InputError as error:
        if as_json:
            show(json.dumps({"file": file, **choices(file, keys), "error": str(error)}, indent=2))
        raise
    if plot not in (None, _IN_TERMINAL):
        save_plot(str(plot), record)
    if as_json:
        show(json.dumps(facts, indent=2))
    else:
        show("\n".join(f"{name:<10} {printable(text)}" for name, text in _lines(facts)))
    if plot == _IN_TERMINAL:
        click.echo(f"\n{text_plot(record.time, record.pressure[0])}", err=as_json)
