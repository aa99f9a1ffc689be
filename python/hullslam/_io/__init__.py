"""Reading tables, writing files safely, and work in a forked process."""
