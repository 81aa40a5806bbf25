"""Studies: the paper's experiments on small generated days."""
