"""Sweeps: the checks of many variants of one case."""
