"""The stresses of a part that is given by its shape.

`solution` says what one solve gives, and `finite_elements/` solves one design.
"""
