"""The pressure on a CFD surface, with one file for each instant."""
