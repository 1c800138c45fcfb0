"""The `[calibrate]` study: inputs of the machine file, fitted to measurements of the real machine.

Before any work starts, `measurement_table` reads the measurements as they are written (`schema`),
and `planning` checks them and converts them into a `plan.CalibrationPlan`. `run` then takes these
steps, on residuals for which `predictions` gives the model's value of each measurement:

1. `fit` minimises χ² from several starts.
2. `intervals` finds each input's 95 % confidence interval from the profile of χ².
3. `fit` finds the inputs that the measurements cannot tell apart.
4. `caveats` says what the measurements leave open.

`summary` declares what is stored.
"""
