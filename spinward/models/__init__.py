"""A machine in, numbers out. Every model takes and returns SI arrays, one row a design."""
