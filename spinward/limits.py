"""How large an input may be. Each limit lies well above real use, and the manual states it."""

MEGABYTE = 1_000_000

# Machine, study and saved ROSS files.
MOST_DOCUMENT_BYTES = 10 * MEGABYTE
MOST_NESTING = 20
MOST_PARTS = 1000
MOST_TABLES = 10_000
MOST_LIST_VALUES = 10_000
MOST_VALUES = 200_000
MOST_TEXT_CHARACTERS = 10_000

# Users' tables. A workbook must keep to the size when it is unpacked, too.
MOST_TABLE_BYTES = 500 * MEGABYTE
MOST_ROWS = 5_000_000
MOST_COLUMNS = 16_384
MOST_CELLS = 50_000_000
MOST_HEADER_ROW = 100

# Stored samples in Parquet, of which a Monte Carlo run may write ten million rows.
MOST_PARQUET_BYTES = 4000 * MEGABYTE
MOST_PARQUET_VALUES = 500_000_000

# A number with its unit, and a condition or statistic.
MOST_QUANTITY_CHARACTERS = 80
MOST_CONDITION_CHARACTERS = 2000
MOST_BRACKET_DEPTH = 20

# An expression of a derived output, and all of them in one study.
MOST_EXPRESSION_CHARACTERS = 2000
MOST_EXPRESSION_DEPTH = 20
MOST_DERIVED_OUTPUTS = 200
MOST_DERIVED_STEPS = 5000

# The mesh of the whole shaft.
MOST_ELEMENTS = 1000

# Every pair of a rotor profile's edges is checked for a crossing.
MOST_PROFILE_CORNERS = 200

# Studies. A sample of points is in memory whole, with a value for each point and input.
MOST_CASES = 100
MOST_DESIGNS = 10_000_000
MOST_SCATTERED_DESIGNS = 100_000
MOST_POINT_VALUES = 100_000_000
MOST_SAMPLES = 100_000_000
MOST_SHEET_ROWS = 1_048_575
MOST_STRESS_SAMPLES = 5000
MOST_JOBS = 1024
