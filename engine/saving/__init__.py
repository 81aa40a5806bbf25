"""A whole scenario in one file. docs/saved-scenarios.md describes the format."""

from engine.saving.reading import read_saved
from engine.saving.saved import Saved
from engine.saving.writing import save

__all__ = ["Saved", "read_saved", "save"]
