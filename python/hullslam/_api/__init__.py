"""The entry points `run`, `prepare` and `load`, and the objects that they return."""
