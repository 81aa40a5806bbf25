"""The legs table, with a row for each leg."""

from engine.files.legs.ends import Ends, likely_unit
from engine.files.orders.guesses import assume_unit
from engine.files.spreadsheet import cells, units
from engine.files.spreadsheet.columns import Column
from engine.files.spreadsheet.grid import Cell
from engine.files.spreadsheet.quoting import counted, listed, quoted
from engine.files.spreadsheet.table import Table
from engine.problem.legs import GivenLeg, LegTable
from engine.problem.words import DAY_S

_ROWS_SAMPLED = 2_000


def _grade(cell: Cell, *, percent: bool = False) -> float:
    if isinstance(cell, str) and cell.endswith("%"):
        cell = cell.removesuffix("%")
        percent = True
    return cells.number(cell, cells.doubtful_mark(cell)) / (100 if percent else 1)


_OF_AN_END = "id name stop customer order"
COLUMNS = (
    Column(
        "from",
        cells.text,
        "from_id",
        required=True,
        label="From",
        phrases="from id,origin id,from,origin",
        context=_OF_AN_END,
    ),
    Column(
        "to",
        cells.text,
        "to_id",
        required=True,
        label="To",
        phrases="to id,towards id,to,towards",
        context=_OF_AN_END,
    ),
    Column(
        "distance_km",
        field="distance_m",
        scale=1_000,
        most=20_000,
        label="Distance",
        units=units.KM,
        phrases="distance",
        context="travel total",
        fits=units.are_amounts(units.KM),
    ),
    Column(
        "duration_min",
        field="duration_s",
        scale=60,
        most=7 * DAY_S / 60,
        label="Driving time",
        units=units.MINUTES,
        phrases="duration,time",
        context="travel total time",
        fits=units.are_amounts(units.MINUTES),
    ),
    Column("surface", cells.surface, label="Surface", phrases="surface", context="travel type"),
    Column("grade", _grade, label="Grade", phrases="slope", context="travel"),
    Column("road_class", cells.road_class, label="Road class", also=("road_type",)),
    Column(
        "wind_ms",
        below_thousand=True,
        label="Wind speed",
        units=units.METRES_A_SECOND,
        phrases="wind speed,wind",
    ),
    Column(
        "wind_from_deg",
        below_thousand=True,
        label="Wind from",
        also=("wind_direction",),
        phrases="wind from",
        context="degrees",
    ),
    Column("temperature_c", below_thousand=True, label="Temperature", units={"c": 1}, phrases="temperature"),
)


def read_legs(table: Table, ends: Ends) -> LegTable:
    """The legs between the day's places. The table may cover other places too. A bad row is left out."""
    _settle_units(table, ends)
    legs: dict[tuple[int, int], tuple[int, GivenLeg]] = {}
    unknown: dict[str, None] = {}
    skipped = []
    for row, values in table.records():
        labels = values["from_id"], values["to_id"]
        origin, destination = map(ends.find, labels)
        if origin is None or destination is None:
            unknown.update({label: None for label in labels if ends.find(label) is None})
            skipped.append(row)
        elif origin != destination:
            with table.checking(row):
                values.update(from_id=ends.ids[origin], to_id=ends.ids[destination])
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


def _settle_units(table: Table, ends: Ends) -> None:
    for name in table.matches.keys() & {"distance_km", "duration_min"}:
        origins = []
        destinations = []
        values = []
        for row in table.rows[:: 1 + len(table.rows) // _ROWS_SAMPLED]:
            origin, destination = (ends.find(table.cell(row, end)) for end in ("from", "to"))
            if origin is not None and destination is not None:
                origins.append(origin)
                destinations.append(destination)
                values.append(cells.rough_number(table.cell(row, name)) or 0)
        unit = likely_unit(name, values, ends.straight_km(origins, destinations))
        assume_unit(table, name, unit, "no unit is stated, and this one suits the places' coordinates")
    if "wind_ms" in table.matches:
        assume_unit(table, "wind_ms", "ms")
    if (grade := table.matches.get("grade")) and "%" in table.layout.headings[grade.at]:
        table.readers["grade"] = lambda cell: _grade(cell, percent=True)
