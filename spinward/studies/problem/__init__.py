"""What every kind of study works on: design variables, objectives, constraints and scatter."""
