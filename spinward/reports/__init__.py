"""Figures, tables and the HTML page, from a results folder alone.

- `study`, `design` and `fitting` build the sentences, tables and figures of each kind of result,
  out of `components`. `kind_report` is the interface for a kind of study.
- `page`, `terminal` and `comparison` put them together, and `html` fills the `templates`.
  `plain_text` and `notebook` show lines and tables outside a page.
- `stress` reports a part's stresses.
- `opening` lays out a page's first screen, and `comparison_screen` is that of a comparison.
  `labels` has the plain words for paths.
- `shown_warnings` sorts the warnings for all of them, and `screening_notice` places that notice.
- `formatting` shows stored numbers, `style` makes figures alike, and `explorer` is the interactive
  plot of a table of designs.
"""
