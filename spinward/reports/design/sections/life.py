"""The section on life: its quantiles and causes, the damage curve, and the derating."""

from collections.abc import Sequence
from dataclasses import dataclass

from spinward.reports.components import PageSection, Panel, Table
from spinward.reports.design.figures.life import damage_figure, derating_figure
from spinward.reports.design.life import (
    LIFE_TITLES,
    causes_table,
    derating_note,
    derating_table,
    life_table,
)
from spinward.studies.design.record import DesignRecord

_COUPLED_LAW_NOTE = (
    "The rotor fails when either life is used up. D stays small until just before the end, so an "
    "inspection gives little warning."
)


@dataclass(frozen=True)
class LifeTables:
    """The life of the rotor or of the machine, and what ends it."""

    quantiles: Table
    causes: Table


@dataclass(frozen=True)
class DeratingView:
    """The allowed speeds, as a figure and as a table."""

    panel: Panel
    table: Table


@dataclass(frozen=True)
class LifeSection:
    """The view of `design/life.html`. The derating is shown only beside a damage curve."""

    lives: Sequence[LifeTables]
    damage: Panel | None
    derating: DeratingView | None


def life_section(design: DesignRecord) -> PageSection | None:
    """The section, if the design has a life."""
    if "lives" not in design:
        return None
    lives = [
        LifeTables(life_table(LIFE_TITLES[name], life), causes_table(life["causes"]))
        for name, life in design["lives"].items()
    ]
    view = LifeSection(lives, _damage_panel(design), _derating_view(design))
    return PageSection("design/life.html", view)


def _damage_panel(design: DesignRecord) -> Panel | None:
    if "damage" not in design:
        return None
    curve = design["damage"]
    note = _COUPLED_LAW_NOTE if "damage" in curve else ""
    return Panel("damage", "Damage curve of a median part", damage_figure(curve), note)


def _derating_view(design: DesignRecord) -> DeratingView | None:
    if "derating" not in design:
        return None
    table = design["derating"]
    note = " ".join([derating_note(table), *table["warnings"]])
    panel = Panel("derating", "Allowed speed against load", derating_figure(table), note)
    return DeratingView(panel, derating_table(table))
