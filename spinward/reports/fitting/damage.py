"""A fitted damage law and a measured history of damage, for the terminal."""

from spinward import units as u
from spinward.reports.components import Table, TerminalBlock
from spinward.reports.fitting.formatting import interval_heading, interval_text, toml_lines
from spinward.studies.fitting.damage.measured_damage import DamageHistory
from spinward.studies.fitting.damage.run import DamageFitResult


def terminal_blocks(result: DamageFitResult) -> list[TerminalBlock]:
    """What `fit-damage` prints: the two values that the lives fix, and the law's block."""
    rows = [["", "Value", interval_heading(result.confidence)]]
    for label, estimate in (
        ("Power of stress, 2m + n", result.power),
        ("Scatter of log10 life", result.scatter),
    ):
        rows.append([label, u.digits(estimate.value), interval_text(estimate)])
    return [Table(rows), *toml_lines(result.toml_block)]


def history_table(history: DamageHistory) -> Table:
    """What `damage` prints: the damage in each row of the measurements."""
    rows = [[history.age_heading, "Damage"]]
    for age, damage in zip(history.age, history.damage, strict=True):
        rows.append([u.digits(age, 8), f"{damage:.4f}"])
    return Table(rows, text_columns=0)
