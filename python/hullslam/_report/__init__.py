"""A result for people: summaries, figures, HTML reports and workbooks. Nothing here solves a structure."""
