"""The results of the dynamics, as named outputs with their warnings.

stability
    The model of `stability.*`.
steady
    The model of all that shares one steady solve. It draws on the next three.
resonance
    `critical.*`, `separation.*` and `api684.*`.
vibration
    `vibration.*`, and the forces in the supports.
steady_caveats
    The warnings about those two.
run_up
    The model of `run_up.*` and `run_down.*`.
large_angle
    The model of `large_angle.*`.
"""

from spinward.models.dynamics.outputs import large_angle, run_up, stability, steady

MODELS = (stability.MODEL, steady.MODEL, run_up.MODEL, large_angle.MODEL)
