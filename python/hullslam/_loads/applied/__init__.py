"""Loads in their places, in the form that the core integrates."""
