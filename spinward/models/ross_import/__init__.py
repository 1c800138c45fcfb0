"""Rotors from ROSS: `saved` and `workbook` read them, `convert` writes them as machine files."""
