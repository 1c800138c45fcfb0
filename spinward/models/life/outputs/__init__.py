"""Stresses and lives as named outputs, with their assumptions and warnings."""

from spinward.models.life.outputs import machine, rotor, stresses

MODELS = (stresses.MODEL, rotor.MODEL, machine.MODEL)
