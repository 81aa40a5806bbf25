"""The stops table."""

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from engine.files import cells
from engine.files.grid import Cell, Row
from engine.files.source import File
from engine.files.table import Table, Values
from engine.files.tables import depot, roles, units
from engine.files.tables.choices import Choices, Position
from engine.files.tables.clutter import skip_clutter
from engine.files.tables.guesses import settle_columns, warn_of_unused
from engine.files.tables.headings import unit_named
from engine.files.tables.layout import Search
from engine.files.tables.located import check_coordinates, check_place, locate, sound_positions
from engine.files.tables.positions import GIVEN_DEPOT, check_positions
from engine.files.tables.repeats import unused_id, without_repeats
from engine.files.tables.stop_columns import COLUMNS
from engine.files.tables.windows import Calendar
from engine.files.wording import letter, quoted
from engine.problem.checks import InputError
from engine.problem.day import MAX_STOPS, Day
from engine.problem.plan import Unassigned
from engine.problem.stops import Stop
from engine.problem.words import DAY_S

# Other dates and an order's several lines make a table longer than its day.
MAX_ROWS = 10 * MAX_STOPS
_TOO_MANY = f"There are more stops than the limit of {MAX_STOPS:,}. Split the day by area or by depot."
_AS_READ = ("name", "lat", "lon", "elevation_m", "delivery_kg", "pickup_kg", "service_s")
_LONG_SERVICE_S = 4 * 3_600

_Extras = tuple[tuple[str, str | float], ...]


