"""TRANSITIONAL: moved to recording.py."""

from spinward.studies.design.recording import record_design

portrait = record_design  # TRANSITIONAL
