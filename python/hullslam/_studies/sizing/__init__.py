"""Sizing: the minimum thickness and the maximum load that pass."""
