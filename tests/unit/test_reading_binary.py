"""TDMS, HDF5, MAT and UFF files, each written by its own library."""

import sys

import h5py
import numpy as np
import pytest
import pyuff
from nptdms import ChannelObject, TdmsWriter
from scipy.io import savemat

from hullslam import InputError, read_pressure
from unit.test_reading_programs import FILES

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
T = np.arange(6) / 1000
P = np.array([0, 40, 200, 100, 20, 0.0])
UNITS = {"time_unit": "s", "pressure_unit": "kPa"}


def assert_is_record(path, **keys):
    np.testing.assert_allclose(read_pressure(path, **keys).to_numpy(), np.c_[T, 1e3 * P], rtol=1e-6)


def test_tdms_channels_have_their_own_rates_and_may_come_in_segments(tmp_path):
    def channel(group, name, values, step):
        return ChannelObject(group, name, values, {"wf_increment": step, "unit_string": "kPa"})

    with TdmsWriter(path := tmp_path / "drop.tdms") as writer:
        writer.write_segment([channel("drop 1", "keel", 2 * P, 0.002), channel("drop 2", "keel", P[:3], 0.001)])
        writer.write_segment([channel("drop 2", "keel", P[3:], 0.001)])
        writer.write_segment([ChannelObject("log", "Time", T), ChannelObject("log", "bow", P)])
    assert_is_record(path, pressure="drop 2/keel")
    assert_is_record(path, pressure="bow", **UNITS)
    with pytest.raises(InputError, match=r"drop 1/keel.*drop 2/keel"):
        read_pressure(path, pressure="keel")


@pytest.mark.parametrize(
    ("datasets", "attributes", "keys"),
    [
        ({"time": T, "p": P}, {"time": {"units": "s"}, "p": {"units": np.bytes_("kPa")}}, {}),
        ({"time": T, "gauges/aft": 2 * P, "gauges/keel": P}, {}, {"pressure": "keel", **UNITS}),
        ({"a/t": 2 * T, "a/p": 2 * P, "b/t": T, "b/p": P}, {}, {"pressure": "/b/p", **UNITS}),
        ({"run/keel": P}, {"/": {"sample_rate": 1000}, "run/keel": {"unit": "kPa"}}, {}),
        ({"keel": P, "dt": 0.001, "unit": "kPa"}, {}, {}),
        ({"keel": P}, {}, {"sample_rate": "1 kHz", "pressure_unit": "kPa"}),
        ({"data": np.c_[T, P]}, {}, UNITS),
        ({"t": T, "p": np.array([2 * P, P])}, {}, {"pressure": "p 1", **UNITS}),
        ({"table": np.rec.fromarrays([T, P], names="time,p")}, {}, UNITS),
        ({"t": T, "p": (P / 4).astype("i2")}, {"p": {"scale_factor": 4.0}}, UNITS),
    ],
)
def test_hdf5(tmp_path, datasets, attributes, keys):
    with h5py.File(path := tmp_path / "drop.h5", "w") as file:
        for name, values in datasets.items():
            file[name] = values
        for name, own in attributes.items():
            file[name].attrs.update(own)
    assert_is_record(path, **keys)


@pytest.mark.parametrize(
    ("variables", "options", "keys"),
    [
        ({"t": T, "p": P}, {}, UNITS),
        ({"t": T, "p": P}, {"format": "4"}, UNITS),
        ({"data": np.c_[T, P]}, {"do_compression": True}, UNITS),
        ({"drop": {"keel": P, "fs": 1000.0, "unit": "kPa"}}, {}, {}),
    ],
)
def test_mat(tmp_path, variables, options, keys):
    savemat(path := tmp_path / "drop.mat", variables, **options)
    assert_is_record(path, **keys)


def test_mat_of_version_7_3(tmp_path):
    with h5py.File(path := tmp_path / "drop.mat", "w", userblock_size=512) as file:
        file["p"], file["Fs"], file["unit"] = P[None], [[1000.0]], np.array([[107], [80], [97]], dtype="u2")
        file["unit"].attrs["MATLAB_class"] = np.bytes_("char")
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")
    assert_is_record(path)


@pytest.mark.parametrize("binary", [0, 1])
def test_uff_leaves_spectra_out(tmp_path, binary):
    def data_set(name, kind, values):
        nodes = {"rsp_node": 1, "rsp_dir": 1, "ref_node": 1, "ref_dir": 1, "abscissa_spacing": 1}
        nodes |= {"abscissa_spec_data_type": 17, "ordinate_spec_data_type": 15, "orddenom_spec_data_type": 0}
        units = {"abscissa_axis_units_lab": "s", "ordinate_axis_units_lab": "kPa"}
        return {"type": 58, "binary": binary, "id1": name, "func_type": kind, "x": T, "data": values, **nodes, **units}

    pyuff.UFF(str(path := tmp_path / "drop.uff")).write_sets([data_set("spectrum", 2, P), data_set("keel", 1, P)])
    assert_is_record(path)


@pytest.mark.parametrize(
    ("name", "library", "words"), [("binary.tdms", "nptdms", "TDMS.*npTDMS$"), ("uff58.uff", "pyuff", "UFF.*pyuff$")]
)
def test_without_the_extra_the_error_says_how_to_install_it(monkeypatch, name, library, words):
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(InputError, match=words) as error:
        read_pressure(FILES / name)
    assert "[formats]" in str(error.value) and "pip install" in str(error.value)


@pytest.mark.parametrize(
    ("name", "data", "words"),
    [
        ("a.tdms", (FILES / "binary.tdms").read_bytes()[:-20], "cut short"),
        ("a.h5", b"\x89HDF\r\n\x1a\n" + bytes(50), "cannot be read as HDF5"),
        ("a.mat", bytes(50), "cannot be read as MAT"),
        ("a.plt", b"#!TDV112\x01\0\0\0", "binary Tecplot.*ASCII"),
        ("a.dxd", b"MULTI_STREAM\0\0\0\0", "Dewesoft.*export"),
        ("a.odb", b"\x01\x02\0", "Abaqus.*XY report"),
        ("a.csv", b"\x1f\x8b\x08\0", "compressed.*unpack"),
    ],
)
def test_other_and_damaged_files_are_named(tmp_path, name, data, words):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(InputError, match=words):
        read_pressure(tmp_path / name)
