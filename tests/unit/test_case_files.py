"""A case file gives the same keys however it was saved, or the line at fault."""

import json

import pytest

from hullslam import InputError
from hullslam._case.files import read_keys

KEYS = {"title": "Größe – 10°", "panel": [{"thickness": "14 mm", "length": 2.4}]}
TEXTS = {
    "case.TOML": 'title = "Größe – 10°"\n\n[[panel]]\nthickness = "14 mm"\nlength = 2.4',
    "case.JSON": json.dumps(KEYS, indent=1, ensure_ascii=False),
    "case": json.dumps(KEYS),
    "edited.json": json.dumps({"$schema": "schema.json", **KEYS}),
}


@pytest.mark.parametrize("name", TEXTS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings_and_line_ends(tmp_path, name, encoding):
    for line_end in ("\n", "\r\n", "\r"):
        (tmp_path / name).write_bytes(TEXTS[name].replace("\n", line_end).encode(encoding))
        assert read_keys(tmp_path / name) == KEYS


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.toml", " \n", "empty"),
        ("a.toml", "a = 1\nb = 14 mm\n", "line 2: .*in quotes"),
        ("a.toml", "a = 1,5\n", "line 1: .*decimal point"),
        ("a.toml", "a = “x”\n", "straight quotes"),
        ("a.toml", 'file = "C:\\data\\p.csv"\n', "forward slashes"),
        ("a.toml", "a = 1\n\na = 2\n", "line 3: .*once"),
        ("a.toml", "a = [1,\n2", "line 2"),
        ("a.toml", 'a = 1\ntitle = "Днище"'.encode("cp1251"), "line 2: .*UTF-8"),
        ("a.json", '{"b": 0, "a": {"b": 1,\n"c": "}",\n"b": 2}}', "line 3: the key 'b' is given twice"),
        ("a.json", '{"a": 1,\n}', "line 1: .*comma"),
        ("a.json", "[1]", "one JSON object"),
        pytest.param("a.json", "[" * 100_000, "too deeply", id="deep"),
    ],
)
def test_faults_name_the_line_and_the_remedy(tmp_path, name, text, cause):
    (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    with pytest.raises(InputError, match=cause):
        read_keys(tmp_path / name)


def test_a_missing_file_or_a_folder(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_keys(tmp_path / "none.toml")
    with pytest.raises(InputError, match="is a folder"):
        read_keys(tmp_path)
