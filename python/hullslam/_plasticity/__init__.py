"""The drivers of the elastoplastic solvers."""
