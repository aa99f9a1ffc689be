"""The reader gives the right numbers, or says what it assumed, or names the cause."""

import json
import re
import warnings

import numpy as np
import pytest
from click.testing import CliRunner

from hullslam import InputError, read_pressure
from hullslam._cli import main
from hullslam._cli.inspect import inspect
from hullslam._util import limits

HEAD = "time (s),p (Pa)\n"


@pytest.fixture
def read(tmp_path):
    def read(text, **keys):
        (path := tmp_path / "record.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
        with warnings.catch_warnings(record=True, action="always") as caught:
            return read_pressure(path, **keys).rows(), " ".join(str(warning.message) for warning in caught)

    return read


def timed(*times):
    """A record whose pressure is the number of its row."""
    return HEAD + "".join(HEAD if time is None else f"{time},{row}\n" for row, time in enumerate(times))


@pytest.mark.parametrize(
    ("text", "keys", "cause"),
    [
        ("", {}, "empty"),
        (HEAD, {}, "no rows of numbers"),
        (HEAD + "0,1\n", {}, "fewer than two"),
        (b"\x89PNG\r\n\0\0\0\rIHDR" * 9, {}, "not a text file"),
        (b"PK\x03\x04 broken", {}, "workbook"),
        (b"PAR1\0 broken", {}, "Parquet"),
        (HEAD + "0,OVER\n1,2\n2,0\n", {}, "line 2: .*'OVER'"),
        (HEAD + "0,0\n1,2\n2,OVER\n", {}, "line 4: .*'OVER'"),
        (HEAD + "0,0\n1,2\nERR,5\n", {}, "line 4: .*'ERR'"),
        (HEAD + "NaN,NaN\n1,2\n2,0\n", {}, "line 2: .*'NaN'"),
        (HEAD + "0,0\n\n1,\n2,0\n", {}, "line 4: .*gap"),
        (HEAD + "0,0\n#N/A,1\n2,0\n", {}, "line 3: .*#N/A"),
        (HEAD + "0,0\nsensor lost\n2,0\n", {}, "line 3"),
        (HEAD + "0,0\n1,-1e300\n2,0\n", {}, "line 3: .*-1e300, a marker"),
        (HEAD + "0,0\n1,1,250.5\n2,0\n3,0\n", {}, "line 3: .*3 cells"),
        (HEAD + "0,0,0,0\n0,5,1,5\n1,0,0,5\n", {}, "line 1 .*does not match the 4 columns"),
        ("t(s) a(Pa) b(Pa)\n0 0 0\n1 5\n2 0 0\n3 0 0\n", {"pressure": "a"}, "line 3: .*2 cells"),
        ("t(s) a(Pa) b(Pa)\n0 5\n1 0 0\n2 0 0\n", {"pressure": "a"}, "line 2: .*2 cells"),
        ("t(s) p(Pa)\n0\n1 5\n2 0\n", {}, "line 2: .*1 cell"),
        ("t(s) p(Pa)\n0 0\n***** 5\n2 0\n", {}, r"line 3: .*\*\*\*"),
        ("t (s);p (Pa)\n0;0\n1;1,250\n2;0\n", {}, "line 3: '1,250' could have a decimal comma.*set decimal"),
        ("t (s);p (Pa)\n0;0.5\n1;1,5\n2;0.25\n", {}, "line 3: .*mixes"),
        ("t (s),a (Pa),b (Pa)\n0,0,0\n1,2,3\n", {}, r"1 \('a \(Pa\)'\), 2 \('b \(Pa\)'\); set 'pressure'"),
        ("Time Step,p (Pa)\n1,0\n2,5\n3,0\n", {}, "looks like the time"),
        ("0 0.1 0.2\n0.1 0.2 0.5\n0.3 0.4 0.6\n", {}, "set 'time'"),
        (HEAD + "0,0\n1,2\n", {"pressure": "q"}, "no column 'q'"),
        (HEAD + "0,0\n1,2\n", {"pressure": 2}, "no column 2"),
        (HEAD + "0,0\n1,2\n", {"pressure": 0, "time": 0}, "two things"),
        (HEAD + "0,0\n1,2\n", {"pressure": True}, "no column"),
        ("t,p\n0,0\n1,2\n", {}, "no unit; set pressure_unit"),
        (HEAD + "0,0\n1,2\n", {"time_unit": "ms"}, "is in s, but time_unit says ms"),
        (HEAD + "0,0\n1,2\n", {"pressure_unit": "1025 Pa"}, "is in Pa, but"),
        ("t_ms,p_bar\n0,0\n1,2\n", {"pressure_unit": "kPa"}, "is in bar, but"),
        ("t,p (bar)\ns,kPa\n0,0\n1,2\n", {}, "two units"),
        ("t (s),p (V)\n0,0\n1,2\n", {"pressure_unit": "kPa"}, "is in V"),
        ("t (s),p (m)\n0,0\n1,2\n", {}, "mH2O"),
        ("t (s),p (mPa)\n0,0\n1,2\n", {}, "'mPa'"),
        ("t x 1000 (s),p (Pa)\n0,0\n1,2\n", {}, "no known unit; set time_unit"),
        ("t (s),a (Pa),b (V)\n0,0;0\n1,2,3\n2,0,0\n", {}, "line 2"),
        ("Pressure History\n0 0\n1 5\n2 0\n", {"pressure_unit": "Pa"}, "set 'time'"),
        ('("Time Step" "keel")\n1 0\n2 5\n', {}, "looks like the time"),
        ("# Probe 0 (1 0 0)\n# Time\n0.1 (0 0 0)\n0.2 (1 2 3)\n", {}, "a vector"),
        (HEAD + "0 s,0 Pa\n1 s,5 Pa\n", {}, "units in the header"),
        ("t (s)  p (Pa)\n0.0   1 000\n0.1   1 250\n", {}, "does not match the 3 columns"),
        ("t (ticks),p (Pa)\n0,0\n1,2\n", {}, "'ticks', which is no known unit"),
        ("t (s),x (m),p (Pa)\n0,0,0\n0,1,0\n1,0,5\n1,1,6\n", {}, "several points at each time"),
        (timed(0, 0, 0, 0, 1, 1, 1, 1), {}, "more digits"),
        (timed(0, 1, 3, 2, 4), {}, "line 5: .*from 3 s to 2 s; set disorder"),
        (timed(0, 1, 9, 2, 3, 4, 10), {}, "set disorder"),
        (timed(*range(10), 3.1, 3.2), {}, "set disorder"),
    ],
)
def test_refusals_name_the_cause(read, text, keys, cause):
    with pytest.raises(InputError, match=cause):
        read(text, **keys)


@pytest.mark.parametrize(
    ("text", "keys", "rows", "warning"),
    [
        (timed(-1, 0, 0, 7), {}, [0, 1, 2, 3], ""),
        (timed(0, 3, 2, 6, 5), {}, [0, 2, 1, 4, 3], "sorted"),
        (timed(3, 2, 1), {}, [2, 1, 0], "sorted"),
        (timed(0, 1, 3, 2, 4), {"disorder": "sort"}, [0, 1, 3, 2, 4], ""),
        (timed(0, 1, 3, 2, 4), {"disorder": "restart"}, [0, 1, 3, 4], ""),
        (timed(0, 1, 2, 3, 2, 3, 4), {}, [0, 1, 4, 5, 6], "restarts at 2 s"),
        (timed(0, 1, 2, 3, 1.5, 2, 2.5, 3, 3.5), {}, [0, 1, 4, 5, 6, 7, 8], "restarts at 1.5 s"),
        (timed(0, 1, 2, 1, 2, 3, 4, 3, 4, 5), {}, [0, 3, 4, 7, 8, 9], "restarts"),
        (timed(0, 1, 2, None, 2, 3), {}, [0, 1, 4, 5], "restarts"),
        (HEAD + "0,0\n1,1\n2,nan\n3\n" + HEAD + "2,4\n", {}, [0, 1, 4], "cut short"),
        (HEAD + "0,0\n1,1\n2\n", {}, [0, 1], "line 4 .*cut short"),
        (HEAD + "0,0\n1,1\n2,", {}, [0, 1], "cut short"),
        (HEAD + "0,0\n1,1\n2,1.5e", {}, [0, 1], "cut short"),
        (HEAD + "0,0.000\n1,1.000\n2,2.000\n3,3.000\n4,4.0", {}, [0, 1, 2, 3], "cut short"),
        (HEAD + "0,0\n1,1\n2,2", {}, [0, 1, 2], ""),
        (HEAD + "0,0\n1,1\nMax,1\n", {}, [0, 1], "line 4 .*passed over"),
        (HEAD + "0:9\n1,1\n2,2\n", {}, [1, 2], "line 2 .*taken as a title"),
        ('"t (s)","p (Pa)"0,9\n1,1\n2,2\n', {}, [1, 2], "line 1 .*ends in numbers"),
        ("t (s) p (Pa)0.0 9\n1 1\n2 2\n", {}, [1, 2], "line 1 .*ends in numbers"),
        ("time,p (Pa)\n0,0\n1,1\n", {}, [0, 1], "taken as seconds"),
        ("# wedge, time in s, pressure in kPa\nt p\n0 0\n1 1\n", {}, [0, 1000], "from a remark"),
        ("1 0.1 0\n2 0.2 5\n3 0.4 1\n", {"time_unit": "s", "pressure_unit": "Pa"}, [0, 5, 1], "step counter"),
        ("t (s);p (Pa)\n0;0\n1;1,250\n", {"decimal": ","}, [0, 1.25], ""),
        ("t (s);p (Pa)\n0;0\n0,5;1,250\n", {}, [0, 1.25], ""),
        ("t (s);p (Pa)\n0;0\n0,5;1.250\n", {}, [0, 1250], "thousands"),
        ("t (s),p (m)\n0,0\n1,1\n", {"pressure_unit": "mH2O"}, [0, 9806.65], ""),
        (HEAD + "0,101300\n1,201300\n2,101400\n", {}, [101300, 201300, 101400], "looks absolute"),
        (HEAD + "0,101300\n1,201300\n2,101400\n", {"baseline": "initial"}, [0, 1e5, 100], ""),
        (HEAD + "0,101325\n1,201325\n", {"baseline": "1 atm"}, [0, 1e5], ""),
        (HEAD + "0,101300\n1,40000\n2,0\n", {}, [101300, 40000, 0], ""),
        ("t (s),p (bara)\n0,5\n1,6\n", {}, [5e5, 6e5], "looks absolute"),
    ],
)
def test_what_is_assumed_is_said(read, text, keys, rows, warning):
    record, said = read(text, **keys)
    assert [pressure for _, pressure in record] == rows
    assert re.search(warning, said) if warning else not said


def test_shuffled_rows_are_sorted():
    for seed in range(20):
        time = np.random.default_rng(seed).permutation(50).astype(float)
        with pytest.warns(UserWarning, match="sorted"):
            frame = read_pressure((time, 2 * time), time=0, time_unit="s", pressure_unit="Pa")
        assert frame.rows() == [(t, 2 * t) for t in range(50)]


def test_a_missing_file_or_a_folder(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_pressure(tmp_path / "none.csv")
    with pytest.raises(InputError, match="is a folder"):
        read_pressure(tmp_path)


@pytest.mark.parametrize("limit", ["ROWS", "COLUMNS", "TABLE_BYTES", "MAP_VALUES"])
def test_limits(read, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match="limit"):
        read(timed(0, 1, 2))


def test_inspect_gives_the_figures_of_a_triangle(tmp_path):
    (path := tmp_path / "p.csv").write_text("n,t (ms),keel \x1b[31m (bar)\n1,0,0\n2,1,0\n3,3,2\n4,9,0\n")
    facts = json.loads(CliRunner().invoke(inspect, [str(path), "--json", "--pressure", "2"]).stdout)
    expected = {"rows": 4, "peak": 2e5, "peak_time": 0.003, "rise_time": 0.0016, "impulse": 800, "time_column": 1}
    assert {name: facts[name] for name in expected} == pytest.approx(expected)
    text = CliRunner().invoke(inspect, [str(path)], color=True).stdout
    assert "0.2 MPa at 0.003 s" in text
    assert "unit bar" in text
    assert "\x1b" not in text


def test_inspect_lists_the_columns_of_a_file_that_it_refuses(tmp_path):
    (path := tmp_path / "p.csv").write_text("t (ms),aft (kPa),bow\n0,0,0\n1,2,3\n2,0,0\n")
    outcome = CliRunner().invoke(main, ["inspect", str(path), "--json", "--pressure", "bow"])
    facts = json.loads(outcome.stdout)
    assert (facts["columns"], facts["units"]) == (["t (ms)", "aft (kPa)", "bow"], ["ms", "kPa", None])
    assert "pressure_unit" in facts["error"] and outcome.exit_code == 2


@pytest.mark.slow
def test_inspect_draws_a_peak_of_one_sample(tmp_path):
    (path := tmp_path / "p.csv").write_text(HEAD + "".join(f"{k}e-5,{3e5 * (k == 7001)}\n" for k in range(10_000)))
    for arguments in ([str(path), "--plot"], ["--plot", str(path)]):
        assert re.search(r"\n +300 \| +\*\n", CliRunner().invoke(inspect, arguments).stdout)
    for name, code in (("p.png", 0), ("p.png", 0), ("p.svg", 0), ("p.svg", 0), ("p.csv", 2)):
        assert CliRunner().invoke(main, ["inspect", str(path), "--plot", str(tmp_path / name)]).exit_code == code
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")
    (other := tmp_path / "photo.png").write_bytes(b"mine")
    assert CliRunner().invoke(main, ["inspect", str(path), "--plot", str(other)]).exit_code == 2
    assert other.read_bytes() == b"mine"
