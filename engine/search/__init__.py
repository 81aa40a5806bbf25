"""The search: a pack of grey wolves that ruin and recreate whole plans.

docs/research/search.md describes it.
"""
