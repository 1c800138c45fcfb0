"""Field balancing: the correction mass that follows from trial runs."""
