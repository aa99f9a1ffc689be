"""Sizes beyond which input is refused, before any memory is taken for it."""

ROWS = 50_000_000
"""Rows of one table."""
STEPS = 100_000_000
"""Time steps of one panel or of the girder."""
RESULT_ROWS = 50_000_000
"""Rows of one result table."""
PANELS = 20_000
"""Panels of a case, repeats included."""
STIFFENERS = 100
"""Longitudinals, or frames, of one panel."""
STRAKES = 100
"""Strakes of one panel."""
GRID = 1001
"""Envelope points along one side of a plate field."""
PANEL_ROWS = 6_000_000
"""Envelope rows of one panel: its points, on every face."""
BEAM_FUNCTIONS = 200
"""Beam functions along one side."""
STATIONS = 10_000
"""Stations of the girder."""
PROBES = 10_000
COLUMNS = 20_000
"""Columns of one table."""
MAP_VALUES = 100_000_000
"""Times multiplied by points, of one pressure map."""
TABLE_BYTES = 4_000_000_000
"""Size of a table file."""
CASE_BYTES = 200_000_000
"""Size of a case file."""
LOADS = 10_000
"""Loads, or criteria, of a case."""
SIZED_THICKNESS = 0.1
"""Metres of plating that sizing tries, unless the panel is thicker already."""
SIZED_SCALE = 1e9
"""The factor on a slam that sizing tries, and the reciprocal of the least."""
SHELLS = 200_000
"""Elements of an exported deck."""
DECK_STEPS = 100_000
"""Time steps of an exported deck."""
DECK_LINES = 2_000_000
"""Lines of pressure histories in an exported deck."""
DECK_MODES = 2_000
"""Modes of an exported deck."""
CHOICES = 100_000
"""Values of one key of `[optimise]`."""
DESIGNS = 2_000_000
"""Designs from which one panel is chosen."""
