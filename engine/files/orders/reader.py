"""The stops table."""

import datetime as dt
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial

from engine.files.column_headings import LEXICON
from engine.files.common import skills, volumes
from engine.files.common.coordinates import Position
from engine.files.common.day_table import Choices, DayTable
from engine.files.common.ids import unused_id
from engine.files.common.place_words import names_depot
from engine.files.orders import depot_finding, pins, row_to_stop, row_types
from engine.files.orders.clutter import skip_clutter
from engine.files.orders.columns import STOP_COLUMNS
from engine.files.orders.coordinate_columns import check_coordinates, locate, sound_positions
from engine.files.orders.guesses import settle_columns, warn_of_unused
from engine.files.orders.misplaced_stops import GIVEN_DEPOT, check_positions
from engine.files.orders.repeats import without_repeats
from engine.files.orders.windows import Calendar
from engine.files.spreadsheet import cells
from engine.files.spreadsheet.grid import Row
from engine.files.spreadsheet.layout import Search
from engine.files.spreadsheet.quoting import quoted
from engine.files.spreadsheet.source import File
from engine.files.spreadsheet.table import Values
from engine.problem.checks import InputError
from engine.problem.day import MAX_STOPS, Day
from engine.problem.plan import Unassigned
from engine.problem.stops import Stop
from engine.problem.words import DAY_S

# Other dates and an order's several lines make a table longer than its day.
MAX_ROWS = 10 * MAX_STOPS
_TOO_MANY = f"There are more stops than the limit of {MAX_STOPS:,}. Split the day by area or by depot."
_LONG_SERVICE_S = 4 * 3_600


