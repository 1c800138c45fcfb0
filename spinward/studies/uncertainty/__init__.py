"""Uncertain inputs: their distributions, random samples, and rare events."""