class StopsReader:
    """Reads a day's places. What it has found so far stays to be seen when `read` raises a Question."""

    def __init__(self, file: File, choices: Choices) -> None:
        self.table = Table(file, COLUMNS, [], choices, Search("stops", MAX_ROWS, _TOO_MANY))
        self.stops: dict[int, Stop] = {}
        self.depot: Stop | None = None
        self.dates: dict[dt.date, int] = {}
        self.date: dt.date | None = None
        self._records: dict[int, Values] = {}
        self._depot_rows: list[int] = []
        self._taken: set[str] = set()
        self._salvage: Callable[[Row, str], Stop]
        settle_columns(self.table)

    def read_rows(self) -> None:
        """Fill `stops`, and `depot` if a row is one."""
        table = self.table
        table.check_choices()
        check_coordinates(table)
        skip_clutter(table)
        marked = roles.roles_of(table)
        rows = depot.depot_rows(table, [row for row, role in marked.items() if role == "depot"])
        calendar = Calendar(table, rows)
        self.dates, self.date = calendar.found, calendar.date
        calendar.keep_one_day()
        self.date = calendar.date
        kept = {row.number: row for row in table.rows}
        rows = [row for row in rows if row in kept]
        self._taken = {cells.text(cell) for cell in table.filled("id").values()}
        if len(kept) - len(table.filled("id")) + len(self._taken) - len(rows) > MAX_STOPS:
            raise InputError(f"{table.layout.name}: {_TOO_MANY}")

        self._records = {row: dict(values) for row, values in table.records()}
        _count_merged_once(table, self._records)
        given = None if rows else depot.given_position(table)
        locate(table, self._records, given)
        others = sound_positions(self._records, given)
        extras = partial(_extras, _extra_headings(table, marked))
        for row, values in self._records.items():
            with table.checking(row):
                _weigh(table, values, pickup=marked.get(row) == "pickup")
                start, end = calendar.window(row, values)
                wanted = values.get("id") or unused_id("depot" if row in rows else f"row {row}", self._taken)
                self.stops[row] = _stop(
                    table,
                    values,
                    others,
                    id=wanted,
                    window_start_s=start,
                    window_end_s=end,
                    extras=extras(kept[row]),
                )
        calendar.note_windows()
        self._salvage = partial(_salvaged, table, calendar, marked, extras)
        self._depot_rows = rows
        if rows and not table.faults.keys() & set(rows):
            depots = {row: self.stops.pop(row) for row in rows}
            self._depot_rows = [depot.only_row(table, rows, self._records)]
            self.depot = depots[rows[0]]

    def day(self, starts: Mapping[Position, str]) -> Day:
        """The day of these places. `starts` are positions that may be the depot, if nothing else is."""
        table = self.table
        table.raise_problems(self._depot_rows)
        self._require_stops()
        depot_row = self._depot_rows[0] if self._depot_rows else GIVEN_DEPOT
        try:
            self.depot = home = self._home(starts)
        except InputError:
            self._drop_misplaced({})  # So that the map on which the user looks for the depot is right.
            raise
        self._drop_misplaced({depot_row: home})
        table.raise_problems(self._depot_rows)
        self._taken |= {home.id, *(stop.id for stop in self.stops.values())}
        self.stops = without_repeats(table, self.stops, self._taken, home.id)
        self._require_stops()
        if len(self.stops) > MAX_STOPS:
            raise InputError(f"{table.layout.name}: {_TOO_MANY}")
        _note_amounts(table, self._records, depot_row)
        _note_times(table, self.stops, home)
        warn_of_unused(table)
        return Day(depots=(home,), stops=tuple(self.stops.values()), set_aside=self._set_aside(home))

    def _home(self, starts: Mapping[Position, str]) -> Stop:
        table, position = self.table, depot.given_position(self.table)
        if self.depot is not None:
            if position is not None:
                table.note("This is the depot, so the position given for one was not used.", self._depot_rows)
            return self.depot
        own = {
            (values["depot_lat"], values["depot_lon"]): f"column {table.title(table.matches['depot_lat'].at)}"
            for values in self._records.values()
            if {"depot_lat", "depot_lon"} <= values.keys()
        }
        if len(own) > 1:
            table.note(
                "Every load starts from the one depot: trips between other places are not planned.",
                field="depot_lat",
            )
        lat, lon = position or depot.only_start(table, own or starts)
        try:
            return _stop(
                table,
                {"lat": lat, "lon": lon},
                sound_positions(self._records, None),
                id=unused_id("depot", self._taken),
            )
        except InputError as error:
            raise table.question("depot", f"The depot's position: {error}") from None

    def _drop_misplaced(self, home: dict[int, Stop]) -> None:
        check_positions(self.table, self.stops | home, "lat" if "lat" in self.table.matches else "position")
        self.stops = {row: stop for row, stop in self.stops.items() if row not in self.table.faults}

    def _require_stops(self) -> None:
        if not self.stops:
            self.table.raise_problems()
            raise self.table.question(
                "rows", "There are no stops. Add a row for each customer below the headings."
            )

    def _set_aside(self, home: Stop) -> tuple[Unassigned, ...]:
        table, found = self.table, []
        used = {home.id, *(stop.id for stop in self.stops.values())}
        for row in (row for row in table.rows if row.number in table.faults):
            fault = table.faults[row.number]
            own, name = (cells.text(table.cell(row, column)) for column in ("id", "name"))
            used.add(free := unused_id(own or f"row {row.number}", used))
            reason = f"{table.place([row.number], fault.column, name or own)}: {fault.text}"
            found.append(Unassigned(id=free, reason=reason, kind="bad_row", order=self._salvage(row, free)))
        return tuple(found)


def depot_on_a_sheet(table: Table) -> dict[Position, str]:
    """The places on the workbook's other sheet that is named for the depot, if there is one."""
    found = {}
    for sheet in table.layout.sheets:
        if sheet != table.layout.sheet and roles.names_depot(sheet):
            with suppress(InputError):
                reader = StopsReader(table.file, Choices(sheet=sheet))
                reader.read_rows()
                for place in filter(None, [reader.depot, *reader.stops.values()]):
                    found[place.lat or 0.0, place.lon or 0.0] = (
                        f"{quoted(place.label)} on the sheet {quoted(sheet)}"
                    )
    return found


def _stop(table: Table, values: Values, others: Sequence[Position], **own: object) -> Stop:
    check_place(table, values, others)
    fields: Values = {name: values[name] for name in _AS_READ if name in values} | own
    try:
        return Stop(**fields)
    except InputError as error:
        if error.field in ("delivery_kg", "pickup_kg") and fields[error.field] < 0:
            complaint = "A weight cannot be negative. Correct it; goods to collect belong under pickup_kg."
            raise InputError(complaint, field=error.field) from None
        raise InputError(f"{error} Correct the cell.", field=error.field) from None


