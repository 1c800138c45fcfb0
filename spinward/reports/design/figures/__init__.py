"""The Plotly figures of one design, each from a diagram in its record."""
