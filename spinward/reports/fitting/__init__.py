"""The reports of fits to test data: life, damage, balancing and mounts.

Each module turns a fit's result into `terminal_blocks`, and all but `damage` into an `html_page`.
They share `first_screens` and `formatting`, and the `*_figures` modules draw for them.
"""
