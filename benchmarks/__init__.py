"""Measures Greenhaul against its targets. docs/research/benchmarks.md gives the method and the figures."""
