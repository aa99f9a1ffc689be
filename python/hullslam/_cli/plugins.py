"""`hullslam plugins`: the kinds of load and criterion, and the case format."""

import json
import shutil
import sys
import textwrap
from collections.abc import Iterator
from contextlib import redirect_stdout
from typing import Any

import click

from hullslam._cli.plugin_files import plugin_option
from hullslam._cli.terminal import show
from hullslam._util.text import printable


def _wrapped(head: str, text: str) -> str:
    width = max(shutil.get_terminal_size((120, 0)).columns, len(head) + 40)
    return (
        textwrap.fill(printable(text), width, initial_indent=head, subsequent_indent=" " * len(head)) or head.rstrip()
    )


def _key_lines(keys: list[dict[str, Any]]) -> Iterator[str]:
    for key in keys:
        plain = isinstance(key["default"], float | int | str)
        default = f"{key['default']:g}" if isinstance(key["default"], float) else json.dumps(key["default"])
        need = "required" if key["required"] else f"= {default}" if plain else "optional"
        yield _wrapped(printable(f"    {key['name']:<19} {key['unit'] or '':<6} {need:<13} "), key["description"])


def _lines(found: dict[str, list[dict[str, Any]]]) -> Iterator[str]:
    for section in ("loads", "criteria"):
        yield section.capitalize()
        for kind in found[section]:
            yield _wrapped(printable(f"  {kind['kind']} ({kind['package']})  "), kind["description"])
            yield from _key_lines(kind["keys"])
        if section == "loads":
            yield "  Every load also takes"
            yield from _key_lines(found["common_load_keys"])
            yield ""
    if found["faults"]:
        yield "\nFaults"
        yield from (_wrapped("  ", f"{fault['package']}: {fault['message']}") for fault in found["faults"])


@click.command(short_help="List the kinds of load and criterion, with their keys.")
@click.option("--json", "as_json", is_flag=True, help="Print the list as JSON.")
@click.option("--schema", is_flag=True, help="Print the case format as JSON Schema, for an editor.")
@plugin_option
def plugins(plugins: tuple[Any, ...], as_json: bool, schema: bool) -> None:
    """List every kind of load and criterion with its package, keys and SI units, and any plugin at fault."""
    from hullslam._case.catalogue import catalogue
    from hullslam._case.kinds import installed
    from hullslam._case.schema import case_schema

    # What a plugin prints as it is imported must not spoil the JSON.
    with redirect_stdout(sys.stderr):
        registry = installed().extended(plugins)
        found = case_schema(registry) if schema else catalogue(registry)
    show(json.dumps(found, indent=2) if schema or as_json else "\n".join(_lines(found)))
