"""The command line. Commands import what they need when they run, so that `--help` is quick."""

import os

import click

from hullslam._cli.export import export
from hullslam._cli.inspect import inspect
from hullslam._cli.new import new
from hullslam._cli.optimise import optimise
from hullslam._cli.plugins import plugins
from hullslam._cli.run import run
from hullslam._cli.seaway import seaway
from hullslam._cli.serve import serve
from hullslam._cli.size import size
from hullslam._cli.sweep import sweep
from hullslam._util.errors import InputError
from hullslam._util.text import printable

_INTERRUPTED = 130


class _Commands(click.Group):
    def invoke(self, context: click.Context) -> object:
        try:
            return super().invoke(context)
        except InputError as error:
            click.echo("\n".join(map(printable, f"Error: {error}".split("\n"))), err=True)
            context.exit(2)
        except KeyboardInterrupt:
            click.echo("Interrupted.", err=True)
            # A worker may be deep in an eigen-solve, which the interpreter's own exit would pull apart.
            os._exit(_INTERRUPTED)


@click.group(
    cls=_Commands,
    commands=[
        export,
        inspect,
        new,
        optimise,
        plugins,
        run,
        seaway,
        serve,
        size,
        sweep,
    ],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(package_name="hullslam")
def main() -> None:
    """What a slam does to a ship's bottom.

    Exit status: 0 if all checks pass, 1 if a check fails, 2 for bad input.
    """
