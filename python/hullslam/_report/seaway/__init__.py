"""The summary, the figures, the report and the workbook of a seaway study."""
