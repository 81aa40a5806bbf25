"""A saved table of legs: a list for each column, since a full matrix has millions of rows."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.problem.checks import InputError
from engine.problem.legs import GIVEN_LEG, LEG_NUMBERS, GivenLeg, LegTable, is_unitless, unitless
from engine.problem.settings import ROAD_CLASSES, SURFACES
from engine.store.parts.shapes import (
    AS_IS,
    FLAG,
    NUMBER,
    TEXT,
    WHOLE,
    ListOf,
    Shape,
    below,
    one_of,
    read_keys,
    wrong,
)

ENDS = {"from": "origin", "to": "destination"}
WORDS = {"surface": tuple(SURFACES), "road_class": ROAD_CLASSES}


class Legs:
    """Either `matrix_m`, the metres between all `ids` row by row, or columns for the legs listed.

    `from` and `to` are places in `ids`. Any other column that is the same for every leg is one value, and
    one that says nothing is left out.
    """

    def write(self, value: LegTable) -> dict[str, Any]:
        data: dict[str, Any] = {"ids": list(value._ids)}
        if is_unitless(value):
            data["unitless"] = True
        if value._matrix_m is not None:
            return data | {"matrix_m": _plain("distance_m", value._matrix_m.ravel())}
        rows = value._rows
        data |= {key: rows[field].tolist() for key, field in ENDS.items()}
        for key in (*LEG_NUMBERS, *WORDS):
            column = rows[key]
            if not np.array_equal(column[1:], column[:-1], equal_nan=True):
                data[key] = _plain(key, column)
            elif (first := _plain(key, column[:1])) and first[0] is not None:
                data[key] = first[0]
        return data

    def read(self, data: Any, at: str) -> LegTable:
        is_matrix = isinstance(data, dict) and "matrix_m" in data
        needed = ["matrix_m"] if is_matrix else list(ENDS)
        columns = needed if is_matrix else [*needed, *LEG_NUMBERS, *WORDS]
        keys: dict[str, Shape] = {"ids": ListOf(TEXT), "unitless": FLAG, **dict.fromkeys(columns, AS_IS)}
        given = read_keys(data, at, keys, ["ids", *needed])
        ids = given["ids"]
        if len(set(ids)) < len(ids):
            raise InputError(f"{below(at, 'ids')}: An id is listed twice.")
        for key in needed:
            if not isinstance(given[key], list):
                raise wrong(below(at, key), "a list", given[key])
        if is_matrix:
            table = LegTable.of_distances(ids, _matrix(given["matrix_m"], len(ids), below(at, "matrix_m")))
        else:
            table = LegTable(ids, _rows(given, at))
        return unitless(table) if given.get("unitless") else table


def same_legs(table: LegTable | None, other: LegTable | None) -> bool:
    """Whether two tables would be saved alike."""
    if table is None or other is None:
        return table is other
    return Legs().write(table) == Legs().write(other)


def _plain(key: str, column: NDArray[Any]) -> list[Any]:
    if key in WORDS:
        return [None if at < 0 else WORDS[key][at] for at in column.tolist()]
    return [None if each != each else int(each) if each.is_integer() else each for each in column.tolist()]


def _matrix(values: list[Any], places: int, at: str) -> NDArray[np.float64]:
    _check_length(values, places**2, at)
    for nth, value in enumerate(values):
        # A benchmark file's distances are in its own units, so the limit on a listed leg does not hold.
        if not NUMBER.fits(value) or value < 0:
            raise wrong(f"{at}[{nth}]", "a distance", value)
    return np.array(values, dtype=np.float64).reshape(places, places)


def _rows(given: dict[str, Any], at: str) -> NDArray[np.void]:
    rows = np.empty(len(given["from"]), dtype=GIVEN_LEG)
    places = len(given["ids"])
    for key, field in ENDS.items():
        _check_length(given[key], len(rows), below(at, key))
        for nth, place in enumerate(given[key]):
            if not WHOLE.fits(place) or place >= places:
                raise wrong(f"{below(at, key)}[{nth}]", f"a place in ids, from 0 to {places - 1}", place)
        rows[field] = given[key]
    for key in (*LEG_NUMBERS, *WORDS):
        column = given.get(key)
        where = below(at, key)
        if isinstance(column, list):
            _check_length(column, len(rows), where)
        values = column if isinstance(column, list) else [column]
        rows[key] = _words(key, values, where) if key in WORDS else _numbers(key, values, where)
    return rows


def _check_length(column: list[Any], legs: int, at: str) -> None:
    if len(column) != legs:
        raise InputError(f"{at}: This has {len(column):,} values for {legs:,} legs.")


def _words(key: str, values: list[Any], at: str) -> list[int]:
    choice = one_of(WORDS[key])
    words = WORDS[key]
    return [
        -1 if value is None else words.index(choice.read(value, f"{at}[{nth}]"))
        for nth, value in enumerate(values)
    ]


def _numbers(key: str, values: list[Any], at: str) -> NDArray[np.float64]:
    for nth, value in enumerate(values):
        if value is not None and not NUMBER.fits(value):
            raise wrong(f"{at}[{nth}]", "a number or null", value)
    column = np.array(values, dtype=np.float64)
    # A leg's own checks are ranges, so they hold for all if they hold at both ends.
    for nth in () if np.isnan(column).all() else (int(np.nanargmin(column)), int(np.nanargmax(column))):
        try:
            GivenLeg(from_id="", to_id="", **{key: values[nth]})
        except InputError as error:
            raise InputError(f"{at}[{nth}]: {error}") from None
    return column
