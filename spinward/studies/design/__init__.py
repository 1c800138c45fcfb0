"""One design: its full analysis, its service life, and its derating."""
