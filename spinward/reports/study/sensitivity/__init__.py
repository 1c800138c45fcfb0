"""A sensitivity study for a designer: what each input does, and what to do about it.

- `names`: what inputs and outputs are called in a sentence, and what kind of thing an input is.
- `targets`: an output, and what change of it matters. `preferences`: which way is better.
- `responses`: the stored effect of one input on one output, and whether it matters.
- `sentences`: that effect in words. `advice` sorts the inputs, and `next_step` picks the action.
- `charts`: the tornado chart and the curves.
- `shares`: the indices of each method, and which stand out. `share_charts` draws them.
- `first_screen`, `section` and `terminal` put these together.
"""

from spinward.reports.kind_report import KindReport
from spinward.reports.study.sensitivity.first_screen import first_screen
from spinward.reports.study.sensitivity.section import sensitivity_section
from spinward.reports.study.sensitivity.shares import main_indices
from spinward.reports.study.sensitivity.terminal import sensitivity_terminal

__all__ = ["REPORT", "main_indices"]

REPORT = KindReport(
    sensitivity_section, sensitivity_terminal, position=110, first_screen=first_screen
)
