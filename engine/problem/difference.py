"""What differs between two days.

The comparison walks the fields of the data classes, so a new field of a day, a rule or a stop counts by
itself. Code that asks about a difference lists what it can ignore, and so treats the unknown as a change.
"""

from collections.abc import Iterator
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from engine.problem.day import Day
from engine.problem.scenario import PARTS


class Change(NamedTuple):
    """`part` is a field of Day, and `field` is a field of that part or of its rows.

    `field` is empty for a change to the part as a whole, such as another number of rows.
    """

    part: str
    field: str = ""


PLACES = ("depots", "stops", "set_aside")
HEIGHTS = (Change("depots", "elevation_m"), Change("stops", "elevation_m"))
# These are only shown. A vehicle type's name is not among them, since routes and locks refer to it.
# Fields that are declared with `compare=False`, such as a day's notes, never count as a change at all.
LABELS = (Change("volume_unit"), Change("depots", "name"), Change("stops", "name"))
# These are copies of what other parts of the day say, and are brought up to date at other moments.
_COPIES = (Change("roads", "prices"), Change("roads", "surface_factors"), Change("locks", "vehicle_type"))
# These change what routes cost, but not which routes are possible or how long they are.
COSTS_ONLY = (
    "conditions",
    "prices",
    "surface_factors",
    Change("fleet", "fixed_cost"),
    Change("fleet", "fuel_correction"),
)


@dataclass(frozen=True, kw_only=True)
class Difference:
    """The changes from one day to another, each once. It is true if there are any.

    `only` and `without` take single changes, or the name of a part for all the changes in it.
    """

    then: Day
    now: Day
    changes: tuple[Change, ...]

    @staticmethod
    def between(then: Day, now: Day) -> "Difference":
        changes = (
            Change(part, field)
            for part in _compared_fields(then)
            for field in _changed_fields(getattr(then, part), getattr(now, part))
        )
        return Difference(then=then, now=now, changes=tuple(dict.fromkeys(changes)))

    def __bool__(self) -> bool:
        return bool(self.changes)

    @property
    def parts(self) -> list[str]:
        """The fields of Day that hold a change."""
        return list(dict.fromkeys(change.part for change in self.changes))

    def only(self, *chosen: Change | str) -> "Difference":
        kept = (change for change in self.changes if change in chosen or change.part in chosen)
        return replace(self, changes=tuple(kept))

    def without(self, *ignored: Change | str) -> "Difference":
        left_out = self.only(*ignored).changes
        return replace(self, changes=tuple(change for change in self.changes if change not in left_out))


def staleness(planned_for: Day, now: Day) -> Difference:
    """The changes that make routes stale, if they were planned for one day and are shown for another."""
    difference = Difference.between(planned_for, now).without(*LABELS, *_COPIES)
    if difference.only("fleet"):
        # Locks follow their routes to the new fleet's vehicles, which is no change of their own.
        return difference.without("locks")
    return difference


def other_places(planned_for: Day, now: Day) -> Difference:
    """The staleness in the depots and the orders, apart from heights, which belong with the legs."""
    return staleness(planned_for, now).only(*PLACES).without(*HEIGHTS)


def beyond_scenarios(day: Day, other: Day) -> Difference:
    """The changes that no scenario could make."""
    return Difference.between(day, other).without(*PARTS)


def _compared_fields(record: Any) -> list[str]:
    return [field.name for field in fields(record) if field.compare]


def _changed_fields(then: Any, now: Any) -> Iterator[str]:
    """The fields that differ in a part or in any of its rows, with an empty name for the whole."""
    if _same(then, now):
        return
    if isinstance(then, tuple) and isinstance(now, tuple) and len(then) == len(now):
        for old_row, new_row in zip(then, now, strict=True):
            yield from _changed_fields(old_row, new_row)
    elif is_dataclass(then) and type(then) is type(now):
        for name in _compared_fields(then):
            if not _same(getattr(then, name), getattr(now, name)):
                yield "" if name.startswith("_") else name
    else:
        yield ""


def _same(then: object, now: object) -> bool:
    """Arrays are the same only if they are one object, since a table of legs can have millions of rows."""
    if then is now:
        return True
    if isinstance(then, np.ndarray) or isinstance(now, np.ndarray):
        return False
    return then == now
