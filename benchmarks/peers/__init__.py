"""Greenhaul beside PyVRP, VROOM and OR-Tools. docs/peers.md describes the method."""
