"""The unit of a column, from its heading and from the keys."""

import math

from hullslam._io.records.headings import size_of
from hullslam._io.records.raw_table import RawTable
from hullslam._io.records.settings import stated_units
from hullslam._util.errors import InputError
from hullslam._util.quantities import HEADS, parse_unit, unit_size

_EXAMPLES = {"time": "ms", "pressure": "kPa", "length": "mm"}
# interFoam's createFields.H forms p as p_rgh + rho*gh, so both are in pascals.
OPENFOAM_UNITS = (
    'set pressure_unit = "Pa" if it is from interFoam or another solver of water and air, which write pascals. '
    "Only a single-phase incompressible solver, such as pimpleFoam, writes pressure over density"
)


def stated_unit(table: RawTable, index: int, quantity: str) -> str | None:
    """The unit that the file gives a column, of whatever quantity."""
    column = table.columns[index]
    ending = column.ending(quantity)
    own = [unit for unit in column.units if size_of(unit, quantity)]
    if len({size_of(unit, quantity) for unit in own}) > 1:
        raise InputError(f"{table.label}: {table.title(index)} has two units, {' and '.join(own)}; keep one")
    return next(iter(own or column.units), ending[1] if ending else None)


def _is_calibration(given: str, stated: str, quantity: str) -> bool:
    """Whether `given` says what one `stated` unit of another quantity stands for, such as a volt or a metre of head."""
    size, length = unit_size(given, quantity), unit_size(stated, "length")
    if size is None:
        return True
    return length is not None and any(math.isclose(size, length * HEADS[head]) for head in ("mH2O", "mseawater"))


def _check_quantity(table: RawTable, index: int, given: str | None, is_scaled: bool) -> None:
    """Refuses a column that is no pressure. A force will do if a factor divides it by its area."""
    column = table.columns[index]
    if not (quantity := column.other_quantity):
        return
    fault = f"{table.label}: {table.title(index)} is {quantity}, not a pressure"
    if quantity != "a force":
        raise InputError(f"{fault}; choose a column of pressures")
    if column.units:
        return
    if not (given and (is_scaled or unit_size(given, "pressure") is None)):
        raise InputError(
            f"{fault}; export the mean over the area (areaAverage in OpenFOAM), "
            'or set pressure_unit to one newton over the area, as in "0.5 Pa" for 2 m2'
        )
    table.notes.append(("pressure_column", f"{fault}; check that its factor is one over the area"))


def resolve_unit(
    table: RawTable, index: int, quantity: str, given: str | None, is_scaled: bool = False
) -> tuple[float, str]:
    """The size in SI and the name of a column's unit, from the file and from the key `<quantity>_unit`."""
    key, place = f"{quantity}_unit", f"{table.label}: {table.title(index)}"
    if quantity == "pressure":
        _check_quantity(table, index, given, is_scaled)
    stated = "s" if table.is_clock(index) else stated_unit(table, index, quantity)
    if stated is None and size_of(remarked := table.preamble_units.get(quantity, ""), quantity):
        stated = remarked
        # Some oscilloscopes state the unit of their display here, so only seconds are certain.
        if given is None and stated_units(table.preamble).get(quantity) != "s":
            message = f"{place} was taken to be in {stated}, from a remark above the numbers; set {key} to confirm it"
            table.notes.append((key, message))
    size = None if stated is None else size_of(stated, quantity)
    if given is not None:
        asked = parse_unit(given, quantity)
        if stated is None or (math.isclose(size, asked) if size else _is_calibration(given, stated, quantity)):
            return asked, given
        if size:
            raise InputError(f"{place} is in {stated}, but {key} says {given}; leave {key} out, or correct the file")
    if stated is not None and size:
        return size, stated
    example = _EXAMPLES[quantity]
    if stated is not None:
        head = f', or "{stated}H2O" for a head of water' if quantity == "pressure" and f"{stated}H2O" in HEADS else ""
        raise InputError(
            f"{place} is in {stated}, which is no unit of {quantity}; choose another column, "
            f'or set {key} to what one {stated} stands for, as in "50 {example}"{head}'
        )
    remark = table.columns[index].remark
    if quantity == "pressure" or remark or table.header_fault:
        found = f"has {remark!r}, which is no known unit" if remark else "has no unit"
        if quantity == "pressure" and table.form.startswith("OpenFOAM"):
            raise InputError(f"{place} {found}; {OPENFOAM_UNITS}")
        raise InputError(f'{place} {found}; set {key}, as in {key} = "{example}"')
    unit, name = ("s", "seconds") if quantity == "time" else ("m", "metres")
    table.notes.append((key, f"{place} has no unit and was taken as {name}; set {key} to confirm or change this"))
    return 1.0, unit
