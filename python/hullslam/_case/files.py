"""The keys of a case file, in TOML or JSON."""

import json
import re
import tomllib
from pathlib import Path
from typing import Any

from hullslam._io.records.decoding import as_utf8, line_in_other_script, read_bytes
from hullslam._util import limits
from hullslam._util.errors import InputError

# What a line that would not parse may hold, and what to do about it.
_SLIPS = (
    (r"^\s*```", "remove the code fence"),
    (r"[“”„‘’]", 'use straight quotes (") in place of curly ones'),
    (r"[\u00a0\u2000-\u200b\u202f\u3000]", "replace the no-break or invisible spaces with ordinary ones"),
    (r"[=:]\s*[−–]", "use a hyphen (-) as the minus sign"),
    (r'"[^"]*\\[^"\\]', "write a path with forward slashes"),
    (r"[=:]\s*[-+]?\d+,\d", "write the number with a decimal point and no thousands separator"),
    (r"[=:]\s*[-+]?[\d.]+\s*[A-DF-Za-df-zµ°]", 'put a number with its unit in quotes, as in "14 mm"'),
    (r"[=:]\s*(True|False|TRUE|FALSE)\b", "write true and false in lower case"),
    (r"[=:]\s*[-+]?\.\d", "write a zero before the decimal point"),
    (r"^\s*(//|/\*)|[,{\[]\s*//", "remove the comment"),
    (r"=\s*(?!true|false)[A-Za-z]", "put text in quotes"),
)


def _fault(path: Path, text: str, number: int, cause: str) -> InputError:
    lines = text.split("\n")
    line = lines[min(number, len(lines)) - 1][:500]
    remedy = next((remedy for slip, remedy in _SLIPS if re.search(slip, line)), "correct this line or the one above")
    if re.search("overwrite|twice", cause):
        remedy = "give each key and table once, and begin each panel or load with double brackets, as in [[panel]]"
    return InputError(f"{path}, line {number}: {cause} in {line.strip()[:80]!r}; {remedy}")


def _toml(path: Path, text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        cause, _, place = str(error).rpartition(" (at ")
        line = re.match(r"line (\d+)", place)
        number = int(line[1]) if line else text.rstrip().count("\n") + 1
        raise _fault(path, text, number, f"not valid TOML ({cause})") from None


def _line_of_repeat(text: str) -> int:
    """The line of the first key that an object holds twice."""
    seen: list[set[str]] = []
    for token in re.finditer(r'("(?:[^"\\]|\\.)*")(\s*:)?|[{}]', text):
        if token[0] == "{":
            seen.append(set())
        elif token[0] == "}":
            seen.pop()
        elif token[2]:
            if (key := json.loads(token[1])) in seen[-1]:
                return text.count("\n", 0, token.start()) + 1
            seen[-1].add(key)
    return 1


def _json(path: Path, text: str) -> dict[str, Any]:
    def once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(table := dict(pairs)) < len(pairs):
            number = _line_of_repeat(text)
            line = text.split("\n")[number - 1].strip()
            keys = [key for key, _ in pairs]
            twice = next(key for key, first in zip(keys, [*table, None], strict=False) if key != first)
            raise InputError(f"{path}, line {number}: the key {twice!r} is given twice ({line[:80]!r}); keep one")
        return table

    try:
        keys = json.loads(text, object_pairs_hook=once_each)
    except json.JSONDecodeError as error:
        before = text[: error.pos + 1].rstrip()
        if re.search(r",\s*[}\]]$", before[-200:]):
            number = before.count("\n", 0, before.rfind(",")) + 1
            raise InputError(f"{path}, line {number}: JSON allows no comma after the last item; remove it") from None
        raise _fault(path, text, error.lineno, f"not valid JSON ({error.msg})") from None
    if not isinstance(keys, dict):
        raise InputError(f'{path}, line 1: a case is one JSON object; write it as {{"panel": [...], "load": [...]}}')
    # Editors find the case's schema by this key.
    keys.pop("$schema", None)
    return keys


def read_keys(path: Path) -> dict[str, Any]:
    """The file's tables and keys, unchecked. It is JSON if so named or if it opens with a brace, else TOML."""
    data = read_bytes(path, limits.CASE_BYTES)
    text = as_utf8(data, str(path)).decode()
    if line := line_in_other_script(data):
        raise InputError(f"{path}, line {line}: the text is in an encoding that cannot be told; save the file as UTF-8")
    if not text.strip():
        raise InputError(
            f"{path} is empty; a case needs a panel and a load, and `hullslam new` writes one to start from"
        )
    try:
        return (_json if path.suffix.lower() == ".json" or text.lstrip().startswith("{") else _toml)(path, text)
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError(f"{path} nests too deeply, or holds a number of thousands of digits; simplify it") from None
