"""The `[sensitivity]` section: which inputs move each output.

`kind`, `schema`, `planning`, `plan`, `run` and `summary` are as in every kind of study.

- `methods` has each method's points and indices, with `sobol` for Sobol's. `sampled_outputs` keeps
  the outputs at those points, and `given_data` reads samples that exist already.
- `effects` finds which way each input moves an output, and by how much.
- `asked` records what a report must know of each output, in order to advise.
"""
