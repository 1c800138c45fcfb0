"""One design: the record of it that a results folder holds, its service life, and its derating."""
