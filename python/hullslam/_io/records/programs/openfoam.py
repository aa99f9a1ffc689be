"""OpenFOAM's probes and function objects."""

import re

from hullslam._io.records.headings import Column
from hullslam._io.records.layout import Layout
from hullslam._io.records.raw_table import RawTable
from hullslam._util.errors import InputError


def name_probes(table: RawTable, above: list[str], layout: Layout) -> None:
    """Names the columns of a file of probes, from the comments `above` its numbers. Other files stay as they are."""
    if any(re.match(r"#\s*Region type\s*:", line) for line in above):
        table.form = "OpenFOAM function object"
    numbers = [match[1] for line in above if (match := re.match(r"(?i)#\s*Probe (\d+) \(", line))]
    listed = [line.split()[2:] for line in above if re.fullmatch(r"(?i)#\s+(Probe|Time)(\s+\d+)+\s*", line)]
    numbers = listed[-1] if listed else numbers
    # Older versions list the probes' x, y and z on three lines instead.
    if not numbers and re.search(r"(?im)^#[ \t]+x\s.*\n#\s+y\s.*\n#\s+z\s.*\n#\s+Time\s*$", table.preamble):
        numbers = [str(i) for i in range(len(table.columns) - 1)]
    if numbers and len(numbers) == len(table.columns) - 1:
        table.columns = [Column("Time"), *(Column(f"probe {number}") for number in numbers)]
        table.form, table.header_fault = "OpenFOAM probes", ""
    elif numbers and any("(" in cell for cell in layout.row):
        raise InputError(f"{table.label} holds a vector at each probe; use the file of the pressure, named p")
