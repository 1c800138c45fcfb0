"""The response to a step in speed and to one in load, with dry friction and a motor's limits."""

from dataclasses import dataclass, replace

import numpy as np

from spinward.arrays import Floats, take
from spinward.models.devices.drive.torsional_model import Chain, roots

# The first steps resolve the fastest root by so many radians each. The others span the slowest.
_EARLY, _LATE, _RADIANS, _SPAN = 1500, 2500, 0.08, 16
RECORDED = ("time", "motor_speed", "load_speed", "motor_torque", "shaft_torque", "supplied", "lost")


@dataclass(frozen=True)
class Response:
    """(2, designs): for the step in speed, and then for that in load.

    Attributes:
        rise_time: Until the load has made 90 % of the step in speed.
        history: The `RECORDED` quantities, (steps, quantities, 2, designs), if they were asked for.
    """

    shaft_torque: Floats
    motor_torque: Floats
    fastest: Floats
    slowest: Floats
    rise_time: Floats
    history: Floats


def respond(
    chain: Chain, top: Floats, speed_step: Floats, load_step: Floats, record: bool = False
) -> Response:
    """From steady running, by the implicit midpoint rule, which neither adds nor loses energy."""
    size, found_roots = len(top), roots(chain)
    sizes = abs(found_roots)
    c, none = take(chain, np.tile(np.arange(size), 2)), np.zeros(size)
    start, goal = np.append(top - speed_step, top), np.tile(top, 2)
    electric = c.fluid == 0
    # An electric motor is set to the speed at which its slip leaves it at the top speed.
    command = goal + np.where(electric, c.needed(goal) / c.gain.clip(1e-300), 0)
    spring = c.load_drag * start + c.load_torque
    motor = np.where(start > 0, c.needed(start), spring)
    c = replace(c, load_torque=c.load_torque + np.append(none, load_step))

    climbing = speed_step / chain.acceleration(top)
    duration = _SPAN / np.fmin.reduce(sizes, axis=1) + np.where(
        (chain.fluid == 0) & (climbing > 0), climbing, 0
    )
    early = np.tile(np.minimum(_RADIANS / sizes[:, -1], duration / (_EARLY + _LATE)), 2)
    late = (np.tile(duration, 2) - _EARLY * early) / _LATE
    # Long steps slow the decay of the fastest ringing. This damping on the shaft restores it.
    fading = np.tile(-found_roots[:, -1].real, 2).clip(0)
    restoring = c.shaft * late * np.minimum(fading * late / 2, 0.5) * (late > 2 * early)

    w1, w2, shaft, mark = start, start, spring, start + 0.9 * (goal - start)
    time, supplied, lost = np.zeros((3, 2 * size))
    most_shaft, most_motor, fastest, slowest, rise = (
        abs(shaft),
        abs(motor),
        w2,
        w2,
        np.full(2 * size, np.inf),
    )
    history = [[time, w1, w2, motor, shaft, supplied, lost]]
    for index in range(_EARLY + _LATE):
        h, damping = (early, c.damping) if index < _EARLY else (late, c.damping + restoring)
        limit = np.where(electric, c.available(w1), np.inf)
        # At the middle of the step, each torque is linear in the motor's speed there.
        across, held = c.shaft * h / 2 + damping, 2 * c.load / h + c.load_drag
        v0, v1 = (
            (2 * c.load * w2 / h + spring - c.load_torque) / (held + across),
            across / (held + across),
        )
        s0, s1 = spring - across * v0, across * (1 - v1)
        m1 = c.fluid * h / 2 + c.gain
        m0 = np.where(electric, 0, motor) + m1 * command
        v = _motor_speed(c, h, w1, (m0, m1), (s0, s1), limit)
        u, pushed, passed = v0 + v1 * v, (m0 - m1 * v).clip(-limit, limit), s0 + s1 * v

        # A motor that sticks has lost what speed it had to friction.
        lost = lost + np.where(
            v == 0, c.motor * w1**2 / 2, h * c.friction * abs((pushed + passed) * v)
        )
        lost += h * (
            c.motor_drag * v**2 + c.load_drag * u**2 + damping * (v - u) ** 2 + c.load_torque * u
        )
        supplied = supplied + h * pushed * np.where(electric, v, command)
        before, time = w2, time + h
        w1, w2 = np.where(v == 0, 0, 2 * v - w1), 2 * u - w2
        spring = spring + h * c.shaft * (v - u)
        motor = np.where(electric, pushed, 2 * pushed - motor)
        shaft = spring + c.damping * (w1 - w2)
        most_shaft, most_motor = (
            np.maximum(most_shaft, abs(shaft)),
            np.maximum(most_motor, abs(motor)),
        )
        fastest, slowest = np.maximum(fastest, w2), np.minimum(slowest, w2)
        if (passing := (w2 >= mark) & (before < mark) & np.isinf(rise)).any():
            rise = np.where(passing, time - h * (w2 - mark) / (w2 - before), rise)
        if record:
            history.append([time, w1, w2, motor, shaft, supplied, lost])
    found = np.reshape([most_shaft, most_motor, fastest, slowest, rise + 0 * w2], (5, 2, size))
    recorded = np.reshape(history, (-1, len(RECORDED), 2, size))
    return Response(found[0], found[1], found[2], found[3], found[4], recorded)


def _motor_speed(
    c: Chain,
    h: Floats,
    before: Floats,
    motor: tuple[Floats, Floats],
    shaft: tuple[Floats, Floats],
    limit: Floats,
) -> Floats:
    """The v of 2 I1 (v − before) / h + β1 v = M − S − f |M + S| sign v, or 0 if it sticks.

    M is m0 − m1 v within the limit, and S is s0 + s1 v.
    """
    (m0, m1), (s0, s1), inertia = motor, shaft, 2 * c.motor / h
    at_rest = m0.clip(-limit, limit)
    urge = inertia * before + at_rest - s0
    way, v = np.sign(urge) * (abs(urge) > c.friction * abs(at_rest + s0)), before
    for _ in range(2 if c.friction.any() else 1):
        f = c.friction * way * np.sign((m0 - m1 * v).clip(-limit, limit) + s0 + s1 * v)
        known, slope = inertia * before - (1 + f) * s0, inertia + c.motor_drag + (1 + f) * s1
        v = (known + (1 - f) * m0) / (slope + (1 - f) * m1)
        v = (known + (1 - f) * (m0 - m1 * v).clip(-limit, limit)) / slope
    return np.asarray(v * abs(way))
