"""Edits by hand: moving stops, locking routes and fitting orders in, all on the exact evaluator."""