def _salvaged(
    table: Table,
    calendar: Calendar,
    marked: Mapping[int, str],
    extras: Callable[[Row], _Extras],
    row: Row,
    own_id: str,
) -> Stop:
    """What can be read of a bad row, so that the planner knows whom to call. Its position is not trusted."""
    values = dict(table.readable[row.number])
    order = Stop(id=own_id, name=values.get("name", ""), extras=extras(row))
    with suppress(InputError):
        start, end = calendar.window(row.number, values)
        order = replace(order, window_start_s=start, window_end_s=end)
    with suppress(InputError):
        _weigh(table, values, pickup=marked.get(row.number) == "pickup")
        for name in values.keys() & {"delivery_kg", "pickup_kg"}:
            with suppress(InputError):
                order = replace(order, **{name: values[name]})
    return order


def _count_merged_once(table: Table, records: dict[int, Values]) -> None:
    """A window that is merged over several rows holds for each, but a weight is that of them all."""
    for name in ("delivery_kg", "pickup_kg"):
        below = table.layout.merged.get(table.matches[name].at, []) if name in table.matches else []
        if rows := [row for row in below if records.get(row, {}).pop(name, None)]:
            remark = "The weight is merged with the row above, and counts only there. Split it to share it."
            table.note(remark, rows, name)


def _weigh(table: Table, values: Values, *, pickup: bool) -> None:
    """Apply the row's own unit, and count the load of a row that is marked as a pickup as one."""
    for name in values.keys() & {"delivery_kg", "pickup_kg"} if "weight_unit" in values else ():
        if values[name] and (unit := unit_named(values["weight_unit"])) not in units.KG:
            complaint = f"{quoted(values['weight_unit'])} is not a unit of weight. Use kg, t, lb or g."
            raise InputError(complaint, field="weight_unit")
        values[name] *= units.KG[unit] / units.KG[table.matches[name].unit or "kg"] if values[name] else 1
    if pickup and values.get("delivery_kg", 0) > 0 and not values.get("pickup_kg"):
        values["pickup_kg"] = values.pop("delivery_kg")


def _extra_headings(table: Table, marked: Mapping[int, str]) -> dict[int, str]:
    """A heading of its own for each column that a Stop has no field for."""
    kept = ["date", "delivery_sd_kg", "pickup_sd_kg", *(["type"] if "" in marked.values() else [])]
    headings: dict[int, str] = {}
    for at in sorted({*table.unused(), *(table.matches[name].at for name in kept if name in table.matches)}):
        headings[at] = unused_id(table.layout.headings[at] or f"Column {letter(at)}", headings.values())
    return headings


def _extras(headings: Mapping[int, str], row: Row) -> _Extras:
    return tuple(
        (heading, _extra(row.cells[at]) if at < len(row.cells) else "") for at, heading in headings.items()
    )


def _extra(cell: Cell) -> str | float:
    return float(cell) if isinstance(cell, float | int) and not isinstance(cell, bool) else cells.shown(cell)


def _note_amounts(table: Table, records: dict[int, Values], depot_row: int) -> None:
    for spread in ("delivery_sd_kg", "pickup_sd_kg"):
        if any(values.get(spread) for values in records.values()):
            table.note("Spreads are not used: the plan takes each quantity as certain.", field=spread)
    for field in ("delivery_kg", "pickup_kg", "service_s"):
        if records.get(depot_row, {}).get(field):
            table.note("This is not used for the depot.", [depot_row], field)
    if any(values.get("elevation_m") for values in records.values()):
        effect = "counts as 0 m, which can make a hill where there is none."
        if blank := [row for row, values in records.items() if "elevation_m" not in values]:
            table.note(f"A blank height {effect} Fill in all heights or none.", blank, "elevation_m")
        if depot_row == GIVEN_DEPOT:
            table.note(f"The depot's height {effect} Add a depot row with its height.", field="elevation_m")


def _note_times(table: Table, stops: dict[int, Stop], home: Stop) -> None:
    if long := [row for row, stop in stops.items() if (stop.service_s or 0) > _LONG_SERVICE_S]:
        table.note(f"Service takes over {_LONG_SERVICE_S // 3_600} hours. Check the unit.", long, "service_s")
    opens, closes = home.window_start_s or 0, home.window_end_s or 0
    ends = {row: stop.window_end_s for row, stop in stops.items() if stop.window_end_s is not None}
    if closes > DAY_S and (missed := [row for row, end in ends.items() if end < opens]):
        remark = "The window closes before the depot opens. For 02:00 on the next day, write 26:00."
        table.note(remark, missed, "window_end_s")
