"""`hullslam export`: a panel and its loads as a CalculiX deck."""

from typing import Any

import click

from hullslam._cli.plugin_files import plugin_option
from hullslam._cli.terminal import show

_HALVINGS = {"coarse": 0, "normal": 1, "fine": 2}


@click.command(short_help="Write a panel as a CalculiX deck.")
@click.argument("case")
@click.option("-o", "--output", metavar="FILE", help="Default: the case's name with .inp, in the working folder.")
@click.option("--panel", metavar="NAME", help="Default: the first.")
@click.option(
    "--mesh", type=click.Choice(list(_HALVINGS)), default="normal", help="Each has cells half the size of the last."
)
@click.option("--modes", type=click.IntRange(min=1), metavar="N", help="Default: by the number of plate fields.")
@click.option("--nonlinear", is_flag=True, help="Solids with plasticity and large deflection, to check permanent_set.")
@plugin_option
def export(
    case: str,
    plugins: tuple[Any, ...],
    output: str | None,
    panel: str | None,
    mesh: str,
    modes: int | None,
    nonlinear: bool,
) -> None:
    """Write a panel of CASE and its loads as a CalculiX deck of shell elements.

    It replaces no file except an earlier deck of its own, and says what the deck leaves out. The ccx command
    that it prints replaces no file except the results of an earlier deck.
    """
    from pathlib import Path

    from hullslam._case.case import read_case
    from hullslam._export.deck import panel_deck
    from hullslam._export.file import write_deck
    from hullslam._export.nonlinear import nonlinear_deck
    from hullslam._util.errors import InputError
    from hullslam._util.paths import as_path
    from hullslam._util.text import printable

    keys = read_case(case, plugins)
    path = Path(f"{Path(case).stem}.inp") if output is None else as_path(output)
    if path.suffix != ".inp":
        raise InputError(f"{printable(path)}: CalculiX reads only a file whose name ends in .inp; name it so")
    if nonlinear and modes:
        raise InputError("--modes: a nonlinear deck uses no modes; leave the option out")
    deck = (
        nonlinear_deck(keys, panel, _HALVINGS[mesh]) if nonlinear else panel_deck(keys, panel, _HALVINGS[mesh], modes)
    )
    job = write_deck(path, deck.text)
    lines = [
        f"Wrote {path}: panel {deck.panel} as {deck.shells:,} {'solids' if nonlinear else 'shells'}.",
        *(f"  Step {number}: {title}" for number, title in enumerate(deck.steps, 1)),
        *(f"Note: {note}" for note in deck.notes),
        *([f"{job.reason}, so the deck was also written as {job.deck}, which is the one to run."] * bool(job.reason)),
        f"Run it with: {job.command}",
    ]
    show("\n".join(map(printable, lines)))
