"""Ids that no other row has."""

from collections.abc import Collection


def unused_id(wanted: str, taken: Collection[str]) -> str:
    """`007`, or else `007 (2)`, `007 (3)` and so on."""
    number = 1
    free = wanted
    while free in taken:
        number += 1
        free = f"{wanted} ({number})"
    return free
