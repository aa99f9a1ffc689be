"""`hullslam inspect`: how a pressure file was read."""

from typing import Any

import click

from hullslam._cli.terminal import show
from hullslam._util.text import printable


def _lines(facts: dict[str, Any]) -> list[tuple[str, str]]:
    names = [f"{i} {name}".strip() for i, name in enumerate(facts["columns"])]
    more = f", and {len(names) - 12} more" if len(names) > 12 else ""
    return [
        ("File", f"{facts['file']} ({facts['form']})"),
        ("Columns", ", ".join(names[:12]) + more),
        ("Time", f"column {names[facts['time_column']]}; unit {facts['time_unit']}"),
        ("Pressure", f"column {names[facts['pressure_column']]}; unit {facts['pressure_unit']}"),
        ("Rows", f"{facts['rows']:,}, from {facts['start']:.6g} to {facts['end']:.6g} s"),
        ("Peak", f"{facts['peak'] / 1e6:.6g} MPa at {facts['peak_time']:.6g} s"),
        ("Lowest", f"{facts['lowest'] / 1e6:.6g} MPa"),
        ("Rise time", f"{facts['rise_time'] * 1e3:.4g} ms (10 % to 90 %)"),
        ("Impulse", f"{facts['impulse']:.6g} Pa s"),
        *(("Warning", warning["message"]) for warning in facts["warnings"]),
    ]


@click.command(short_help="Show how a pressure file is read.")
@click.argument("file")
@click.option("--time", metavar="COLUMN", help="The time column's name or 0-based index.")
@click.option("--pressure", metavar="COLUMN", help="The pressure column's name or 0-based index.")
@click.option("--time-unit", metavar="UNIT", help="Where the file states none, as in ms.")
@click.option("--pressure-unit", metavar="UNIT", help='Where the file states none, as in kPa or "1025 Pa".')
@click.option("--baseline", metavar="PRESSURE", help='Subtract this pressure, or the "initial" level.')
@click.option("--disorder", type=click.Choice(["sort", "restart"]), help="What a step back in time means.")
@click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark.")
@click.option("--sheet", metavar="NAME", help="The sheet of a workbook.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON, in SI.")
def inspect(file: str, as_json: bool, **keys: Any) -> None:
    """Show how a pressure FILE is read: columns, units, rows, peak, rise time and impulse."""
    import json

    from hullslam._io.records.pulse_figures import figures
    from hullslam._io.records.reading_keys import Reading
    from hullslam._io.records.record import read_record

    record = read_record(file, Reading(**keys))
    warnings = [{"code": code, "message": message} for code, message in record.notes]
    facts = {"file": file, **record.found, **figures(record.time, record.pressure[0]), "warnings": warnings}
    if as_json:
        show(json.dumps(facts, indent=2))
    else:
        show("\n".join(f"{name:<10} {printable(text)}" for name, text in _lines(facts)))
