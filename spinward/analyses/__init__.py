"""Each analysis and fit of the command line as a function. `spinward` itself exports them.

- `dynamics`, `devices`, `design`, `service` and `stresses` analyse a machine.
- `life_tests`, `damage_tests`, `burst_tests`, `balancing_runs` and `shaker_tests` fit measurements.
- `importing` converts another program's rotor.
- `arguments` and `tables` check what is given, and `result` is what comes back.
- `from_python` adds what a caller in Python needs and a command does not.

The commands call the same code, so messages are written with flags, as in "--up-to", and
`wording` rewords them. Only a DataFrame or a figure imports pandas or Plotly here, so that the
commands start quickly.
"""
