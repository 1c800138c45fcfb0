"""A machine in, numbers out. Every model takes and returns SI arrays, one row a design.

- `machine_file` and `ross_import` read a `machine`, whose numbers are `inputs`. A `batch` is many
  designs of it, and `checks` says which of them can be built. `shear_modulus` says which moduli are
  believable. `memo` computes what several models share only once.
- `model` and `output` are the interface of a model. `evaluation` lists the models and runs them.
  `needs` says what an output lacks, `remarks` collects warnings, and `evaluated` holds the results.
  `output_families` names the outputs on which a warning bears.
- The models are `masses`, `disc`, `dynamics`, `life`, `containment`, `crash` and `devices`. They
  share `mounts`, `shell_geometry`, `duty` and `placeholder_data`.
- `geometry` gives them the masses and the sizes of a part that the file describes by its shape.
- `stress` gives `life` the stresses of such a part, or those of a `stress_table`.
- `arithmetic` reads and computes a study's derived outputs, each of which is a `formula`.
- `cases` joins a study's cases into one machine. `case_names` spells their outputs, `case_outputs`
  combines them, and `case_evaluation` looks them up and computes them.
- `user_model` and `user_solver` make a user's own function a model. `user_script` runs its file,
  `user_columns` reads its headings, and `user_rows` puts its results on their designs' rows.
  `user_chain` hands it built-in outputs, and makes its results their inputs.
"""
