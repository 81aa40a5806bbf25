"""A whole scenario in one file. docs/reference/saved-scenarios.md describes the format."""

from engine.store.scenarios.reading import read_saved
from engine.store.scenarios.saved import Saved
from engine.store.scenarios.writing import save

__all__ = ["Saved", "read_saved", "save"]
