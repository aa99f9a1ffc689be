"""Binary formats that are not read, each with what to export in its place."""

import re
from pathlib import Path

from hullslam._util.errors import InputError

_CSV = "export the channels as CSV"
_SURFACES = "export probes as CSV, or the hull's surface as a series of VTK files"
_NUMBERS = "give the numbers themselves, as CSV or xlsx"
_UNPACK = "unpack it first"
_BY_SIGNATURE = (
    (rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd", "a compressed file", _UNPACK),
    (rb"TDSh", "the index of a TDMS file", "name the .tdms file beside it"),
    (rb"#!TDV|#!SZPLT", "a binary Tecplot file", "write it from Tecplot as ASCII"),
    (rb"(?:MDF|UnFinMF) ", "an ASAM MDF file", "export the channels as CSV, MAT or TDMS"),
    (rb"\|CF,", "an imc FAMOS file", _CSV),
    (rb"(?s)..:WFM#|:WFMP", "a Tektronix waveform", "save the waveform as CSV"),
    (rb"(?s).{0,20}WAVEDESC", "a LeCroy trace", "save the waveform as CSV"),
    (rb"(?s)RIFF....WAVE", "a WAV file", "export the calibrated samples as CSV"),
    (rb"CDF[\x01\x02\x05]", "a classic netCDF file", "save it as netCDF-4 or CSV"),
    (rb"\x93NUMPY", "a NumPy file", "load it with numpy.load and pass the array, or save it as CSV"),
    (rb"ARROW1", "an Arrow file", "save it as Parquet or CSV"),
    (rb"SQLite format", "an SQLite database", "export the table as CSV"),
    (rb"%PDF-", "a PDF document", _NUMBERS),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*", "an image", _NUMBERS),
)
_BY_NAME = (
    (r".*\.(dxd|dxz|d7d|d7z|dsd)", "a Dewesoft file", "export the channels as CSV, MAT, TDMS or UFF"),
    (r".*\.bin", "a catman or oscilloscope file, or other binary data", _CSV),
    (r".*\.(wfm|isf|trc|wdf|psdata)", "an oscilloscope's own file", "save the waveform as CSV"),
    (r".*\.odb", "an Abaqus output database", "write an XY report of the pressure"),
    (r"(binout|d3plot|d3thdt)\d*", "an LS-DYNA result", "save the pressure's curve from LS-PrePost"),
    (r".*\.simh?", "a STAR-CCM+ simulation", _SURFACES),
    (r".*\.(cas|res|trn|cgns)", "a CFD solver's own file", _SURFACES),
    (r".*\.bi4", "a DualSPHysics result", "write the pressures as CSV with MeasureTool"),
    (r".*\.npz", "a NumPy archive", "load it with numpy.load and pass the arrays, or save them as CSV"),
    (r".*\.(zip|tar)", "an archive", _UNPACK),
    (r".*\.(pkl|pickle)", "a Python pickle", "save the table as Parquet or CSV"),
)


def refuse_unsupported(path: Path, data: bytes) -> None:
    """Refuses a file whose first bytes show one of these formats, or whose name does if it is not text."""
    head = data[:4096]
    # Text in UTF-16 has zero bytes too, but no other control characters.
    is_binary = re.search(rb"[\x01-\x08]|\x00{4}", head) and not head.startswith((b"\xff\xfe", b"\xfe\xff", b"PAR1"))
    found = [entry for signature, *entry in _BY_SIGNATURE if re.match(signature, head)]
    if is_binary and b"[Content_Types]" not in head and b"xl/" not in head:
        found += [entry for name, *entry in _BY_NAME if re.fullmatch(name, path.name.lower())]
    if found and (is_binary or not head.isascii() or head.startswith((b"%PDF", b"|CF,"))):
        raise InputError(f"{path} is {found[0][0]}, not a text file or a table that can be read; {found[0][1]}")
