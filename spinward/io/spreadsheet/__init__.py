"""Read a table that a user wrote, from a CSV file or an Excel workbook, into SI arrays.

    table = read_table("tests.xlsx#fatigue", required=["stress", "cycles"])
    stress = table.si("stress", units.STRESS)
    caveats = table.check_columns([KnownColumn("stress", units.STRESS), ...])

Such tables come with titles, blank rows, decimal commas and units in several places. The reader
accepts all of that, but never guesses a value: a cell that could mean two numbers is refused with
its address. `reader` finds a table by the first three of these stages, and `user_table` reads its
columns by the others.

1. Bytes to a grid of text cells (`cells.Grid`). `csv_file` finds the encoding, and splits the
   first rows by each possible delimiter, or as `space_separated` does. `excel_file` gives one grid
   for each sheet that `xlsx_sheets` or `xls_sheets` finds, with the texts of `cell_values`.
   `data_frame` gives that of a DataFrame, whose plain numbers are SI: see `implied_units`.
2. The header. `header_detection` picks the grid and the row with most of the expected headings,
   which also settles the delimiter or the sheet. `headings` splits "load [kg]" into a name and a
   unit, and matches names in any letter case.
3. The rows. `data_rows` finds any row of units and the rows of data under the header. It skips
   `note_rows`, fills `merged_cells`, and refuses `summary_rows` and cells that have slipped.
4. Text to numbers, for one column at a time and only when it is asked for. `columns` converts all
   plain numbers at once, and hands the other cells, such as "1 250,5 g", to `number_parsing`
   or `durations`. `decimal_separator` decides whether "1,250" is 1250 or 1.25.
5. Numbers to SI. `columns` applies each cell's unit, or else that of its column.
6. The rest. `unread_columns` names it, and `lookalike_columns` refuses what looks like an input.

A table may have millions of rows, so cells stay in Arrow arrays, which `text_arrays` searches.
Rows and columns count from 0 in the code, and as in a spreadsheet ("B3") in messages.
"""
