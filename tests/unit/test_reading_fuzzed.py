"""Whatever a file holds, the reader gives a sound record or an InputError."""

import warnings
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hullslam import InputError, read_pressure
from unit.test_reading_forms import FORMS

seeded = settings(derandomize=True, max_examples=80, deadline=None, database=None)
PIECES = [*'\n\r\t ,;|:."#*-+eD019()[]\0\x1fµ', "nan", "1e308", "time", "(s)", "kPa", "#pts=", "12:00:61", "\n\n"]
EDITS = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 12), st.sampled_from(["", *PIECES])), max_size=4)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz") / "record"


def assert_sound(path, data, keys):
    path.write_bytes(data)
    with warnings.catch_warnings(action="error"), suppress(InputError):
        warnings.simplefilter("ignore", UserWarning)
        time, pressure = read_pressure(path, **keys).to_numpy().T
        assert np.isfinite([time, pressure]).all()
        assert (np.diff(time) >= 0).all()
        assert time[0] < time[-1]


@pytest.mark.slow
@seeded
@given(st.sampled_from(sorted(FORMS)), EDITS)
def test_damaged_files(path, form, edits):
    text, keys = FORMS[form]
    for place, length, piece in edits:
        at = int(place * len(text))
        text = text[:at] + piece + text[at + length :]
    assert_sound(path, text.encode(), keys)


@seeded
@given(st.binary() | st.lists(st.sampled_from(PIECES)).map(lambda pieces: "".join(pieces).encode()))
def test_any_bytes(path, data):
    assert_sound(path, data, {"time_unit": "s", "pressure_unit": "Pa"})


@pytest.mark.slow
@seeded
@given(
    st.lists(st.tuples(st.floats(1e-6, 10), st.floats(-1e7, 1e7)), min_size=2, max_size=8),
    st.sampled_from([",", ", ", ";", "\t", " ", "   ", "|"]),
    st.sampled_from(["{!r}", "{:.7E}", "{:+.6f}", "{:.0f}", "{:.3f}", "{:,.3f}", "{:,.0f}"]),
    st.booleans(),
    st.sampled_from(["", "Test 7, 12 May 2024\n", "# a\n\n"]),
)
def test_numbers_come_back_as_written(path, rows, separator, form, commas, title):
    def written(cell):
        cell = cell.translate(str.maketrans(".,", ",.")) if commas else cell
        return f'"{cell}"' if "," in cell and "," in separator else cell

    times = np.cumsum([step for step, _ in rows]).tolist()
    cells = [(f"{time:.7f}", form.format(pressure)) for time, (_, pressure) in zip(times, rows, strict=True)]
    lines = [separator.join(map(written, row)) for row in [("time (s)", "keel (Pa)"), *cells]]
    path.write_text(title + "\n".join(lines) + "\n")
    with warnings.catch_warnings(action="ignore"):
        assert read_pressure(path).rows() == [tuple(float(cell.replace(",", "")) for cell in row) for row in cells]
