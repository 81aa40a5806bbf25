"""The large neighbourhood search that each worker runs. `annealing.py` has its main loop.

A step ruins a few routes, recreates them, and is accepted or undone. Routes are judged at two levels: a bound
from the arcs, which follows each insertion, and an estimate of the best timetable, which only steps that
survive the bound pay for.
"""
