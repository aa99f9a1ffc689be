"""The keys of `[seaway]`, and the loads whose velocity it sets."""
