"""Files in and out. Nothing here knows what a machine or a study is.

- `documents` reads TOML and JSON files, in any `encoding` and within the `document_limits`.
- `validation` checks a document against a schema, which `json_schema` exports for editors.
- `spreadsheet` reads the tables that users write.
- `result_tables` writes the tables of a results folder, and reads them back.
"""
