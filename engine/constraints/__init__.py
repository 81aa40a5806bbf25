"""The rules that a route must keep, each in a file of its own.

A rule's file has two halves. Its kernel half keeps running totals along a route, so that the search can check
an insertion in constant time. `totals.py` puts those halves together. Only the checks on weight and time are
called by the search itself, which prices them in the same breath. A rule's Python half is a `Rule`, which has
the last word on a driven route and explains itself to the planner. `catalogue.py` lists those.
"""
