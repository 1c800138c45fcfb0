"""What `spinward life` and `spinward derate` print."""

from spinward import units as u
from spinward.models.life.outputs.rotor_validity import LIFE_ENDS_AT_CRACK
from spinward.reports.components import TerminalBlock
from spinward.reports.design.life import (
    LIFE_TITLES,
    causes_table,
    damage_table,
    derating_note,
    derating_table,
    life_table,
    stress_note,
)
from spinward.reports.design.terminal.columns import mixed_table
from spinward.studies.design.derating import DeratingTable
from spinward.studies.design.life_assessment import LifeAssessment


def life_blocks(assessment: LifeAssessment) -> list[TerminalBlock]:
    """Tables of each life and its causes, of what a log leaves, and of the damage curve."""
    tables = []
    for name, distribution in assessment.distributions.items():
        tables.append(life_table(LIFE_TITLES[name], distribution))
        tables.append(causes_table(distribution["causes"]))
    remaining = assessment.remaining
    if remaining is not None:
        used = u.show(remaining["used"], u.SHARE, 3)
        noun = "run" if remaining["logged_runs"] == 1 else "runs"
        title = f"Left after {remaining['logged_runs']:,.0f} {noun} ({used} of a median life)"
        tables.append(life_table(title, remaining))
    if assessment.coarse_curve is not None:
        tables.append(damage_table(assessment.coarse_curve))

    blocks: list[TerminalBlock] = [assessment.unfit] if assessment.unfit else []
    for table in tables:
        if blocks:
            blocks.append("")
        blocks.append(table)
    if assessment.stress is not None:
        blocks += ["", stress_note(assessment.stress)]
    if "life.cycles" in assessment.distributions:
        blocks += ["", LIFE_ENDS_AT_CRACK]
    return blocks


def derating_blocks(table: DeratingTable, unfit: str = "") -> list[TerminalBlock]:
    """The allowed speed at each load, and what those speeds ensure, after any verdict `unfit`."""
    rows = derating_table(table).rows
    opening = [unfit, ""] if unfit else []
    blocks: list[TerminalBlock] = [*opening, mixed_table(rows, number_columns=(0, 1))]
    if "stress" in table:
        blocks += ["", stress_note(table["stress"])]
    return [*blocks, "", derating_note(table)]
