"""The two hooks through which every load and criterion arrives."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import pluggy

if TYPE_CHECKING:
    from hullslam._plugin_api.criterion import Criterion
    from hullslam._plugin_api.load import Load

PROJECT = "hullslam"
hookspec = pluggy.HookspecMarker(PROJECT)
hookimpl = pluggy.HookimplMarker(PROJECT)


@hookspec
def hullslam_load_models() -> "Iterable[type[Load]]":
    """The subclasses of `hullslam.Load` that a plugin offers."""
    return ()


@hookspec
def hullslam_criteria() -> "Iterable[type[Criterion]]":
    """The subclasses of `hullslam.Criterion` that a plugin offers."""
    return ()
