"""A study's results: in memory, and in the results folder.

- A kind of study returns a `section_result`. All of them, with a `summary`, become the `results`.
- `folder` writes and reads those, under the `file_names`, by `atomic_writes` and a `folder_lock`.
- `json_values`, `stored_caveats`, `input_copies` and `machine_writer` say how numbers, warnings,
  input files and designs are stored. A `disk_table` holds what is too large for memory.
"""
