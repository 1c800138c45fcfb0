"""The `[sweep]` section: every design of a grid, a sample or a table.

`kind`, `schema`, `planning`, `plan`, `run` and `summary` are as in every kind of study.

- `designs` yields the designs in chunks, and `design_table` reads a user's table of them.
- `tally` reduces the results to the summary. For that, `survey` reads them once, and `findings`
  says which designs are best and what stops the others.
- `stored` reads a sweep back from its results.
"""
