"""The result tables, and the folder in which they are saved."""
