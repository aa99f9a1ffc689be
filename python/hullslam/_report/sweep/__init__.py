"""The summary, the report and the workbook of a sweep."""
