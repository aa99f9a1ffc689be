"""`hullslam new`: a case to start from."""

import click

from hullslam._cli.terminal import show

_DEMO = ("ship.toml", "ship-stations.csv", "ship-gauges.toml", "ship-pressure.csv")


@click.command(short_help="Write a commented case that runs.")
@click.argument("path", required=False)
@click.option("--demo", is_flag=True, help="Write a whole ship with its tables instead, into the folder PATH.")
def new(path: str | None, demo: bool) -> None:
    """Write a commented case that runs, to PATH (default: case.toml). Nothing is ever overwritten."""
    import os
    import shlex
    from importlib.resources import files

    from hullslam._io.atomic import create_files
    from hullslam._util.errors import InputError
    from hullslam._util.paths import as_path
    from hullslam._util.text import printable

    place = as_path("." if path is None else path)
    if demo or os.path.isdir(place) or str(path).endswith(("/", os.sep)):
        targets = {place / name: name for name in (_DEMO if demo else ("case.toml",))}
    elif place.suffix.lower() == ".json":
        raise InputError(f"{place}: the starter is TOML, which can hold comments; end its name in .toml")
    else:
        targets = {place: "case.toml"}
    starters = files(__package__) / "starters"
    create_files({target: (starters / name).read_bytes() for target, name in targets.items()})
    show(f"Wrote {', '.join(map(printable, targets))}. Next:")
    show(f"  hullslam run {printable(shlex.quote(str(next(iter(targets)))))} -o results")
