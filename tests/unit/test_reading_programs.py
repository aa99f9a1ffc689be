"""Records in the forms of instruments and solvers. The files in support/records were typed in those forms."""

import re
import warnings
from pathlib import Path

import numpy as np
import pytest
import xlsxwriter

from hullslam import InputError, read_pressure
from hullslam._loads.kinds.table import Table

FILES = Path(__file__).parents[1] / "support" / "records"
PULSE = [0, 0, 40, 120, 200, 160, 100, 50, 20, 0, 0, 0]
OTHER = [0, 0, 0, 90, 300, 240, 150, 80, 30, 10, 0, 0]
VOLTS, SI = {"pressure_unit": "100 kPa"}, {"time_unit": "s", "pressure_unit": "Pa"}
KPA = {"pressure_unit": "kPa"}


def caught(source, **keys):
    with warnings.catch_warnings(record=True, action="always") as said:
        return read_pressure(source, **keys), " ".join(str(warning.message) for warning in said)


@pytest.fixture
def read(tmp_path):
    def read(text, name="record.csv", **keys):
        (path := tmp_path / name).write_text(text)
        return caught(path, **keys)

    return read


def rows(form, values=PULSE):
    """A line for each sample: {i} is its number, {t} its time in seconds at 1 kHz, and {p} and {q} two pressures."""
    lines = (form.format(i=i, t=i / 1000, p=p, q=q) for i, (p, q) in enumerate(zip(values, OTHER, strict=True)))
    return "".join(f"{line}\n" for line in lines)


# The figures are those of the numbers in each file: the peak, its time, and the area by the trapezoidal rule.
@pytest.mark.parametrize(
    ("name", "keys", "peak", "time", "impulse"),
    [
        ("own-time-column.csv", {"pressure": "p_cfd"}, 3e5, 0.004, 900),
        ("own-time-column.csv", {"pressure": "p_test"}, 2e5, 0.0008, 138),
        ("lvm-segments.lvm", {}, 2e5, 0.044, 690),
        ("lvm-x-unit.lvm", {}, 2e5, 0.004, 690),
        ("xlsx-clock.xlsx", {}, 3e5, 0.0024, 200),
        ("scope-sequence.csv", VOLTS, 2e5, 0.002, 690),
        ("scope-settings.csv", VOLTS | {"pressure": "CH1"}, 2e5, 0.004, 690),
        ("rate-only.csv", VOLTS | {"pressure": "CH1"}, 2e5, 0.004, 690),
        ("tecplot.dat", {"pressure": 1}, 2e5, 0.004, 690),
        ("clock-forms.csv", {}, 2e5, 0.004, 690),
        ("comma-space.csv", KPA | {"time_unit": "s"}, 200250, 0.004, 692.75),
        ("merged-heading.xlsx", {"pressure": "P2"}, 3e5, 0.004, 900),
        ("uff58.uff", {}, 2e5, 0.004, 690),
        ("binary.tdms", {}, 2e5, 0.004, 690),
        ("star-pairs.csv", {"pressure": "keel"}, 2e5, 0.01, 2000),
        ("star-pairs.csv", {"pressure": "bow"}, 1e5, 0.01, 1000),
        ("numbered-curves.crv", SI | {"pressure": "1"}, 2e5, 0.01, 2000),
        ("numbered-curves.crv", SI | {"pressure": "2"}, 1e5, 0.01, 1000),
        ("stacked-gauges.csv", {"pressure": "P1"}, 3e5, 0.004, 900),
        ("abaqus-two-reports.rpt", SI | {"pressure": "POR N: 8 WATER-1"}, 5e4, 0.01, 500),
        ("star-count.csv", {"time": 0, "time_unit": "0.2 ms"}, 2e5, 0.01, 2000),
    ],
)
def test_files_give_their_figures_and_no_warning(name, keys, peak, time, impulse):
    record, said = caught(FILES / name, **keys)
    t, p = record.to_numpy().T
    assert (p.max(), t[p.argmax()], np.trapezoid(p, t)) == pytest.approx((peak, time, impulse), rel=1e-6)
    assert not said


