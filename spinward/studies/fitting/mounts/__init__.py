"""A mount's stiffness and damping, fitted to a shaker test."""
