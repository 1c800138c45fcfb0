"""The study file, uncertainty, each kind of study, parallel runs and the results folder.

- `study_file` loads a study, and `run` runs each of its sections.
- `registry` lists the kinds of study, and `study_kind` is their interface. Each is a folder:
  `calibration`, `optimization`, `sweep`, `sensitivity`, `monte_carlo`, `reliability` and `shell`.
- They share `problem`, `uncertainty`, `execution` and `storage`.
- `recommendation` and `study_caveats` look across the sections, and `damping_caveats` warns of
  those that may cut damping. `saving` says what the recommended shell saves, and why.
- `asked_outputs` says which outputs a study is about, `idle_inputs` what has no effect on it, and
  `verdict` whether its design is unfit for service.
- With `[[case]]`, `governing` finds the case that governs each requirement, `case_results` gathers
  what is stored of the cases, and `case_summary` declares that.
- `stress` gives the sections their stress table, and solves the recommended design directly.
- `design` analyses one design, and `fitting` fits test data. Neither needs a study file.
  Nor does `design_frame`, which evaluates a DataFrame of designs.

In a kind's folder, `kind` is the entry point, `schema` has the section's keys, `planning` checks
them into a `plan`, `run` computes, and `summary` declares what is stored.
"""
