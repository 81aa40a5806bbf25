"""The paper's other methods and its experiments. Their scope is frozen: they refuse newer features."""
