"""Distances and times between places, as a list or as matrices. `columns.py` lists the columns."""