@pytest.mark.parametrize(
    ("name", "keys", "cause"),
    [
        ("missing-marker.csv", {}, "line 11: .*-9999"),
        ("place-as-time.raw", SI, "one instant"),
        ("surface.vtk", SI, "one instant"),
        ("stacked-gauges.csv", {}, "stacked gauges.*P1.*P2"),
        ("stacked-gauges.csv", {"pressure": 2}, "stacked gauges"),
        ("merged-heading.xlsx", {}, "P1.*P2.*set 'pressure'"),
        ("impulse-column.csv", KPA, "is an impulse"),
        ("paraview-mask.csv", SI, "line 10: vtkValidPointMask"),
        ("foam-integral.dat", SI, "is a force"),
        ("star-count.csv", {}, "iterations and is not a time"),
        ("star-count.csv", {"time": 0}, "not a time"),
        ("abaqus-two-reports.rpt", SI, "appended"),
        ("numbered-curves.crv", SI | {"pressure": 2}, "is a time"),
        ("p_rgh", {}, 'pressure_unit = "Pa" if it is from interFoam'),
    ],
)
def test_files_that_would_give_wrong_numbers_are_refused(name, keys, cause):
    with pytest.raises(InputError, match=cause):
        read_pressure(FILES / name, **keys)


@pytest.mark.parametrize(
    ("name", "keys", "warning"),
    [
        ("rounded-times.csv", {}, "rounded to 0.001 s"),
        ("clipped.csv", {}, "120 kPa from 0.0025 to 0.0075 s.*clipped"),
        ("dead-probe.csv", {}, "zero throughout"),
        ("ms-headed-s.csv", {}, "a slam lasts milliseconds"),
        ("negative-record.csv", {}, "negative throughout"),
        ("p_rgh", SI, "hydrostatic"),
        ("foam-integral.dat", {"time_unit": "s", "pressure_unit": "0.595 Pa"}, "one over the area"),
    ],
)
def test_doubtful_files_get_a_warning(name, keys, warning):
    with pytest.warns(UserWarning, match=warning):
        read_pressure(FILES / name, **keys)


