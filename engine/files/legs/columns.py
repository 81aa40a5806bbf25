"""The columns of a legs table, and how to know each."""

from engine.files.common import named_values
from engine.files.spreadsheet import cells, quantities
from engine.files.spreadsheet.column_spec import Column
from engine.files.spreadsheet.grid import Cell
from engine.problem.words import DAY_S


def read_grade(cell: Cell, *, percent: bool = False) -> float:
    if isinstance(cell, str) and cell.endswith("%"):
        cell = cell.removesuffix("%")
        percent = True
    return cells.number(cell, cells.doubtful_mark(cell)) / (100 if percent else 1)


_OF_AN_END = "id name stop customer order"
LEG_COLUMNS = (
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
        units=quantities.KM,
        phrases="distance",
        context="travel total",
        fits=quantities.are_amounts(quantities.KM),
    ),
    Column(
        "duration_min",
        field="duration_s",
        scale=60,
        most=7 * DAY_S / 60,
        label="Driving time",
        units=quantities.MINUTES,
        phrases="duration,time",
        context="travel total time",
        fits=quantities.are_amounts(quantities.MINUTES),
    ),
    Column("surface", named_values.surface, label="Surface", phrases="surface", context="travel type"),
    Column("grade", read_grade, label="Grade", phrases="slope", context="travel"),
    Column("road_class", named_values.road_class, label="Road class", also=("road_type",)),
    Column(
        "wind_ms",
        below_thousand=True,
        label="Wind speed",
        units=quantities.METRES_A_SECOND,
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
