"""Where legs come from. Every source yields the same segments, which `engine.costing` prices."""
