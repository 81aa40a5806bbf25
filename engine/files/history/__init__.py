"""A fleet's own history: orders, trips and fuel. docs/reference/learning.md describes the columns.

`columns.py` lists the columns and their headings.
"""

from engine.files.history.columns import KINDS, NAMES
from engine.files.history.kinds import outline

__all__ = ["KINDS", "NAMES", "outline"]
