"""The large neighbourhood search that each worker runs: ruin, recreate and anneal."""
