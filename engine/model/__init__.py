"""A day as the kernels read it, and what a litre, a metre and a second cost on it."""
