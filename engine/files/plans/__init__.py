"""Routes that are read back or given by a planner, and the JSON of a plan."""
