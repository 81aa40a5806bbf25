"""Planners' stops, fleet and legs tables, as they come. engine/files/review.py is the way in."""
