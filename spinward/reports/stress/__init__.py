"""One design's finite-element stresses for people.

`summary` has the sentences and tables, `figure` draws the `whole_part`, `vtk` exports it, and
`files` writes the report and that export.
"""
