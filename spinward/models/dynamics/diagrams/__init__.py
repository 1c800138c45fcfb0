"""Curves of one design, as plain tables of SI arrays, for reports. A failure raises SolveError."""
