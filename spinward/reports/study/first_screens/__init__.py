"""The first screen of a study's page.

`choice` says which part of the study leads. A `search` and a `shell` lead with what to build, and
`variables_figure` draws what a search changes. Any other kind brings its own screen, as
`KindReport.first_screen`. `next_step` says when something must be settled before all else.
"""
