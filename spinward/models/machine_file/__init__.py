"""The machine file: its schema, the material library, and the way from a file to a `Machine`."""
