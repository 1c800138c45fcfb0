"""The functions that join the parts: those for `designs`, and those for `studies`.

What only a study needs takes seconds to import, so each function imports that for itself.
"""
