"""Benchmarks. This file keeps a library that installs its own `benchmarks` from hiding them."""
