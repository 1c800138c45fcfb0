"""The results of the dynamics, as named outputs."""

from spinward.models.dynamics.outputs import large_angle, run_up, stability, steady

MODELS = (stability.MODEL, steady.MODEL, run_up.MODEL, large_angle.MODEL)
