"""The paper's experiments. Each lists its runs, and turns their results into figures."""
