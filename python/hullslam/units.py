"""Types for a plugin's keys. Each takes a number in SI or text with a unit, and holds a float in SI."""

import typing as _typing

from hullslam._util import keys

__all__ = ["Angle", "Density", "Force", "Frequency", "Length", "Number", "Pressure", "Speed", "Time"]

Angle = _typing.Annotated[float, keys.quantity("angle")]
Density = _typing.Annotated[float, keys.quantity("density")]
Force = _typing.Annotated[float, keys.quantity("force")]
Frequency = _typing.Annotated[float, keys.quantity("frequency")]
Length = _typing.Annotated[float, keys.quantity("length")]
Number = keys.Number
"""A plain number, such as a factor. It has no unit."""
Pressure = _typing.Annotated[float, keys.quantity("pressure")]
Speed = _typing.Annotated[float, keys.quantity("speed")]
Time = _typing.Annotated[float, keys.quantity("time")]
