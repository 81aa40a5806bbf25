"""The stops table."""

from collections.abc import Collection

from engine.files import cells
from engine.files.columns import Column, RowLimit
from engine.files.positions import GIVEN_DEPOT, check_positions
from engine.files.source import File
from engine.files.table import Table, Values
from engine.files.wording import quoted
from engine.problem.checks import InputError
from engine.problem.day import MAX_STOPS
from engine.problem.stops import LATEST_WINDOW_S, Stop
from engine.problem.words import DAY_S

COLUMNS = (
    Column("id", cells.text),
    Column("name", cells.text, harmless=True),
    Column("type", cells.place_type),
    Column("lat", required=True, below_thousand=True, also=("latitude",)),
    Column("lon", required=True, below_thousand=True, also=("longitude", "lng", "long")),
    Column("elevation_m"),
    Column("delivery_kg"),
    Column("pickup_kg"),
    Column("delivery_sd_kg", harmless=True),
    Column("pickup_sd_kg", harmless=True),
    Column("window_start", cells.clock, "window_start_s"),
    Column("window_end", cells.clock, "window_end_s"),
    Column("service_min", field="service_s", scale=60, most=DAY_S / 60),
)
_SPREADS = ("delivery_sd_kg", "pickup_sd_kg")
_TOO_MANY = f"There are more stops than the limit of {MAX_STOPS:,}. Split the day by area or by depot."


def read_stops(
    file: File, position: tuple[float, float] | None, notes: list[str]
) -> tuple[Stop, tuple[Stop, ...]]:
    """The depot and the customers. `position` places the depot if the table has none."""
    table = Table(file, COLUMNS, notes, RowLimit(MAX_STOPS + 1, _TOO_MANY))  # One row is the depot's.
    records = dict(table.records())
    depot_rows = [row for row, values in records.items() if values.get("type") == "depot"]
    for row in depot_rows[1:]:
        table.complain(
            row, f"Row {depot_rows[0]} is the depot already, and a day has one. Clear this.", "type"
        )
    _fill_ids(table, records, depot_rows)
    places = {}
    for row, values in records.items():
        with table.checking(row):
            places[row] = _stop(values)
    table.raise_problems()

    if len(places) == len(depot_rows):
        raise table.error("There are no stops. Add a row for each customer below the headings.")
    if len(places) - len(depot_rows) > MAX_STOPS:
        raise table.error(_TOO_MANY)
    if not depot_rows:
        places[GIVEN_DEPOT] = _given_depot(table, position, places)
    elif position is not None:
        table.note("This is the depot, so the position given for one was not used.", depot_rows)
    check_positions(table, places)
    table.raise_problems()

    depot_row = depot_rows[0] if depot_rows else GIVEN_DEPOT
    _note_amounts(table, records, depot_row)
    _note_windows(table, records, places, depot_row)
    depot = places.pop(depot_row)
    return depot, tuple(places.values())


def _unused_id(wanted: str, taken: Collection[str]) -> str:
    while wanted in taken:
        wanted += "+"
    return wanted


def _fill_ids(table: Table, records: dict[int, Values], depot_rows: list[int]) -> None:
    first_row: dict[str, int] = {}
    for row, values in records.items():
        if "id" in values and (first := first_row.setdefault(values["id"], row)) != row:
            table.complain(row, f"Row {first} has the id {quoted(values['id'])} too. Rename one.", "id")
    for row, values in records.items():
        values.setdefault("id", _unused_id("depot" if row in depot_rows else f"row {row}", first_row))


def _crosses_midnight(values: Values) -> bool:
    return bool(values.get("window_end_s", LATEST_WINDOW_S) < values.get("window_start_s", 0) <= DAY_S)


def _stop(values: Values) -> Stop:
    fields = {name: value for name, value in values.items() if name not in ("type", *_SPREADS)}
    lat, lon = fields["lat"], fields["lon"]
    if lat == lon == 0:
        raise InputError("0, 0 is a spot in the Atlantic. Fill in the real coordinates.", field="lat")
    if 90 < abs(lat) <= 180 and abs(lon) <= 90:
        raise InputError(
            f"A latitude cannot be {lat:g}. Latitude and longitude look swapped: exchange them.", field="lat"
        )
    if _crosses_midnight(values):
        fields["window_end_s"] += DAY_S
    for bound in ("window_start_s", "window_end_s"):
        if not 0 <= fields.get(bound, 0) <= LATEST_WINDOW_S:
            raise InputError(f"A time must be from 00:00 to {LATEST_WINDOW_S / 3_600:g}:00.", field=bound)
    return Stop(**fields)


def _given_depot(table: Table, position: tuple[float, float] | None, places: dict[int, Stop]) -> Stop:
    if position is None:
        raise table.error(
            'There is no depot. Add a row for it with "depot" in a column headed type, or give its latitude '
            "and longitude (on the command line, --depot LAT,LON).",
            field="depots",
        )
    try:
        taken = {place.id for place in places.values()}
        return _stop({"id": _unused_id("depot", taken), "lat": position[0], "lon": position[1]})
    except InputError as error:
        raise InputError(f"The depot's position: {error}", field="depots") from None


def _note_amounts(table: Table, records: dict[int, Values], depot_row: int) -> None:
    for spread in _SPREADS:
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


def _note_windows(table: Table, records: dict[int, Values], places: dict[int, Stop], depot_row: int) -> None:
    if crossing := [row for row, values in records.items() if _crosses_midnight(values)]:
        table.note("The window ends before it starts, so it runs past midnight.", crossing, "window_end_s")
    opens, closes = places[depot_row].window_start_s or 0, places[depot_row].window_end_s or 0
    ends = {row: place.window_end_s for row, place in places.items() if place.window_end_s is not None}
    if closes > DAY_S and (missed := [row for row, end in ends.items() if end < opens]):
        table.note(
            "The window closes before the depot opens. For 02:00 on the next day, write 26:00.",
            missed,
            "window_end_s",
        )