class StopsReader:
    """Reads a day's places. What it has found so far stays to be seen when it raises a Question.

    `depots` and `stops` are by row. `unchosen` are the table's depots in whose place the user chose others.
    `volume_unit` is empty if none is stated, and None if no stop has a volume.
    """

    def __init__(self, file: File, choices: Choices) -> None:
        self.table = DayTable(
            file, STOP_COLUMNS, LEXICON, [], choices, Search("stops", MAX_ROWS, _TOO_MANY), skills.columns_for
        )
        self.stops: dict[int, Stop] = {}
        self.depots: dict[int, Stop] = {}
        self.unchosen: list[Stop] = []
        self.volume_unit: str | None = None
        self.dates: dict[dt.date, int] = {}
        self.date: dt.date | None = None
        self._records: dict[int, Values] = {}
        self._depot_rows: list[int] = []
        self._taken: set[str] = set()
        self._salvage: Callable[[Row, str], Stop]
        settle_columns(self.table)

    def read_rows(self, fleet: DayTable | None = None, known: Day | None = None) -> None:
        """Fill `stops`, and also `depots` if some rows are depots.

        The fleet's columns tell which volumes and skills count, or else the `known` day's fleet does.
        """
        table = self.table
        limited = volumes.kinds_of(volumes.found_in(fleet, ["volume"])) if fleet else ()
        has_skills = bool(fleet and skills.columns_in(fleet))
        if known and not fleet:
            limited = [volumes.UNITS[volumes.unit_in(known.volume_unit) or "items"].kind]
            has_skills = any(vehicle.skills for vehicle in known.fleet)
        unit = volumes.settle_stops(table, limited)
        if not has_skills:
            skills.keep_only_stated(table)
        table.check_choices()
        check_coordinates(table)
        skip_clutter(table)
        marked = row_types.roles_of(table)
        as_depots = [row for row in table.rows if marked.get(row.number) == "depot"]
        rows = depot_finding.depot_rows(table, [row.number for row in as_depots])
        self.unchosen = [_labels_of(table, row) for row in as_depots if row.number not in rows]
        calendar = Calendar(table, rows)
        self.dates = calendar.found
        self.date = calendar.date
        calendar.keep_one_day()
        self.date = calendar.date
        kept = {row.number: row for row in table.rows}
        rows = [row for row in rows if row in kept]
        self._taken = {cells.text(cell) for cell in table.filled("id").values()}
        if len(kept) - len(table.filled("id")) + len(self._taken) - len(rows) > MAX_STOPS:
            raise InputError(f"{table.layout.name}: {_TOO_MANY}")

        self._records = {row: dict(values) for row, values in table.records()}
        row_to_stop.count_merged_once(table, self._records)
        given = None if rows else next(iter(depot_finding.given_positions(table)), None)
        locate(table, self._records, given)
        others = sound_positions(self._records, given)
        extras = partial(row_to_stop.extras, row_to_stop.extra_headings(table, marked))
        for row, values in self._records.items():
            with table.checking(row):
                row_to_stop.weigh(table, values, pickup=marked.get(row) == "pickup")
                start, end = calendar.window(row, values)
                wanted = values.get("id") or unused_id("depot" if row in rows else f"row {row}", self._taken)
                self.stops[row] = row_to_stop.stop_of(
                    table,
                    values,
                    others,
                    id=wanted,
                    window_start_s=start,
                    window_end_s=end,
                    extras=extras(kept[row]),
                )
        calendar.note_windows()
        self._salvage = partial(row_to_stop.salvaged, table, calendar, marked, extras)
        self._depot_rows = rows
        if rows and not table.faults.keys() & set(rows):
            found = {row: self.stops.pop(row) for row in rows}
            self._depot_rows = depot_finding.distinct_rows(table, rows, self._records)
            for row in self._depot_rows:
                self._add_depot(row, found[row])
        if volumes.has_volumes(self.stops.values()):
            self.volume_unit = unit

    def day(self, starts: Mapping[Stop, str]) -> Day:
        """The day of these places. `starts` are places that may be the depots, if nothing else is."""
        table = self.table
        table.raise_problems(self._depot_rows)
        self._require_stops()
        try:
            for nth, place in enumerate(self._depots_without_rows(starts)):
                self._add_depot(GIVEN_DEPOT - nth, place)
        except InputError:
            self._drop_misplaced({})  # So that the map on which the user looks for the depot is right.
            raise
        self._drop_misplaced(self.depots)
        table.raise_problems(self._depot_rows)
        homes = tuple(self.depots.values())
        lines = self.stops
        self._taken |= {place.id for place in (*homes, *lines.values())}
        self.stops = without_repeats(table, lines, self._taken, [home.id for home in homes])
        self._require_stops()
        if len(self.stops) > MAX_STOPS:
            raise InputError(f"{table.layout.name}: {_TOO_MANY}")
        _note_amounts(table, self._records, self.depots)
        _note_times(table, self.stops, min(homes, key=lambda home: home.window_start_s or 0))
        warn_of_unused(table)
        return Day(
            depots=homes,
            stops=tuple(self.stops.values()),
            locks=pins.locks_of(table, self._records, lines, self.stops),
            volume_unit=volumes.UNITS[self.volume_unit or "m3"].label,
            set_aside=self._set_aside(),
        )

    def _add_depot(self, row: int, place: Stop) -> None:
        """Add the place as a depot, without the skills, priority and volumes that only an order can have."""
        used = {each.id for each in self.depots.values()}
        if place.id in used or row <= GIVEN_DEPOT:
            place = replace(place, id=unused_id(place.id, used | self._taken))
        self.depots[row] = replace(place, skills=(), priority=0, delivery_volume=0.0, pickup_volume=0.0)

    def _depots_without_rows(self, starts: Mapping[Stop, str]) -> list[Stop]:
        table = self.table
        positions = depot_finding.given_positions(self.table)
        if self.depots and len(positions) == len(set(table.choices.depots)):
            if positions:
                which = "the depot" if len(self.depots) == 1 else "a depot"
                table.note(f"This is {which}, so the position given for one was not used.", self._depot_rows)
            return []
        if not self.depots:
            own = self._depots_in_columns()
            if len(own) > 1:
                remark = "Every load starts from a depot: trips between other places are not planned."
                table.note(remark, field="depot_lat")
            if not positions and len(own) > 1:
                raise depot_finding.which_of(table, own)
            if not positions and own:
                (((lat, lon), source),) = own.items()
                table.note(f"The depot is taken to be at {lat:g}, {lon:g}, from {source}.")
                positions = [(lat, lon)]
            elif not positions:
                places = depot_finding.from_starts(table, starts)
                if len(places) > 1:
                    return places
                positions = [(places[0].lat or 0.0, places[0].lon or 0.0)]
        others = sound_positions(self._records, None)
        try:
            return [
                row_to_stop.stop_of(table, {"lat": lat, "lon": lon}, others, id="depot")
                for lat, lon in positions
            ]
        except InputError as error:
            raise table.question("depot", f"The depot's position: {error}") from None

    def _depots_in_columns(self) -> dict[Position, str]:
        """The positions that the orders give for their depot, each with words for where it is from."""
        found = {}
        for values in self._records.values():
            if {"depot_lat", "depot_lon"} <= values.keys():
                title = self.table.title(self.table.matches["depot_lat"].at)
                found[values["depot_lat"], values["depot_lon"]] = f"column {title}"
        return found

    def _drop_misplaced(self, homes: dict[int, Stop]) -> None:
        check_positions(self.table, self.stops | homes, "lat" if "lat" in self.table.matches else "position")
        self.stops = {row: stop for row, stop in self.stops.items() if row not in self.table.faults}

    def _require_stops(self) -> None:
        if not self.stops:
            self.table.raise_problems()
            raise self.table.question(
                "rows", "There are no stops. Add a row for each customer below the headings."
            )

    def _set_aside(self) -> tuple[Unassigned, ...]:
        table = self.table
        found = []
        used = {place.id for place in (self.depots | self.stops).values()}
        for row in (row for row in table.rows if row.number in table.faults):
            fault = table.faults[row.number]
            own, name = (cells.text(table.cell(row, column)) for column in ("id", "name"))
            used.add(free := unused_id(own or f"row {row.number}", used))
            reason = f"{table.place([row.number], fault.column, name or own)}: {fault.text}"
            found.append(Unassigned(id=free, reason=reason, kind="bad_row", order=self._salvage(row, free)))
        return tuple(found)


