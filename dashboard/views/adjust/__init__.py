"""Adjust: moving stops, locking routes and changing orders by hand."""
