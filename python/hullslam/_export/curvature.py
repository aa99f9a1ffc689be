"""From a panel's own coordinates, in which y runs along the girth and z inward, to points in space."""

import numpy as np
from numpy.typing import ArrayLike

from hullslam._structure.geometry import PanelGeometry
from hullslam._util.arrays import Array


def slope(geometry: PanelGeometry, y: ArrayLike) -> Array:
    """Returns the angle at which the plating rises to port. The chord of a curved panel is horizontal."""
    return np.asarray((np.asarray(y, float) - geometry.breadth / 2) / (geometry.radius or np.inf))


def in_space(geometry: PanelGeometry, y: ArrayLike, z: ArrayLike) -> tuple[Array, Array]:
    """Returns the horizontal and vertical distances of points from the starboard edge of the plating."""
    y, z = np.broadcast_arrays(np.asarray(y, float), np.asarray(z, float))
    if geometry.radius is None:
        return y, z
    angle = slope(geometry, y)
    # The chord from the edge is used, since differences of cosines lose their digits at a large radius.
    chord, direction = 2 * geometry.radius * np.sin(y / (2 * geometry.radius)), (angle + slope(geometry, 0)) / 2
    return chord * np.cos(direction) - z * np.sin(angle), chord * np.sin(direction) + z * np.cos(angle)


def girth_per_width(geometry: PanelGeometry, z: float) -> float:
    """Returns the girth of plating that lies under a unit of width at the height z."""
    return 1.0 if geometry.radius is None else geometry.radius / (geometry.radius - z)
