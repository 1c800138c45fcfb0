"""What `spinward modes`, `criticals`, `zones` and `response` print."""

from collections.abc import Sequence

from spinward import units as u
from spinward.models.dynamics.diagrams.campbell import CriticalSpeed, SpeedSurvey
from spinward.models.dynamics.diagrams.mode_shapes import Mode
from spinward.models.dynamics.diagrams.steady_response import ResponsePoint
from spinward.reports.components import Table, TerminalBlock
from spinward.reports.design.terminal.columns import mixed_table

_DIGITS = 5


def modes_blocks(modes: Sequence[Mode]) -> list[TerminalBlock]:
    """A table of the modes."""
    rows = [["Frequency", "Log decrement", "Whirl"]]
    for mode in modes:
        frequency = u.show(mode["frequency"], u.FREQUENCY, 6)
        rows.append([frequency, f"{mode['log_decrement']:.4f}", mode["whirl"]])
    if any(mode.get("rigid_body") for mode in modes):
        rows[0].append("")
        for row, mode in zip(rows[1:], modes, strict=True):
            row.append("rigid-body mode" if mode["rigid_body"] else "")
    return [mixed_table(rows, number_columns=(0, 1))]


def criticals_blocks(
    criticals: Sequence[CriticalSpeed], lowest_speed: float, highest_speed: float
) -> list[TerminalBlock]:
    """A table of the critical speeds that were found between two speeds, in rad/s."""
    if not criticals:
        searched = f"{u.show(lowest_speed, u.SPEED)} to {u.show(highest_speed, u.SPEED)}"
        return [f"There is no critical speed from {searched}."]
    rows = [["Speed", "Frequency", "Whirl", "Log decrement", ""]]
    for critical in criticals:
        row = [
            u.show(critical["speed"], u.SPEED, _DIGITS),
            u.show(critical["order"] * critical["speed"], u.FREQUENCY, _DIGITS),
            critical["whirl"],
            f"{critical['log_decrement']:.4f}",
            "" if critical["excited"] else "not excited by unbalance",
        ]
        rows.append(row)
    return [mixed_table(rows, number_columns=(0, 1, 3))]


def criticals_json(criticals: Sequence[CriticalSpeed]) -> dict[str, object]:
    """The document of `spinward criticals --json`."""
    entries = [{"speed": critical["speed"], "whirl": critical["whirl"]} for critical in criticals]
    return {"criticals": entries}


def zones_blocks(survey: SpeedSurvey, separation: float, up_to: float) -> list[TerminalBlock]:
    """The free zones and the onset of instability.

    Parameters
    ----------
    survey
        Of the speeds from rest to `up_to`, in rad/s.
    separation
        The share of its speed that a zone keeps from each excited critical speed.

    Returns
    -------
    A table between two sentences.
    """
    margin = u.show(separation, u.SHARE)
    is_proven = survey.get("unproven_above", up_to) >= up_to
    stable = "Stable" if is_proven else "Stable without rotating damping"
    blocks: list[TerminalBlock] = [
        f"{stable}, and at least {margin} from every critical speed that is excited:"
    ]
    rows = [
        [u.show(start, u.SPEED, _DIGITS), u.show(end, u.SPEED, _DIGITS)]
        for start, end in survey["free_zones"]
    ]
    blocks.append(Table([["From", "To"], *rows], text_columns=0) if rows else "no speed")
    if survey["onset"] > up_to:
        onset = f"No instability starts up to {u.show(up_to, u.SPEED, _DIGITS)}."
    else:
        onset = f"Instability starts at {u.show(survey['onset'], u.SPEED, _DIGITS)}."
    if not is_proven:
        critical = u.show(survey["unproven_above"], u.SPEED, _DIGITS)
        onset += f" Rotating damping could start one at any speed above {critical}."
    blocks.append(onset)
    return blocks


def zones_json(survey: SpeedSurvey) -> dict[str, object]:
    """The document of `spinward zones --json`."""
    zones = [{"from": start, "to": end} for start, end in survey["free_zones"]]
    return {"zones": zones, "onset": survey["onset"]}


def response_blocks(points: Sequence[ResponsePoint]) -> list[TerminalBlock]:
    """A table of the orbit at each speed."""
    rows = [["speed", "x amplitude", "x phase", "y amplitude", "y phase"]]
    for point in points:
        row = [
            u.show(point["speed"], u.SPEED, _DIGITS),
            u.show(point["x_amplitude"], u.LENGTH, _DIGITS),
            u.show(point["x_phase"], u.ANGLE, _DIGITS),
            u.show(point["y_amplitude"], u.LENGTH, _DIGITS),
            u.show(point["y_phase"], u.ANGLE, _DIGITS),
        ]
        rows.append(row)
    return [Table(rows, text_columns=0)]
