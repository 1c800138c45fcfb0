"""The names in a results folder, beside those of the tables that each kind of study declares."""

SUMMARY = "summary.json"
DESIGNS = "designs.json"
RECOMMENDED = "recommended.toml"
REPORT = "report.html"

SOLVED_STRESSES = "solved-stresses.csv"
"""The stress table that a study has made, or to which it has added direct solves."""

CASE_FILE_PREFIXES = ("recommended-", "solved-stresses-")
"""A study with cases has those two files for each case, whose name follows."""

PROGRESS = ".spinward-progress"
"""The folder of an unfinished run's checkpoints and its lock."""

STAGING = ".spinward-staging"
"""The folder in which files are written before they move into place."""
