"""The machine file: its schema, the material library, and the way from a file to a `Machine`.

`load` has the entry points. It parses the TOML, and `build` takes it from there:

1. `schema` and the `schema_*` modules check each table, and convert its quantities to SI. They
   declare every input once, with the annotations in `fields`.
2. `flatten` gives each number and each choice a dotted path, such as `shaft.neck.diameter`.
3. `materials` lays the file's materials over those of the library, `materials.toml`.
4. `cross_checks` and the `cross_checks_*` modules check what spans several keys or tables.

`overrides` applies `--set` to the parsed file, which is then built again.

To add an input, declare it in its table's schema. It then has a path that any study can use.
"""
