"""The controls beside every page: the day, its conditions and its settings."""
