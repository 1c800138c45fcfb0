"""The `[optimize]` section: search for the Pareto front, verify it, and recommend a design.

The `staged_search` minimizes the `costs` of each `measurement`, with its `chance_constraints`.
`verification` and `repair` check the front on fresh random numbers. `selection` recommends a design
of it, `robustness` and `active_constraints` describe that, and `result_rows` stores it all.
"""
