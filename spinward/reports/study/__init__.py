"""The report of a study. Each kind of study has a module of its own name here.

`page` orders their sections. It opens with one of the `first_screens`. The `executive_summary`
follows, and then the `recommendation`, whose rows come from `design_comparison`. `pareto`
belongs to `optimization`. The `executive_summary_*` modules have the summary's sentences on life,
requirements and scatter. `saving`, `stress` and `cases` report what spans several sections.
"""
