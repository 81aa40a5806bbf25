"""Comparisons of one plan with others: the shortest-distance baseline, and other circumstances."""
