"""The results of the dynamics, as named outputs with their warnings.

stability
    The model of `stability.*`.
bearable_damping
    Those of its outputs that say how much rotating damping the machine bears.
steady
    The model of all that shares one steady solve. It draws on the next three.
resonance
    `critical.*`, `separation.*` and `api684.*`.
vibration
    `vibration.*`, and the forces in the supports.
steady_caveats
    The warnings about those two.
orders
    The model of `vibration.*` at orders other than 1, such as `vibration.displacement_2x`.
run_up
    The model of `run_up.*` and `run_down.*`.
large_angle
    The model of `large_angle.*`.
"""

from spinward.models.dynamics.outputs import large_angle, orders, run_up, stability, steady

MODELS = (stability.MODEL, steady.MODEL, orders.MODEL, run_up.MODEL, large_angle.MODEL)
