"""Bucket stress and life: nominal stress, the notch, creep-fatigue damage and fatigue."""