def depots_on_a_sheet(table: DayTable) -> dict[Stop, str]:
    """The places on the workbook's other sheet that is named for depots, if there is one."""
    found = {}
    for sheet in table.layout.sheets:
        if sheet != table.layout.sheet and names_depot(sheet):
            with suppress(InputError):
                reader = StopsReader(table.file, Choices(sheet=sheet))
                reader.read_rows()
                for _, place in sorted((reader.depots | reader.stops).items()):
                    found[place.lat, place.lon] = place, f"{quoted(place.label)} on the sheet {quoted(sheet)}"
    return dict(found.values())


def _labels_of(table: DayTable, row: Row) -> Stop:
    own, name = (cells.text(table.cell(row, column)) for column in ("id", "name"))
    return Stop(id=own or f"row {row.number}", name=name)


def _note_amounts(table: DayTable, records: dict[int, Values], depot_rows: Collection[int]) -> None:
    for field in ("delivery_kg", "pickup_kg", *volumes.OF_STOPS, "service_s"):
        if rows := [row for row in depot_rows if records.get(row, {}).get(field)]:
            table.note("This is not used for the depot.", rows, field)
    if any(values.get("elevation_m") for values in records.values()):
        effect = "counts as 0 m, which can make a hill where there is none."
        if blank := [row for row, values in records.items() if "elevation_m" not in values]:
            table.note(f"A blank height {effect} Fill in all heights or none.", blank, "elevation_m")
        if GIVEN_DEPOT in depot_rows:
            table.note(f"The depot's height {effect} Add a depot row with its height.", field="elevation_m")


def _note_times(table: DayTable, stops: dict[int, Stop], home: Stop) -> None:
    if long := [row for row, stop in stops.items() if (stop.service_s or 0) > _LONG_SERVICE_S]:
        table.note(f"Service takes over {_LONG_SERVICE_S // 3_600} hours. Check the unit.", long, "service_s")
    opens = home.window_start_s or 0
    closes = home.window_end_s or 0
    ends = {row: stop.window_end_s for row, stop in stops.items() if stop.window_end_s is not None}
    if closes > DAY_S and (missed := [row for row, end in ends.items() if end < opens]):
        remark = "The window closes before the depot opens. For 02:00 on the next day, write 26:00."
        table.note(remark, missed, "window_end_s")
