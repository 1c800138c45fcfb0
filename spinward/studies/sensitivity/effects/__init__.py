"""Effects: which way each input moves each output or statistic, and by how much.

- `plan` checks the outputs, and sizes the samples.
- `inputs` says how each input is moved, and `sampler` evaluates the model under such changes.
- `targets` has the statistics, `samples` their weighted samples, and `tails` those for rare values.
- `slopes` finds the derivatives, with `boundary` and `score_function` for the tails.
- `finite_changes` halves each scatter, and finds the tornado chart's bars and the curves.
- `found` holds all that, `records` turns it into the summary, and `table` into `effects.csv`.
- `run` joins them.
"""