LABVIEW = "LabVIEW Measurement\t\nSeparator\tTab\nX_Columns\tNo\n***End_of_Header***\t\n\t\n"
SEGMENT = "Channels\t1\t\nTime\t{}\t\nY_Unit_Label\tkPa\t\nX0\t0\t\nDelta_X\t0.001\t\n***End_of_Header***\t\t\n"
SEGMENT += "X_Value\tkeel\tComment\n"
TEKTRONIX = ["Record Length,1.2e+01,", "Sample Interval,1e-03,", "Source,CH1,", "Vertical Units,V,", *[",,"] * 8]
TECPLOT = 'VARIABLES = "t (s)", "p (kPa)"\n'
FORMS = {
    "a time for each curve": (
        "time,p_test,t_cfd,p_cfd\n" + rows("{i},{q},{t},{p}"),
        {"pressure": "p_cfd", **SI, **KPA},
    ),
    "times first": ("time (s),t_cfd (s),p_test (kPa),p_cfd (kPa)\n" + rows("{i},{t},{q},{p}"), {"pressure": "p_cfd"}),
    "times last": ("p1 (kPa),t1 (s),p2 (kPa),t2 (s)\n" + rows("{q},{i},{p},{t}"), {"pressure": "p2"}),
    "a temperature that rises": ("time (s),T_water (°C),p (kPa)\n" + rows("{t},1{i},{p}"), {}),
    "a numbered temperature": ("time (s),T1,P1 (kPa)\n" + rows("{t},2{i:02},{p}"), {}),
    "a time known by its unit": ("t (s),a (kPa),cfd (ms),b (kPa)\n" + rows("{i},{q},{i},{p}"), {"pressure": "b"}),
    "whole numbers under a title": ("Keel pressure (kPa)\n" + rows("{i},{p}"), {"time_unit": "ms", **KPA}),
    "settings over rows that start with a comma": (
        '"TraceName","CH1"\n"BlockSize",12\n"HResolution",1e-3\n"HUnit","s"\n' + rows(",{p}"),
        KPA | {"sample_rate": 1000},
    ),
    "titles over curves": ("Test,,CFD,\nt (s),p (kPa),t (s),p (kPa)\n" + rows("{i},{q},{t},{p}"), {"pressure": "CFD"}),
    "a heading over the names": (",Pressure (kPa),\nTime (s),P1,P2\n" + rows("{t},{q},{p}"), {"pressure": "P2"}),
    "names and units under a heading": (
        "Time,Pressure,\n,aft,bow\ns,kPa,kPa\n" + rows("{t},{q},{p}"),
        {"pressure": "bow"},
    ),
    "gauges in turns": ("gauge,t (s),p (kPa)\n" + rows("A,{t},{q}\nB,{t},{p}"), {"pressure": "B"}),
    "numbered gauges": ("t (s),p (kPa),ch\n" + rows("{t},{q},7") + rows("{t},{p},8"), {"pressure": "8"}),
    "gauges under titles": (
        "t (s),p (kPa)\n# bow\n" + rows("{t},{p}") + "# aft\n" + rows("{t},{q}"),
        {"pressure": "bow"},
    ),
    "an impulse beside": ("t (s),impulse (Pa s),keel\n" + rows("{t},{i},{p}"), KPA),
    "a rate above": ("Sample rate: 1 kHz\nkeel (kPa),bow (kPa)\n" + rows("{p},{q}"), {"pressure": "keel"}),
    "a rate in a cell": ("Rig,2\nSample Rate (Hz),1000\nSample,p (kPa)\n" + rows("1{i:02},{p}"), {}),
    "an interval and one column": ("# dt = 1 ms\np (kPa)\n" + rows("{p}"), {}),
    "one column of decimal commas": ("Abtastrate: 1000 Hz\nDruck (kPa)\n" + rows("{p},0"), {}),
    "a rate and no names": ("Sampling rate,1000,Hz\n" + rows("{p},{q}"), {"pressure": 0, **KPA}),
    "a rate beside a time": ("# fs = 50 kHz\n" + rows("{t} {p}"), SI | KPA),
    "a rate given": (rows("{p}"), {"sample_rate": "1 kHz", **KPA}),
    "a rate given for two channels": ("CH1,CH2\n" + rows("{p},{q}"), {"sample_rate": 1000, "pressure": "CH1", **KPA}),
    "a rate given for rounded times": ("t (s),p (kPa)\n" + rows("{t:.2f},{p}"), {"sample_rate": "1 kHz"}),
    "Rigol": ("CH1(V),t0 =0.0e+00, tInc = 1.0e-03,\n" + rows("{p},,"), {"pressure_unit": "1 kPa"}),
    "Tektronix": (
        "".join(f"{setting},{row}" for setting, row in zip(TEKTRONIX, rows("{t}, {p},").splitlines(True), strict=True)),
        {"pressure_unit": "1 kPa"},
    ),
    "Keysight": ("x-axis,2,4\nsecond,Volt,Volt\n" + rows("{t},{q},{p}"), {"pressure": "4", "pressure_unit": "1 kPa"}),
    "LeCroy": (
        "LECROY,1,Waveform\nSegments,1,SegmentSize,12\nSegment,TrigTime,TimeSinceSegment1\n"
        "#1,24-Feb-2016 16:34:36,0\nTime,Ampl\n" + rows("{t},{p}"),
        SI | KPA,
    ),
    "Siglent": (
        "Record Length,Analog:12\nSample Interval,CH1:0.001\nVertical Units,CH1:V\nHorizontal Units,us\n"
        "Source,CH1\nSecond,Volt\n" + rows("{t},{p}"),
        {"pressure": "CH1", "pressure_unit": "1 kPa"},
    ),
    "minutes and seconds": ("Time (mm:ss),p (kPa)\n" + rows("12:30.{i:03},{p}"), {}),
    "minutes and decimal commas": ("Zeit;p (kPa)\n" + rows("00:01,{i:03};{p}"), {}),
    "a German date": ("Zeit;p (kPa)\n" + rows("01.02.2024 10:00:00,{i:03};{p}"), {}),
    "an American date": ("Time\tp (kPa)\n" + rows("3/21/2024 1:00:00.{i:03} PM\t{p}"), {}),
    "a time zone": ("Time,p (kPa)\n" + rows("2024-03-21T10:00:00.{i:03}+01:00,{p}"), {}),
    "comma and space with a header": ("t (s), p (kPa)\n" + rows("0,{i:03}, {p},0"), {}),
    "commas with uneven spaces": ("t (ms),a (kPa),b (kPa)\n" + rows("{i},{p}, {q}"), {"pressure": "a"}),
    "Tecplot zones": (TECPLOT + 'ZONE T="a"\n' + rows("{t} {q}") + 'ZONE T="b"\n' + rows("{t} {p}"), {"pressure": "b"}),
    "Tecplot blocks": (
        TECPLOT + "ZONE I=12, DATAPACKING=BLOCK\n" + rows("{t}").replace("\n", " ") + "\n" + rows("{p}"),
        {},
    ),
    "LabVIEW segments placed by their clocks": (
        LABVIEW
        + (SEGMENT.format("10:00:00.000") + "".join(f"\t{p}\n" for p in PULSE[:5]))
        + (SEGMENT.format("10:00:00.005") + "".join(f"\t{p}\n" for p in PULSE[5:])),
        {},
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_record_and_no_warning(read, form):
    record, said = read(FORMS[form][0], **FORMS[form][1])
    np.testing.assert_allclose(record.to_numpy(), np.c_[np.arange(12) / 1e3, np.array(PULSE) * 1e3], atol=1e-12)
    assert not said


@pytest.mark.parametrize(
    ("text", "keys", "cause"),
    [
        ("x,y,z,p\n" + rows("{i},0,0,{p}"), SI, "is a position and not a time"),
        ("distance,p (kPa)\n" + rows("{t},{p}"), {}, "is a position and not a time"),
        ("Sample #,p (kPa)\n" + rows("{i},{p}"), {}, "not a time.*sample_rate"),
        ("CH1,CH2\n" + rows("{p},{q}"), KPA | {"pressure": "CH2"}, "no time.*sample_rate"),
        ("Sample rate: 20,000 Hz\np (kPa)\n" + rows("{p}"), {}, "sample_rate"),
        ("t (s),p (kPa)\n" + rows("{t},{p}"), {"sample_rate": "2 kHz"}, "but sample_rate gives"),
        ("t (s),J (kPa·ms)\n" + rows("{t},{p}"), KPA, "is an impulse"),
        ("t (s),dp (kPa/s)\n" + rows("{t},{p}"), KPA, "is a rate"),
        ("t (s),p (bar)\n" + rows("{t},{p}").replace(",50", ",-999.25"), {}, "line 9: .*-999.25"),
        ("t (s),p (kPa)\n" + rows("{t},{p}").replace(",50", ",9999"), {}, "line 9: .*9999"),
        (TECPLOT + "ZONE\n" + rows("{t} {p}").replace(" 50", ""), {}, "line 10: .*2 numbers"),
        (LABVIEW + 2 * (SEGMENT + "\t1\n\t2\n") + SEGMENT.replace("kPa", "bar") + "\t3\n", {}, "Y_Unit_Label differs"),
    ],
)
def test_refusals_name_the_cause(read, text, keys, cause):
    with pytest.raises(InputError, match=cause):
        read(text, **keys)


@pytest.mark.parametrize(
    ("text", "keys", "warning"),
    [
        ("Point,p (kPa)\n" + rows("{i},{p}"), {"time_unit": "ms"}, "confirm that one is ms"),
        (rows("{i} {p}"), KPA, "may count the samples"),
        ("x,p\n" + rows("{t},{p}"), SI, "may be a position"),
        ("time (s),a (kPa),,b (kPa)\n" + rows("{t},{q},{t},{p}"), {"pressure": "b"}, "may hold its own"),
        ("Time (s),Pressure (kPa),\n" + rows("{t},{q},{p}"), {}, "may also cover column 2"),
        ("step,t (s),P1 (kPa),P2 (kPa)\n" + rows("{i},{t},{q},{p}"), {"pressure": "2"}, "and not as column 'P2"),
        ("rate = 1000\np (kPa)\n" + rows("{p}"), {}, "has no unit.*1000 Hz"),
        ("t (s),p (kPa)\n" + 2 * rows("{t},{p}"), {}, "stacked gauges or appended curves"),
        ("t (s),p (kPa)\n" + rows("{t},{p}").replace(",50", ",-32768"), {}, "below a vacuum"),
    ],
)
def test_what_is_assumed_is_said(read, text, keys, warning):
    assert re.search(warning, read(text, **keys)[1])


@pytest.mark.parametrize(("before", "after"), [("31/01/2024", "01/02/2024"), ("01/02/2024", "02/02/2024")])
@pytest.mark.parametrize("is_month_first", [False, True])
def test_a_record_passes_midnight_in_either_order_of_day_and_month(read, before, after, is_month_first):
    if is_month_first:
        before, after = (f"{date[3:6]}{date[:3]}2024" for date in (before, after))
    record, _ = read(f"Time,p (Pa)\n{before} 23:59:59.999,0\n{after} 00:00:00.001,5\n")
    assert record.rows() == [(0, 0), (0.002, 5)]


@pytest.mark.parametrize(("day", "style"), [(0, "mm:ss.000"), (0, "[h]:mm:ss.000"), (45372.4, "dd/mm/yyyy hh:mm:ss")])
def test_a_workbooks_clock_keeps_microseconds(tmp_path, day, style):
    time = np.arange(12) * 5e-5
    with xlsxwriter.Workbook(path := tmp_path / "drop.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Time", "p (kPa)"])
        sheet.write_column(1, 0, day + time / 86400, book.add_format({"num_format": style}))
        sheet.write_column(1, 1, PULSE)
    np.testing.assert_allclose(read_pressure(path)["time"], time, atol=1.5e-6)


@pytest.mark.parametrize("step", [0.0004, 0.0005, 0.0008])
def test_rounded_times_are_restored(step):
    time = np.arange(100) * step
    pressure = 1e5 * np.sin(np.pi * time / time[-1])
    record, said = caught({"t (s)": time.round(3), "p (Pa)": pressure})
    np.testing.assert_allclose(record["time"], time, atol=1e-4)
    assert "digits" in said


@pytest.mark.parametrize("pressure", [[0, 1, 1, 3, 3, 2, 2, 0], [0, 5, 0, 5, 0, 5, 0, 0]], ids=["steps", "saw teeth"])
def test_designed_jumps_stay_jumps(pressure):
    record, said = caught({"t (ms)": [0, 0, 1, 1, 2, 2, 3, 3], "p (bar)": pressure})
    assert record["time"].to_list() == [0, 0, 0.001, 0.001, 0.002, 0.002, 0.003, 0.003]
    assert not said


def test_an_invalid_row_matters_only_within_the_window():
    file = FILES / "missing-marker.csv"
    load = Table(file=file, window=[0, "8 ms"])
    assert load.history(np.array(0.004)) == 2e5
    with pytest.raises(InputError, match="-9999"):
        load._restated(window=[0, "8.5 ms"])


def test_a_pressure_may_pass_through_a_loggers_code():
    assert caught({"t (ms)": range(6), "p (Pa)": [0, 5e4, -800, -999, -1100, 0]})[0]["pressure"][3] == -999


def test_gauges_with_times_of_their_own_keep_their_records():
    gauges = [{"column": "p_test", "x": 0}, {"column": "p_cfd", "x": 1}]
    load = Table(file=FILES / "own-time-column.csv", gauges=gauges, region={"x": [0, 1]})
    assert load.pressure(np.array([0.0, 1.0]), np.zeros(2), np.array([0.0008, 0.004])) == pytest.approx([2e5, 3e5])
    assert [code for code, _ in load.warnings()] == ["gauge_times"]
