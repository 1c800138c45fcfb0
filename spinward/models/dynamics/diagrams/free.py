"""TRANSITIONAL: the old names of what moved to campbell, mode_shapes and stiffness_map."""

from spinward.models.dynamics.diagrams import campbell as _campbell
from spinward.models.dynamics.diagrams import mode_shapes, stiffness_map

criticals = _campbell.list_critical_speeds  # TRANSITIONAL
survey = _campbell.survey_speeds  # TRANSITIONAL
campbell = _campbell.campbell_diagram  # TRANSITIONAL
campbell_lines = _campbell.campbell_lines  # TRANSITIONAL
lowest = mode_shapes.list_modes  # TRANSITIONAL
stiffness_maps = stiffness_map.stiffness_maps  # TRANSITIONAL
