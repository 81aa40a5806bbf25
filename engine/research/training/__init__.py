"""Retraining the two shipped networks. It plans days with `solve`, so it sits above the methods."""
