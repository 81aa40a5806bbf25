"""The search: a population of plans, each improved by ruin and recreate. `run.py` has the main loop.

docs/research/search.md describes it.
"""
