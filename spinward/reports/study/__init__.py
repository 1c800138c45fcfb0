"""The report of a study. Each kind of study has a module of its own name here."""
