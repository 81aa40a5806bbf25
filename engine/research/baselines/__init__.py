"""The methods that the paper compares its hybrid with: PSO, the textbook GWO, and an MLP alone."""
