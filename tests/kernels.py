"""Compiles the search's kernels into their cache, so that the tests' processes need not each do so."""

from engine import solve
from engine.search.warm_up import tiny_day

if __name__ == "__main__":
    for method in ("gwo-mlp", "pso", "exact"):
        solve(tiny_day(), method=method, iterations=1)
