"""What a recommended shell saves, on equal terms, and why.

The machine file's own shell may be stronger or weaker than the study requires, so its mass is no
fair measure. It is resized until it just meets the `requirements`, by `resizing`. `causes` then
turns the starting design into the recommended one step by step, and resizes the shell after each.
`summary` has what is stored.
"""
