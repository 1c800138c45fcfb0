"""The study file, uncertainty, each kind of study, parallel runs and the results folder."""
