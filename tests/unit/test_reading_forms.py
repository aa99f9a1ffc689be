"""One record, saved in many ways, reads the same."""

import datetime
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xlsxwriter

from hullslam import InputError, read_pressure
from hullslam._io.records import regular_text

RECORD = [(0, 0), (0.0005, 1250500), (0.002, 80250), (0.004, -6500)]
CSV = "time (ms),pressure (kPa)\n0,0\n0.5,1250.5\n2,80.25\n4,-6.5\n"
ROWS = "0 0\n0.5 1250.5\n2 80.25\n4 -6.5\n"
WIDE = "0 7 0\n0.5 3 1250.5\n2 4 80.25\n4 1 -6.5\n"
UNITS = {"time_unit": "ms", "pressure_unit": "kPa"}
FOAM = "# Probe 0 (1 0 0)\n# Probe 1 (2 0 0)\n"
LABVIEW = "LabVIEW Measurement\t\nSeparator\tTab\nX_Columns\t{}\n***End_of_Header***\t\n\t\n"
SEGMENT = "Channels\t2\t\t\nSamples\t4\t4\t\nY_Unit_Label\tV\tkPa\t\nX0\t0,0E+0\t0,0E+0\t\nDelta_X\t0,5\t0,5\t\n"
SEGMENT += "***End_of_Header***\t\t\t\nX_Value\tUntitled\tkeel\tComment\n"


def separated(text, separator):
    return text.replace(" ", separator)


