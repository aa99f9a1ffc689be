"""Positions on the bottom, in ship coordinates."""

Rectangle = tuple[tuple[float, float], tuple[float, float]]
"""The lower and upper bounds in x, then in y."""

TOUCHING = 1e-6
"""A point that lies up to this many metres outside a panel or the girder counts as on it."""
