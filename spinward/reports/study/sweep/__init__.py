"""The report of a sweep: how many designs pass, the best of them, and what stops the rest.

view          The stored sweep with its labels, which all the others read
answer        The finding, the next step and the key figures
tables        The best designs, what stops the others, and the range of each output
grid          The axes of a grid, from its table
feasible_map  The map of a grid
charts        The chart of any other sweep, and the colours of the outcomes
held_rows     Which designs a page holds
design_list   The data of the table that can be sorted, filtered and searched
section       The section of the page, and the lines of the terminal
"""

from spinward.reports.kind_report import KindReport
from spinward.reports.study.sweep.section import (
    sweep_findings,
    sweep_first_screen,
    sweep_section,
    sweep_terminal,
)

REPORT = KindReport(
    sweep_section, sweep_terminal, sweep_findings, position=10, first_screen=sweep_first_screen
)