FORMS = {
    "semicolons and decimal commas": (CSV.replace(",", ";").replace(".", ","), {}),
    "bars": (CSV.replace(",", " | "), {}),
    "colons": (CSV.replace(",", ":"), {}),
    "a Markdown table": ("| t (ms) | p (kPa) |\n|---|--:|\n|0|0|\n|0.5|1250.5|\n|2|80.25|\n|4|-6.5|\n", {}),
    "spaces and decimal commas": ("t [ms]  p [kPa]\n" + ROWS.replace(".", ","), {}),
    "tabs that pad": ("t (ms)\tp (kPa)\n0\t\t0\n0.5\t1250.5\n2\t\t80.25\n4\t\t-6.5\n", {}),
    "tabs and spaces": ("t (ms) p (kPa)\n0 0\n0.5\t1250.5\n2 \t80.25\n4\t-6.5\n", {}),
    "quoted decimal commas": ('t (ms),p (kPa)\n0,0\n"0,5","1250,5"\n2,"80,25"\n4,"-6,5"\n', {}),
    "thousands commas": ('t (ms),p (Pa)\n0,0\n0.5,"1,250,500"\n2,"80,250"\n4,"-6,500"\n', {}),
    "thousands points": ("t (ms);p (Pa)\n0;0\n0,5;1.250.500\n2;80.250\n4;-6.500\n", {}),
    "thousands spaces": ("t (ms);p (Pa)\n0;0\n0,5;1 250 500\n2;80\u00a0250\n4;−6'500\n", {}),
    "Fortran": ("t(ms) p(kPa)\n0.0D+00 0.1-300\n5.0D-01 1.2505D+03\n.2d1 8.025+001\n4.0E+00-6.5E+00\n", {}),
    "comments": ("# rig 2\n% 10 20\n" + CSV.replace("2,80.25", "\n# gain 2, 3\n2,80.25  # late\n,\n"), {}),
    "settings above": ("Rig,2\nRate,1000,2000\n4,2\n\n" + CSV, {}),
    "a title with numbers": ("2024 drop 3 of 5\nt (ms) p (kPa)\n" + ROWS, {}),
    "a row of units": ("Zeit Druck\n[MS] [KPA]\n------ -----\n" + ROWS, {}),
    "units above the names": ("ms,kPa\nT1,keel\n" + separated(ROWS, ","), {}),
    "units alone": ("ms;kPa\n" + separated(ROWS, ";"), {}),
    "units after underscores": ("time_ms,keel_kN_m2\n" + separated(ROWS, ","), {}),
    "units after strokes": ("t / ms p / kPa\n" + ROWS, {}),
    "units in words": ("Time in ms\tPressure in kN/m²\n" + separated(ROWS, "\t"), {}),
    "units with factors": ("t [10^-3 s],p [x1000 Pa]\n" + separated(ROWS, ","), {}),
    "gauge pressure": ("t (ms),keel [kPa(g)]\n" + separated(ROWS, ","), {"pressure_unit": "kN/m2"}),
    "volts": ("t (ms),keel (V)\n" + separated(ROWS, ","), {"pressure_unit": "1 kPa"}),
    "a broken heading": ('"Time\n(ms)","Pressure\n(kPa)"\n' + separated(ROWS, ","), {}),
    "a header with other separators": ("# time (ms)  pressure (kPa)\n" + separated(ROWS, ","), {}),
    "names with spaces": ("Time Gauge A Gauge B\nms kPa kPa\n" + WIDE, {"pressure": "gauge b"}),
    "names with spaces and units": ("Time (ms) Aft keel (kPa) Fore keel (kPa)\n" + WIDE, {"pressure": "Fore keel"}),
    "numbers for names": ("time,10.5,11.5\n" + separated(WIDE, ","), {"pressure": "11.5", **UNITS}),
    "no header": (ROWS, UNITS),
    "a counter": ("Step,Time (ms),P (kPa)\n1,0,0\n2,0.5,1250.5\n3,2,80.25\n4,4,-6.5\n", {}),
    "an index and unknown names": (",a,b\n0,0,0\n1,0.5,1250.5\n2,2,80.25\n3,4,-6.5\n", {"time": "a", **UNITS}),
    "labels on the left": ("tag,t (ms),p (kPa)\na,0,0\nb,0.5,1250.5\nc,2,80.25\nd,4,-6.5\n", {}),
    "words in another column": ("t (ms),a (kPa),b (kPa)\n0,0,x\n0.5,1250.5,\n2,80.25,1\n4,-6.5,2\n", {"pressure": "a"}),
    "clock times": (
        "Time,p (kPa)\n23:59:59.999,0\n23:59:59.9995,1250.5\n00:00:00.001,80.25\n00:00:00.003,-6.5\n",
        {},
    ),
    "curves side by side": (
        "t (s),a (kPa),t (ms),b (kPa)\n0,1,0,0\n1,1,0.5,1250.5\n2,1,2,80.25\n3,1,4,-6.5\n4,1,,\n",
        {"pressure": "b"},
    ),
    "a header on every page": (CSV.replace("2,80", "time (ms),pressure (kPa)\n2,80"), {}),
    "OpenFOAM": (FOAM + "#   Probe   0   1\n#    Time\n" + WIDE, {"pressure": "probe 1", **UNITS}),
    "OpenFOAM, one line of names": (FOAM + "# Time   0   1\n" + WIDE, {"pressure": "probe 1", **UNITS}),
    "OpenFOAM, old": ("#  x  1  2\n#  y  0  0\n#  z  0  0\n#  Time\n" + WIDE, {"pressure": "probe 1", **UNITS}),
    "DualSPHysics": (
        " ;PosX [m]:;1\n ;PosY [m]:;2\n ;PosZ [m]:;3\nPart;Time [ms];Press_0 [kPa]\n"
        "0;0;0\n1;0.5;1250.5\n2;2;80.25\n3;4;-6.5\n",
        {},
    ),
    "Fluent": (
        '"bow-rfile"\n"Time Step" "bow etc.."\n("Time Step" "bow" "flow-time")\n'
        "0 0 0\n1 1250.5 0.5\n2 80.25 2\n3 -6.5 4\n",
        UNITS,
    ),
    "Fluent, old": ('"Convergence history of Static Pressure on bow"\n"Flow Time" "Vertex Average"\n' + ROWS, UNITS),
    "Fluent XY": ('(title "p")\n(labels "Time" "Pressure")\n\n((xy/key/label "bow")\n' + ROWS + ")\n", UNITS),
    "STAR-CCM+": (
        '"Physical Time: Physical Time (ms)","aft Monitor: aft Monitor (kPa)","bow Monitor: bow Monitor (kPa)"\n'
        + separated(WIDE, ","),
        {"pressure": "bow"},
    ),
    "ParaView": ('"U:0","p","TimeStep","Time"\n1,0,0,0\n2,1250.5,1,0.5\n3,80.25,2,2\n4,-6.5,3,4\n', UNITS),
    "LS-PrePost": (
        "Curveplot\ndrop\nTime\nPressure\nSensor\n1 #pts=2\n* Minval= 0 at time= 0\n 0 1\n 9 2\nendcurve\n"
        "A 2 #pts=4\n" + ROWS + "endcurve\n",
        {"pressure": "A 2", **UNITS},
    ),
    "LS-PrePost CSV": ("Pressure History\nTime,1001,\n" + separated(ROWS, ",").replace("\n", ",\n"), UNITS),
    "a time of two words": ("Elapsed time Keel pressure\n" + ROWS, UNITS),
    "Fluent with its step": (
        '("Time Step" "flow-time" "delta-time" "bow")\n0 0 1 0\n1 0.5 0.5 1250.5\n2 2 1.5 80.25\n3 4 2 -6.5\n',
        UNITS,
    ),
    "Abaqus": (
        "\n                         POR PI: WATER-1    POR PI: WATER-1\n"
        "           X                  N: 7               N: 8\n\n"
        "         0.                 1.                 0.\n"
        "       500.E-03             2.                 1.2505E+03\n"
        "         2.                 3.                80.25\n"
        "         4.                 4.                -6.5\n\n\n",
        {"pressure": "POR PI: WATER-1 N: 8", **UNITS},
    ),
    "LabVIEW in two segments": (
        LABVIEW.format("One")
        + (SEGMENT + "0,0\t1\t0\n0,0005\t1\t1250,5\tok\n\t\n")
        + (SEGMENT.replace("0,0E", "2,0E") + "0,002\t1\t80,25\n0,004\t1\t-6,5\n"),
        {},
    ),
}


