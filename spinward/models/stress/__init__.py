"""The stresses of a part by finite elements: from its shape, or from a table of solves.

- `solution` says what one solve gives, and `finite_elements/` solves one design.
- `tabulation` makes a table of solves, `table_file` reads and writes one, and `surface/` fits it.
- `source` says where a batch gets its stresses, `placement` finds its designs in the table, and
  `peaks` gives each hot spot's stress at any speed and load. `tabulated_mass` gives the mass.
- `validity` has the warnings.
"""
