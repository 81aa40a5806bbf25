"""What a user's table says about the drives between places."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from engine.problem.declarations import Number, check_fields, declared
from engine.problem.setting_units import METRES, MINUTES
from engine.problem.settings import (
    ROAD_CLASS,
    ROAD_CLASSES,
    SURFACE,
    SURFACES,
    TEMPERATURE,
    WIND_DIRECTION,
    WIND_SPEED,
)
from engine.problem.words import DAY_S

# One direction of one pair. NaN, or -1 for the two indexes into SURFACES and ROAD_CLASSES, is "not given".
GIVEN_LEG = np.dtype(
    [
        ("origin", "i4"),
        ("destination", "i4"),
        ("distance_m", "f8"),
        ("duration_s", "f8"),
        ("grade", "f8"),
        ("wind_ms", "f8"),
        ("wind_from_deg", "f8"),
        ("temperature_c", "f8"),
        ("surface", "i4"),
        ("road_class", "i4"),
    ]
)


@dataclass(frozen=True, kw_only=True, slots=True)
class GivenLeg:
    """What is known of the drive from one place to another, in that direction. None is "not given"."""

    from_id: str
    to_id: str
    distance_m: Annotated[float | None, Number("A leg's distance", 0, 2e7, METRES)] = None
    duration_s: Annotated[float | None, Number("A leg's duration", 0, 7 * DAY_S, MINUTES)] = None
    grade: Annotated[float | None, Number("A leg's grade (0.04 is a 4 % climb)", -0.4, 0.4)] = None
    wind_ms: Annotated[float | None, WIND_SPEED] = None
    wind_from_deg: Annotated[float | None, WIND_DIRECTION] = None
    temperature_c: Annotated[float | None, TEMPERATURE] = None
    surface: Annotated[str | None, SURFACE] = None
    road_class: Annotated[str | None, ROAD_CLASS] = None

    def __post_init__(self) -> None:
        check_fields(self)


# The fields of a given leg that hold numbers.
LEG_NUMBERS = tuple(name for name, field in declared(GivenLeg).items() if isinstance(field.kind, Number))


@dataclass(frozen=True, eq=False)
class LegTable:
    """Given legs, as arrays because a full matrix has millions. Build one with `of` or `of_distances`."""

    _ids: tuple[str, ...]
    _listed: NDArray[np.void]
    _matrix_m: NDArray[np.float64] | None = None  # in place of rows, which take eight times the memory
    _unitless: bool = False

    @staticmethod
    def of(legs: Iterable[GivenLeg]) -> "LegTable":
        """A table of these legs. Of two for the same pair, the later holds."""
        ids: dict[str, int] = {}
        surfaces = list(SURFACES)
        rows = [
            (
                ids.setdefault(leg.from_id, len(ids)),
                ids.setdefault(leg.to_id, len(ids)),
                *(np.nan if getattr(leg, name) is None else getattr(leg, name) for name in LEG_NUMBERS),
                -1 if leg.surface is None else surfaces.index(leg.surface),
                -1 if leg.road_class is None else ROAD_CLASSES.index(leg.road_class),
            )
            for leg in legs
        ]
        return LegTable(tuple(ids), np.array(rows, dtype=GIVEN_LEG))

    @staticmethod
    def of_distances(ids: Iterable[str], distances_m: NDArray[np.float64]) -> "LegTable":
        """One flat stretch of highway for every pair, from a square matrix in the order of `ids`."""
        matrix_m = np.array(distances_m, dtype=np.float64, order="C")
        return LegTable(tuple(ids), np.empty(0, dtype=GIVEN_LEG), matrix_m)

    def __len__(self) -> int:
        return len(self._listed) if self._matrix_m is None else self._matrix_m.size

    @property
    def _rows(self) -> NDArray[np.void]:
        if self._matrix_m is None:
            return self._listed
        rows = np.empty(len(self), dtype=GIVEN_LEG)
        rows["origin"], rows["destination"] = np.divmod(np.arange(len(self)), len(self._ids))
        for name in LEG_NUMBERS:
            rows[name] = np.nan
        rows["distance_m"] = self._matrix_m.ravel()
        rows["grade"] = 0.0
        rows["surface"] = -1
        rows["road_class"] = ROAD_CLASSES.index("highway")
        return rows


def unitless(table: LegTable) -> LegTable:
    """The table, marked as holding a benchmark file's bare numbers and not metres."""
    return replace(table, _unitless=True)


def is_unitless(table: LegTable | None) -> bool:
    """Whether `unitless` marked the table."""
    return table is not None and table._unitless


def matrix_between(table: LegTable | None, ids: Iterable[str]) -> NDArray[np.float64] | None:
    """The metres between these places, if the table is a matrix that has them all. Do not write to it."""
    if table is None or table._matrix_m is None:
        return None
    if (ids := tuple(ids)) == table._ids:
        return table._matrix_m
    position = {place: at for at, place in enumerate(table._ids)}
    if not position.keys() >= set(ids):
        return None
    order = [position[place] for place in ids]
    return table._matrix_m[np.ix_(order, order)]


def rows_between(table: LegTable | None, ids: Iterable[str]) -> NDArray[np.void]:
    """The table's rows between these places, with origin and destination as positions in `ids`."""
    if table is None or len(table) == 0:
        return np.empty(0, dtype=GIVEN_LEG)
    position = {place: at for at, place in enumerate(ids)}
    moved = np.array([position.get(place, -1) for place in table._ids], dtype=np.int32)
    rows = table._rows.copy()
    rows["origin"] = moved[rows["origin"]]
    rows["destination"] = moved[rows["destination"]]
    kept: NDArray[np.void] = rows[(rows["origin"] >= 0) & (rows["destination"] >= 0)]
    return kept
