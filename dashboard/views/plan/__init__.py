"""The plan: headline figures, map, breakdowns and routes."""
