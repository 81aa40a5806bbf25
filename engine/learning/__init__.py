"""Predictors of demand, traffic and fuel, trained on a fleet's history.

docs/research/learning.md has the method.

Only `training` and the `*_training` modules need scikit-learn or a kernel. A predictor applies without them.
"""
