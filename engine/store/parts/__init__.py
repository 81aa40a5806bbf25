"""The parts of a saved scenario that need no pricing: its wrapping, its day and its routes.

engine.store.scenarios builds the rest on these. docs/reference/saved-scenarios.md describes the format.
"""
