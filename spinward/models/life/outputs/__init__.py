"""Stresses and lives as named outputs, with their assumptions and warnings."""

from spinward.models.life.outputs import machine, peak_stresses, rotor, stresses

MODELS = (peak_stresses.MODEL, stresses.MODEL, rotor.MODEL, machine.MODEL)
