"""Learn: predictors from a fleet's history."""
