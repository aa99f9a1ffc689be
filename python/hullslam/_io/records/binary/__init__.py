"""Formats that instruments and numerical programs write, which libraries of the extra `formats` read."""

import re
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from hullslam._io.records.binary.channels import as_table, library_errors
from hullslam._io.records.binary.unsupported import refuse_unsupported
from hullslam._io.records.raw_table import RawTable
from hullslam._util.errors import InputError


@dataclass(frozen=True)
class _Format:
    name: str
    signature: bytes
    module: str
    """The module of this package that reads it."""
    library: str
    package: str
    """The name under which the library is installed."""


_FORMATS = (
    _Format("TDMS", rb"TDSm", "tdms", "nptdms", "npTDMS"),
    _Format("MAT 7.3", rb"(?s)MATLAB 7\.3.{502}\x89HDF", "hdf5", "h5py", "h5py"),
    _Format("HDF5", rb"(?s)(?:.{512}|.{1024}|.{2048})?\x89HDF\r\n\x1a\n", "hdf5", "h5py", "h5py"),
    _Format("MAT", rb"(?s)MATLAB \d\.\d MAT-file.{107}(?:IM|MI)", "matlab", "scipy.io", "scipy"),
    _Format("UFF", rb"\s*    -1[ \r]*\n {2,5}\d{1,4}(?:b|[ \r]*\n)(?s:.*?)[A-Za-z]{2}", "uff", "pyuff", "pyuff"),
)


def read_binary(path: Path, data: bytes) -> RawTable | None:
    """The channels in a file of one of these formats. The result is None for text, a workbook or Parquet."""
    form = next((form for form in _FORMATS if re.match(form.signature, data[:2100])), None)
    # Level 4 of the MAT format has no signature.
    if form is None and path.suffix.lower() == ".mat" and b"\0" in data[:4]:
        form = _FORMATS[3]
    if form is None:
        refuse_unsupported(path, data)
        return None
    try:
        import_module(form.library)
    except ImportError:
        raise InputError(
            f"{path} is in the {form.name} format, which needs the package {form.package} from the extra "
            f"hullslam[formats]; install it with: python -m pip install {form.package}"
        ) from None
    with library_errors(str(path), form.name):
        return as_table(str(path), form.name, import_module(f"{__name__}.{form.module}").channels(path, data))
