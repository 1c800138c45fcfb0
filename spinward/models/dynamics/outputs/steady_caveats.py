"""Warnings about one design's critical speeds and steady vibration."""

from collections.abc import Iterator, Mapping

import numpy as np

from spinward import units as u
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.models.batch import Batch
from spinward.models.dynamics import operability
from spinward.models.dynamics.outputs.resonance import order_margin_names
from spinward.models.dynamics.structure.excitations import orders_left_out
from spinward.models.dynamics.structure.rotor import gather_rotor, zero_unbalance_caveat
from spinward.models.output_families import FORCED_RESPONSE, PEAK_RESPONSE, SEPARATION

CRITICAL_IN_RANGE = CaveatType(
    "critical-in-running-range",
    Severity.SERIOUS,
    "A critical speed that unbalance excites lies inside the running range.",
)
API_MARGIN_MISSED = CaveatType(
    "api684-margin-missed",
    Severity.SERIOUS,
    "A resonance lies nearer to the running range than API 684 allows.",
)
ORDER_CRITICAL_IN_RANGE = CaveatType(
    "order-critical-in-running-range",
    Severity.SERIOUS,
    "A critical speed of another order of excitation lies inside the running range.",
)
MIN_SPEED_IGNORED = CaveatType(
    "min-speed-above-speed",
    Severity.CAUTION,
    "operation.min_speed is above operation.speed, so only that speed counts as the range.",
)
UNBOUNDED_PEAK = CaveatType(
    "unbounded-peak-response",
    Severity.SERIOUS,
    "Nothing damps a critical speed below the running speed, so the peak response is unbounded.",
)
UNBOUNDED_AMPLIFICATION = CaveatType(
    "unbounded-amplification-factor",
    Severity.CAUTION,
    "Nothing damps a critical speed, so its amplification factor is unbounded.",
)
SHAFT_MAY_YIELD = CaveatType(
    "shaft-may-yield",
    Severity.SERIOUS,
    "At some speed on the way up, the shaft's steady bending stress can exceed its yield strength.",
)

_WORST_STRESS = "vibration.worst_peak_bending_stress"


def steady_caveats(batch: Batch, values: Mapping[str, float]) -> list[Caveat]:
    """All warnings of the steady model.

    Parameters
    ----------
    batch
        One design.
    values
        That model's available outputs for it, in SI.
    """
    of_free_vibration = ("critical.", "separation.", "rotor.")
    responses = [name for name in values if not name.startswith(of_free_vibration)]
    caveats = [
        *_separation_caveats(batch, values),
        *undamped_caveats(values),
        *yield_caveats(batch, values, _WORST_STRESS),
        *orders_left_out(batch.machine, responses),
    ]
    with np.errstate(all="ignore"):
        rotor = batch.once(gather_rotor)
        # With a top speed, an unstable design fails. Without one, it can only be warned about.
        if "operation.speed" not in batch and operability.onset_below_top_speed(batch)[0]:
            onset = batch.once(operability.stability).onset[0]
            caveats.append(operability.instability_caveat(batch, onset))
    if rotor.is_unexcited and values.get("vibration.transmitted_force") == 0:
        caveats.append(
            zero_unbalance_caveat().bearing_on([*FORCED_RESPONSE, "rotor.balance_grade"])
        )
    return caveats


def _separation_caveats(batch: Batch, values: Mapping[str, float]) -> Iterator[Caveat]:
    if values.get("separation.margin", np.inf) <= 0:
        yield CRITICAL_IN_RANGE(
            CRITICAL_IN_RANGE.meaning, [*SEPARATION, "critical.*", *FORCED_RESPONSE]
        )
    elif values.get("api684.margin", np.inf) < 0:
        yield API_MARGIN_MISSED(API_MARGIN_MISSED.meaning, SEPARATION)
    for order, name in order_margin_names(batch.machine).items():
        if values.get(name, np.inf) <= 0:
            text = f"A critical speed of order {order:g}x lies inside the running range."
            yield ORDER_CRITICAL_IN_RANGE(text, [name, *SEPARATION])
    if "operation.speed" in batch and batch["operation.min_speed"][0] > batch["operation.speed"][0]:
        margins = [*SEPARATION, "stability.*", "balancer.*", "swing.*", "drive.separation"]
        yield MIN_SPEED_IGNORED(MIN_SPEED_IGNORED.meaning, margins)


def undamped_caveats(values: Mapping[str, float]) -> Iterator[Caveat]:
    """The warning about those of some outputs that have no bound."""
    unbounded = [name for name, value in values.items() if "peak_" in name and np.isinf(value)]
    if unbounded:
        advice = "Give a bearing or the mounts `damping` or a `loss_factor`."
        yield UNBOUNDED_PEAK(
            f"{UNBOUNDED_PEAK.meaning} {advice}", [*unbounded, *PEAK_RESPONSE, "api684.*"]
        )
    elif np.isinf(values.get("api684.amplification_factor", 0)):
        text = UNBOUNDED_AMPLIFICATION.meaning
        yield UNBOUNDED_AMPLIFICATION(text, ["api684.*"])


def yield_caveats(batch: Batch, values: Mapping[str, float], stress: str) -> Iterator[Caveat]:
    """The warning if the output named `stress` exceeds a yield strength of the shaft."""
    machine = batch.machine
    paths = [f"{machine.material(tube)}.yield_strength" for tube in machine.tubes]
    strengths = {path: batch[path][0] for path in paths if path in batch}
    if not strengths:
        return
    weakest = min(strengths, key=strengths.__getitem__)
    if strengths[weakest] < values.get(stress, 0) < np.inf:
        strength = u.show(strengths[weakest], u.STRESS)
        text = (
            "Held at a speed on the way up, the shaft's bending stress can exceed a yield strength "
            f"of {strength}. The model takes it as elastic all the same."
        )
        if len(set(paths)) > 1:
            text += f" That is {weakest}, the least; the peak may lie in another material."
        yield SHAFT_MAY_YIELD(text, [stress, *PEAK_RESPONSE])
