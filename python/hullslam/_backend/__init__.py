"""The typed interface to the Rust core, and the threads on which it runs."""
