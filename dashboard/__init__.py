"""The web dashboard. `python -m dashboard` opens it."""
