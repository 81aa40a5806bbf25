"""The legs table, with a row for each leg."""

from engine.files.legs.columns import read_grade
from engine.files.legs.place_finder import PlaceFinder, likely_unit
from engine.files.spreadsheet import cells
from engine.files.spreadsheet.assumed_units import assume_unit
from engine.files.spreadsheet.quoting import listed, quoted
from engine.files.spreadsheet.table import Table
from engine.problem.legs import GivenLeg, LegTable
from engine.problem.words import counted

_ROWS_SAMPLED = 2_000


def read_legs(table: Table, finder: PlaceFinder) -> LegTable:
    """The legs between the day's places. The table may cover other places too. A bad row is left out."""
    _settle_units(table, finder)
    legs: dict[tuple[int, int], tuple[int, GivenLeg]] = {}
    unknown: dict[str, None] = {}
    skipped = []
    for row, values in table.records():
        labels = values["from_id"], values["to_id"]
        origin, destination = map(finder.find, labels)
        if origin is None or destination is None:
            unknown.update({label: None for label in labels if finder.find(label) is None})
            skipped.append(row)
        elif origin != destination:
            with table.checking(row):
                values.update(from_id=finder.ids[origin], to_id=finder.ids[destination])
                leg = GivenLeg(**values)
                first_row, first = legs.setdefault((origin, destination), (row, leg))
                if first != leg:
                    table.complain(row, f"Row {first_row} gives this leg other values. Remove one.", "to_id")
    if not legs:
        table.raise_problems()
    if table.faults:
        table.notes += table.fault_lines()
        table.note(
            f"Left out {counted(len(table.faults), 'bad row')}. A leg that no row gives is estimated from "
            "coordinates."
        )
    if unknown:
        complaint = f"No stop has the id {listed([quoted(place) for place in unknown])}"
        if not legs:
            raise table.question(
                "rows", f"{complaint}, so no leg fits. Use the stops' ids in the from and to columns."
            )
        table.note(f"{complaint}, so these legs were not used.", skipped)
    if not legs:
        table.note("The table lists no legs, so all are estimated from coordinates.")
    if one_way := [row for pair, (row, _) in legs.items() if pair[::-1] not in legs]:
        table.note("A row holds for its own direction only, and the way back is not listed.", one_way)
    return LegTable.of(leg for _, leg in legs.values())


def _settle_units(table: Table, finder: PlaceFinder) -> None:
    for name in table.matches.keys() & {"distance_km", "duration_min"}:
        origins = []
        destinations = []
        values = []
        for row in table.rows[:: 1 + len(table.rows) // _ROWS_SAMPLED]:
            origin, destination = (finder.find(table.cell(row, end)) for end in ("from", "to"))
            if origin is not None and destination is not None:
                origins.append(origin)
                destinations.append(destination)
                values.append(cells.rough_number(table.cell(row, name)) or 0)
        unit = likely_unit(name, values, finder.straight_km(origins, destinations))
        assume_unit(table, name, unit, "no unit is stated, and this one suits the places' coordinates")
    if "wind_ms" in table.matches:
        assume_unit(table, "wind_ms", "ms")
    if (grade := table.matches.get("grade")) and "%" in table.layout.headings[grade.at]:
        table.readers["grade"] = lambda cell: read_grade(cell, percent=True)
