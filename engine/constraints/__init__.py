"""The rules that a route must keep, each in a file of its own.

A rule's file has two halves. Its kernel half keeps running totals along a route, so that the search can check
an insertion in constant time; `totals.py` calls those of every rule. Its Python half is a `Rule`, which has
the last word on a driven route and explains itself to the planner; `catalogue.py` lists those.
"""
