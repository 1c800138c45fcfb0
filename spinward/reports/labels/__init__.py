"""Plain words for the paths of inputs, outputs and measures.

`vocabulary` has the words for a machine's own paths. `labeller` builds on them for statistics,
cases and conditions, and puts them into finished sentences. Both need only a stored summary.
"""
