"""The analysis of a case: panel layout, response, validity warnings and checks."""
