"""A file's bytes, and its text whatever the encoding and line ends."""

import codecs
import re
import stat
from pathlib import Path

from hullslam._util.errors import InputError

# UTF-32's marks begin with UTF-16's, so they come first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
"""The first bytes of xlsx and xls files."""
_CP1252 = bytes(range(256)).decode("cp1252", errors="replace")
_STRAY = re.compile("[\udc80-\udcff]")


def read_bytes(path: Path, most: int) -> bytes:
    """The whole file, refused unread if it is longer than `most` bytes."""
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"{path} is a folder; name a file in it")
        with path.open("rb") as file:
            if stat.S_ISREG(status.st_mode):
                data = file.read() if status.st_size <= most else None
            else:
                data = file.read(most + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file; check its name and folder") from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{path} cannot be opened ({cause}); check its name and permissions") from None
    if data is None or len(data) > most:
        raise InputError(f"{path} is larger than the limit of {most / 1e6:,.0f} MB; cut out the part that you need")
    return data


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 10 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def line_in_other_script(data: bytes) -> int | None:
    """The first line whose bytes are neither UTF-8 nor likely as cp1252, which has few accented letters in a row."""
    if data.isascii() or _wide_encoding(data):
        return None
    text = data.decode(errors="surrogateescape")
    odd = re.search("(?=[\udc80-\udcff])[^\0-\x7f]{4}|[\udc81\udc8d\udc8f\udc90\udc9d]", text)
    return text.count("\n", 0, odd.start()) + 1 if odd else None


def as_utf8(data: bytes, label: str) -> bytes:
    """The text in UTF-8 with no byte-order mark, and with a line feed for each line end.

    Any byte that is not UTF-8 is read as cp1252.
    """
    if encoding := _wide_encoding(data):
        data = data.decode(encoding, errors="replace").encode()
    elif not data.isascii():
        try:
            data.decode()
        except UnicodeDecodeError:
            data = _STRAY.sub(
                lambda byte: _CP1252[ord(byte[0]) - 0xDC00], data.decode(errors="surrogateescape")
            ).encode()
    # Files joined end to end have marks in the middle; a logger that lost power leaves zeros at the end.
    data = data.replace(codecs.BOM_UTF8, b"").rstrip(b"\0\x1a")
    if b"\0" in data:
        raise InputError(f"{label} is not a text file, or is damaged (it holds zero bytes); save it again as text")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data
