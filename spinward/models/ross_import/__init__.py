"""Convert a rotor of ROSS, the open-source rotordynamics package, to a machine file.

`convert.import_ross` is the entry point, and runs these steps.

1. Read the rotor into the records of `elements`: with `saved_rotor` from the TOML or JSON file
   that ROSS saves (with `saved_parts`, `saved_values` and `rotor_damping`), or with `workbook`
   from the Excel tables that ROSS reads (with `sheets` and `workbook_layouts`).
2. `node_mapping` turns elements at numbered nodes into shaft sections, bearings and pedestals.
3. `machine_toml` writes those as the text of a machine file.

Whatever Spinward cannot model is refused by name, and never dropped in silence.
"""