@pytest.fixture
def read(tmp_path):
    def read(content, **keys):
        path = tmp_path / "record.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        with warnings.catch_warnings(action="error"):
            return read_pressure(path, **keys)

    return read


def assert_is_record(frame):
    assert frame.schema == {"time": pl.Float64, "pressure": pl.Float64}
    np.testing.assert_allclose(frame.to_numpy(), RECORD, rtol=1e-14, atol=1e-200)


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_record_and_no_warning(read, form):
    text, keys = FORMS[form]
    assert_is_record(read(text, **keys))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(read, encoding, line_end):
    text = "Keil 10° – Lauf 3\n\nt [µs];p [N/mm²]\n0;0\n500;1,2505\n2000;0,08025\n4000;-0,0065"
    assert_is_record(read(text.replace("\n", line_end).encode(encoding)))


def test_labview_without_times_counts_them_from_its_header(read):
    frame = read(LABVIEW.format("No") + SEGMENT + "\t1,5\t0,0\n\t1,5\t2,5\n\t1,5\t1,0\n")
    assert frame.rows() == [(0, 0), (0.5, 2500), (1, 1000)]


def test_a_workbook_keeps_every_digit_and_names_its_rows(tmp_path):
    def workbook(**sheets):
        with xlsxwriter.Workbook(path := tmp_path / "drop.xlsx") as book:
            for name, rows in sheets.items():
                sheet = book.add_worksheet(name)
                for row, cells in enumerate(rows):
                    sheet.write_row(row + 2, 1, cells)
        return path

    rows = [["Drop 3"], [], ["Time", "Keel"], ["s", "Pa"], [0, 1.125], [1.2345678912345e-7, 2], [1, "3"]]
    frame = read_pressure(workbook(notes=[["wedge"]], data=rows))
    assert frame.rows() == [(0, 1.125), (1.2345678912345e-7, 2), (1, 3)]
    with pytest.raises(InputError, match="'first', 'second'; set 'sheet'"):
        read_pressure(workbook(first=rows, second=[*rows, [2, "lost"], [3, 0]]))
    with pytest.raises(InputError, match=r"sheet 'second', row 10: .*'lost'"):
        read_pressure(tmp_path / "drop.xlsx", sheet="Second")


def test_parquet_is_known_by_its_content(tmp_path):
    pl.read_csv(CSV.encode()).write_parquet(tmp_path / "record.dat")
    assert_is_record(read_pressure(tmp_path / "record.dat"))


TIME, PRESSURE = np.array(RECORD, dtype=float).T
STAMPS = [datetime.datetime(2024, 1, 1) + datetime.timedelta(seconds=t) for t in TIME]


@pytest.mark.parametrize(
    "source",
    [
        pl.DataFrame({"pressure": PRESSURE.astype(int), "time": TIME}),
        pl.LazyFrame({"when": STAMPS, "keel": PRESSURE}),
        pd.DataFrame({"time": TIME, "pressure": PRESSURE, "note": list("abcd")}),
        pd.DataFrame({"keel": PRESSURE}, index=pd.to_timedelta(TIME, unit="s")),
        pd.Series(PRESSURE, index=TIME),
        {"t": list(TIME), "p": [str(p) for p in PRESSURE]},
        (TIME, PRESSURE),
        [list(TIME), list(PRESSURE)],
        RECORD,
        np.array(RECORD),
        np.array(RECORD).T,
    ],
)
def test_tables_in_memory(source):
    assert_is_record(read_pressure(source, time_unit="s", pressure_unit="Pa"))


def test_what_was_read_can_be_given_back_without_units(read):
    assert_is_record(read_pressure(read(CSV)))
    with pytest.raises(InputError, match="no unit"):
        read_pressure(pl.DataFrame({"time": TIME, "pressure": PRESSURE}))


@pytest.mark.slow
@pytest.mark.parametrize(("separator", "mark"), [(",", "."), (";", ","), ("\t", "."), ("   ", ".")])
def test_a_long_file_reads_and_fails_as_a_short_one_does(read, monkeypatch, separator, mark):
    monkeypatch.setattr(regular_text, "LONG", 100_000)
    monkeypatch.setattr(regular_text, "_HEAD", 20_000)
    monkeypatch.setattr(regular_text, "_TAIL", 2000)
    time = np.arange(20_000) / 8
    lines = [f"{t:.4f}{separator}{t % 7:.4f}".replace(".", mark) for t in time]
    lines.insert(0, f"t (s){separator}p (Pa)")
    np.testing.assert_array_equal(read("\n".join(lines)).to_numpy(), np.c_[time, time % 7])
    start = lines[15_000].split(separator)[0] + separator
    for fault in ("1x", "", f"1{separator}2", "1e300", "1.5,5.5"):
        with pytest.raises(InputError, match="line 15001"):
            read("\n".join([*lines[:15_000], start + fault, *lines[15_001:]]))
