"""Measures Greenhaul against its targets. docs/benchmarks.md gives the method and the figures."""
