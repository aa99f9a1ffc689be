"""A deck on disk: written whole or not at all, and over nothing but an earlier one."""

from pathlib import Path

from hullslam._io.atomic import replace_file

FIRST_LINE = "** A CalculiX deck written by hullslam export"


def _is_a_deck(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(FIRST_LINE)) == FIRST_LINE.encode()


def write_deck(path: Path, text: str) -> None:
    replace_file(path, lambda draft: draft.write_bytes(text.encode("ascii")), _is_a_deck)
