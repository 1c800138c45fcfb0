"""Read a user's table from a CSV file or a workbook. Start at `reader`."""
