"""The legs table."""

from collections.abc import Collection

from engine.files import cells
from engine.files.columns import Column
from engine.files.grid import Cell
from engine.files.source import File
from engine.files.table import Table
from engine.files.wording import listed, quoted
from engine.problem.legs import GivenLeg, LegTable
from engine.problem.words import DAY_S


def _grade(cell: Cell) -> float:
    percent = isinstance(cell, str) and cell.endswith("%")
    if percent:
        cell = str(cell).removesuffix("%")
    return cells.number(cell, cells.doubtful_mark(cell)) / (100 if percent else 1)


COLUMNS = (
    Column("from", cells.text, "from_id", required=True),
    Column("to", cells.text, "to_id", required=True),
    Column("distance_km", field="distance_m", scale=1_000, most=20_000),
    Column("duration_min", field="duration_s", scale=60, most=7 * DAY_S / 60),
    Column("surface", cells.surface),
    Column("grade", _grade),
    Column("road_class", cells.road_class),
    Column("wind_ms", below_thousand=True),
    Column("wind_from_deg", below_thousand=True),
    Column("temperature_c", below_thousand=True),
)


def read_legs(file: File, ids: Collection[str], notes: list[str]) -> LegTable:
    """The legs between the places with these ids. The table may cover other places too."""
    table = Table(file, COLUMNS, notes)
    legs: dict[tuple[str, str], tuple[int, GivenLeg]] = {}
    unknown: dict[str, None] = {}
    skipped = []
    for row, values in table.records():
        pair = values["from_id"], values["to_id"]
        if strangers := [place for place in pair if place not in ids]:
            unknown.update(dict.fromkeys(strangers))
            skipped.append(row)
        elif pair[0] != pair[1]:
            with table.checking(row):
                leg = GivenLeg(**values)
                first_row, first = legs.setdefault(pair, (row, leg))
                if first != leg:
                    table.complain(row, f"Row {first_row} gives this leg other values. Remove one.", "to_id")
    table.raise_problems()
    if unknown:
        complaint = f"No stop has the id {listed([quoted(place) for place in unknown])}"
        if not legs:
            raise table.error(f"{complaint}, so no leg fits. Use the stops' ids in the from and to columns.")
        table.note(f"{complaint}, so these legs were not used.", skipped)
    if not legs:
        table.note("The table lists no legs, so all are estimated from coordinates.")
    if one_way := [
        row for (origin, destination), (row, _) in legs.items() if (destination, origin) not in legs
    ]:
        table.note("A row holds for its own direction only, and the way back is not listed.", one_way)
    return LegTable.of(leg for _, leg in legs.values())
