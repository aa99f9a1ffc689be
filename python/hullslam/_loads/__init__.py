"""Loads: the built-in kinds, and any load as it is applied to panels."""
