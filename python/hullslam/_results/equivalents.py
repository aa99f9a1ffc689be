"""The columns of the table of equivalent static pressures, which is saved for the panels that a report shows."""

import polars as pl

EQUIVALENTS = pl.Schema(
    {"panel": pl.String, "part": pl.String}
    | dict.fromkeys(("stress", "peak_pressure", "equivalent_pressure", "load_factor"), pl.Float64)
)
"""A row for the `plating` of a panel, and one for its `stiffeners`. `stress` leaves out the primary stress."""
