"""Stress tables for studies: `sample_points` chooses shapes, and `sampling` solves them."""
