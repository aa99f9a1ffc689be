"""The types of the extension module, with one file for each binding. Only `hullslam._backend` imports it."""

from hullslam._core.call import *  # noqa: F403
from hullslam._core.entry import *  # noqa: F403
from hullslam._core.formulas import *  # noqa: F403
from hullslam._core.girder import *  # noqa: F403
from hullslam._core.job import *  # noqa: F403
from hullslam._core.load import *  # noqa: F403
from hullslam._core.panel import *  # noqa: F403
from hullslam._core.plastic import *  # noqa: F403
from hullslam._core.seaway import *  # noqa: F403
from hullslam._core.stability import *  # noqa: F403
