"""What the commands on one design print. No module here imports Plotly, which is slow."""
