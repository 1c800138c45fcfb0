"""A smooth function through the rows of a stress table, and where it may be trusted.

`polynomial` and `gaussian_process` are the candidates, `selection` picks one by cross-validation,
`coverage` says which designs the rows surround, and `stress_surface` joins them for a whole table.
"""
