"""Which depot each row of a fleet table belongs to."""

import re
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from engine.files.common.coordinates import distances_km
from engine.files.common.ids import unused_id
from engine.files.common.place_words import names_depot
from engine.files.spreadsheet import cells
from engine.files.spreadsheet.column_spec import Column
from engine.files.spreadsheet.grid import Cell
from engine.files.spreadsheet.matching import Match
from engine.files.spreadsheet.quoting import folded, key, listed, nearest, quoted
from engine.files.spreadsheet.table import Table, Values
from engine.problem.checks import InputError
from engine.problem.stops import Stop

_ANY = ("any", "all", "both", "either")
_AT_THE_DEPOT_KM = 1.0


def _label(cell: Cell) -> str:
    """This is not `cells.text` itself, because a table then reads `n/a` as a name and not as a blank."""
    return cells.text(cell)


COLUMN = Column(
    "depot",
    _label,
    label="Home depot",
    lenient=True,
    pattern="(home|start|base)?(depot|warehouse|hub|dc|base)(id|name|code|no)?|home|basedat|start(location|at)"
    "|deposito|almacen|armazem|entrepot|lager|standort|magazijn|magazzino",
)


def starts_of(records: Mapping[int, Values]) -> dict[Stop, str]:
    """The places where the table says that vehicles start, each with words for where it is from."""
    found: dict[tuple[float, float], tuple[Stop, str]] = {}
    for row, values in records.items():
        position = _position(values)
        if position and position not in found and abs(position[0]) <= 90 and abs(position[1]) <= 180:
            free = unused_id(values.get("depot", "depot"), [place.id for place, _ in found.values()])
            source = f"the start of {quoted(values.get('name', f'row {row}'))}"
            found[position] = Stop(id=free, lat=position[0], lon=position[1]), source
    return dict(found.values())


def _find_by_values(table: Table, records: Mapping[int, Values], depots: Sequence[Stop]) -> None:
    """Under any heading, such as "Branch", a column that names nothing but depots gives the vehicles' own."""
    if "depot" in table.matches or "depot" in table.declined:
        return
    for at in table.unused():
        labels = [cells.text(cell) for cell in table.sample(at)]
        if labels and all(not label.isdigit() and _called(label, depots) for label in labels):
            table.matches["depot"] = Match(at, guess="the values are the depots")
            for row, cell in table.filled("depot").items():
                records.get(row, {})["depot"] = cells.text(cell)
            return


def at_one_depot(table: Table, records: dict[int, Values], depot: Stop, unchosen: Collection[Stop]) -> None:
    """Leave out the vehicles of depots that the user did not choose. All others start from this one."""
    labels = {row: values.pop("depot") for row, values in records.items() if "depot" in values}
    others = {
        row: label for row, label in labels.items() if not _called(label, [depot]) and not names_depot(label)
    }
    if gone := without_unchosen(table, records, others, unchosen):
        others = {row: label for row, label in others.items() if row not in gone}
    if others:
        names = listed([quoted(label) for label in dict.fromkeys(others.values())])
        table.doubt(
            f"The day's only depot is {quoted(depot.label)}, so the vehicles of {names} start from it. For "
            "another depot, add its row to the stops."
        )
    elif len({position for values in records.values() if (position := _position(values))}) > 1:
        table.note("The day has one depot, so all vehicles start from it.", field="depot_lat")


def without_unchosen(
    table: Table, records: dict[int, Values], labels: Mapping[int, str], unchosen: Collection[Stop]
) -> list[int]:
    """Drop the rows that are labelled with one of these depots, unless that would leave none."""
    gone = [row for row, label in labels.items() if _called(label, unchosen)]
    if len(gone) == len(records):
        return []
    table.skip(gone, "Left out, because another depot was chosen.")
    for row in gone:
        del records[row]
    return gone


def at_several(
    table: Table, records: dict[int, Values], depots: Sequence[Stop], unchosen: Collection[Stop]
) -> None:
    """Put a depot's id in place of each row's word or position for it."""
    _find_by_values(table, records, depots)
    labels = {
        row: v["depot"] for row, v in records.items() if "depot" in v and not _called(v["depot"], depots)
    }
    without_unchosen(table, records, labels, unchosen)
    for row, values in records.items():
        with table.checking(row):
            position = _position(values)
            label = values.get("depot", "")
            if position and len(_called(label, depots)) != 1:
                values["depot"] = _nearest_to(table, row, position, depots)
            elif key(label) in _ANY and not _called(label, depots):
                del values["depot"]
            elif label:
                values["depot"] = _only(label, depots)


def _position(values: Values) -> tuple[float, float] | None:
    return (values["depot_lat"], values["depot_lon"]) if {"depot_lat", "depot_lon"} <= values.keys() else None


def _called(label: str, depots: Collection[Stop]) -> list[Stop]:
    """By id, else by id or name in any spelling, else without a word such as "depot"."""
    if exact := [depot for depot in depots if depot.id == label]:
        return exact
    for same in (key, _core):
        if found := [depot for depot in depots if same(label) in {same(depot.id), same(depot.name)} - {""}]:
            return found
    return []


def _core(label: str) -> str:
    """The label without a word for a depot or leading zeros, so that `Depot 01` equals `1`."""
    words = re.findall(r"[^\W_]+", folded(label))
    return "".join(word.lstrip("0") or "0" for word in words if word.isdigit() or not names_depot(word))


def _only(label: str, depots: Sequence[Stop]) -> str:
    found = _called(label, depots)
    if len(found) == 1:
        return found[0].id
    known = listed([quoted(d.id) + (f" ({d.name})" if d.name else "") for d in found or depots], 12)
    if found:
        raise InputError(f"{quoted(label)} could be {known}. Give the depot's id.", field="depot")
    by_core = {_core(each) or each: each for depot in depots for each in (depot.id, depot.name) if each}
    meant = nearest(_core(label) or label, by_core)
    hint = f"Did you mean {quoted(by_core[meant])}? " if meant else ""
    raise InputError(f"There is no depot {quoted(label)}. {hint}The depots are {known}.", field="depot")


def _nearest_to(table: Table, row: int, position: tuple[float, float], depots: Sequence[Stop]) -> str:
    away_km = distances_km(np.array([(depot.lat, depot.lon) for depot in depots], float), np.array(position))
    depot = depots[int(away_km.argmin())]
    km = float(away_km.min())
    if km > _AT_THE_DEPOT_KM:
        remark = f"No depot is here, so the vehicle starts from {quoted(depot.label)}, {km:,.0f} km away."
        table.note(remark, [row], "depot_lat")
    return depot.id
