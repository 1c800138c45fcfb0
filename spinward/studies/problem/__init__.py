"""What every kind of study works on: design variables, statistics and constraints."""
