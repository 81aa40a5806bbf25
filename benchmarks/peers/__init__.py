"""Greenhaul beside PyVRP, VROOM and OR-Tools. docs/research/peers.md describes the method."""
