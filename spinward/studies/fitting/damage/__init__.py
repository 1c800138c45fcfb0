"""Continuum damage: its law fitted to tests, and damage from measured indicators."""
