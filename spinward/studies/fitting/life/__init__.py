"""Life distributions and S-N curves, fitted to tests with run-outs."""
