"""Demand that is not known in advance: drawing it, replaying a route on it, and loading a reserve."""
