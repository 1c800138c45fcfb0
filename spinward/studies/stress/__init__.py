"""Finite-element stresses for studies, and for `spinward stress` in `one_design`.

- `reach` finds how far a study moves each input, and `planning` where its stresses come from.
- `sample_points` chooses the shapes of a new table, and `sampling` solves them.
- `preparation` gives the machine its table before the sections run.
- `direct_check` solves the recommended design, and `comparison` judges the surface by that.
- `table_bias` rescales a table whose own rows are wrong.
- `shortcuts` warns where that design gains by something that the search does not check.
- `recording` fills in the `summary`.
"""
