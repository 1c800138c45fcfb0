"""What every kind of study works on: design variables, objectives, constraints and scatter.

- `schema` has the keys that all studies share, `input_files` reads what they name, and a `study`
  is the checked whole. `named_inputs` are those that a user's model learns of from the file.
- `design_variables` come from `variable_ranges` or from a `catalogue`.
- `expressions` parses objectives and conditions. `constraints` judges them, and `failure_event`
  makes one a limit state.
- `propagation` samples one design, and `statistics` many on common random numbers.
"""
