"""A fleet's own history: orders, trips and fuel. docs/reference/learning.md describes the columns."""

from engine.files.history.headings import KINDS, NAMES
from engine.files.history.kinds import outline

__all__ = ["KINDS", "NAMES", "outline"]
