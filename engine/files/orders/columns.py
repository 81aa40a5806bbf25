"""The columns of a stops table, and how to know each."""

import datetime as dt
import re
from collections.abc import Sequence
from statistics import median

from engine.files.common import coordinates, skills, volumes
from engine.files.orders import pins, priorities, row_types, spreads
from engine.files.spreadsheet import cells, dates, quantities, times
from engine.files.spreadsheet.column_spec import Column
from engine.files.spreadsheet.grid import Cell
from engine.files.spreadsheet.layout import is_value
from engine.files.spreadsheet.quantities import mostly, numbers_in
from engine.files.spreadsheet.unit_words import unit_named
from engine.problem.words import DAY_S

_WHOSE = "order customer stop delivery"
_OF_A_PLACE = f"{_WHOSE} address geo degrees to"
_OF_A_LOAD = "order customer stop total load amount product net gross weight"
_OF_A_WINDOW = f"{_WHOSE} window time open service date pickup towards"
_LONGEST_USUAL_SERVICE_MIN = 240


def are_words(sample: Sequence[Cell]) -> bool:
    """Whether most cells are words, and not numbers or codes such as `C-017`."""
    return mostly(lambda cell: not is_value(cell) and not re.fullmatch(r"\S*\d\S*", str(cell)), sample)


def _are_ids(sample: Sequence[Cell]) -> bool:
    varied = len(set(sample)) > 1 or len(sample) < 4
    return varied and mostly(lambda cell: not re.fullmatch(r"-?\d+[.,]\d+", cells.text(cell)), sample)


def _are_loads(sample: Sequence[Cell]) -> bool:
    """Amounts, and not codes of one length or with leading zeros."""
    written = [cells.text(cell) for cell in sample]
    coded = mostly(lambda text: re.fullmatch(r"0\d+|\d{6,}", str(text)), written)
    return quantities.are_amounts(quantities.KG)(sample) and not coded


def _are_service_times(sample: Sequence[Cell]) -> bool:
    spelt = [minutes for cell in sample if (minutes := quantities.spelt_minutes(cell)) is not None]
    return (
        quantities.are_amounts(quantities.MINUTES)(sample)
        and median(spelt or [0]) <= _LONGEST_USUAL_SERVICE_MIN
    )


def _are_times(sample: Sequence[Cell]) -> bool:
    """A date cell may be a midnight, but a column of nothing else holds dates."""
    timed = any(type(cell) is not dt.date for cell in sample)
    return timed and mostly(lambda cell: times.moment(cell, "min") or True, sample, 1 / 3)


def _are_degrees(sample: Sequence[Cell]) -> bool:
    return mostly(lambda cell: cells.rough_number(cell) is not None or coordinates.degrees(cell), sample, 0.1)


def _are_positions(sample: Sequence[Cell]) -> bool:
    return mostly(lambda cell: not isinstance(cell, float) and coordinates.pair(cell), sample, 0.2)


def _are_heights(sample: Sequence[Cell]) -> bool:
    return quantities.are_amounts(quantities.METRES)(sample) and max(numbers_in(sample), default=0) < 30_000


def _coordinate(name: str, label: str, phrases: str, context: str, *, telling: bool = False) -> Column:
    return Column(
        name, coordinates.degrees, below_thousand=True, telling=telling, label=label,
        phrases=phrases, context=context, fits=_are_degrees,
    )  # fmt: skip


def _bound(name: str, label: str, phrases: str, *also: str) -> Column:
    return Column(
        name, times.moment, f"{name}_s", label=label, also=also, units=times.UNITS,
        phrases=phrases, context=_OF_A_WINDOW, fits=_are_times,
    )  # fmt: skip


# Where two could take a heading, the earlier does.
STOP_COLUMNS = (
    _coordinate("lat", "Latitude", "lat,geo y,y?", f"{_OF_A_PLACE} y", telling=True),
    _coordinate("lon", "Longitude", "lon,geo x,x?", f"{_OF_A_PLACE} x", telling=True),
    Column(
        "position",
        coordinates.pair,
        telling=True,
        label="Latitude and longitude",
        units={"latlon": 1, "lonlat": 1},
        phrases="lat lon,geo,stop",
        context=_OF_A_PLACE,
        fits=_are_positions,
    ),
    Column(
        "name",
        cells.text,
        harmless=True,
        label="Name",
        fits=are_words,
        context=f"{_WHOSE} name",
        phrases="customer name,stop name,name,customer,stop,contact name,description,address,town",
    ),
    Column(
        "id",
        cells.text,
        label="Id",
        fits=_are_ids,
        context=f"{_WHOSE} id",
        phrases="order id,delivery id,id,customer id,stop id,order,customer,stop,name",
    ),
    Column(
        "type",
        cells.text,
        label="Depot, delivery or pickup",
        phrases="type",
        context=_WHOSE,
        fits=row_types.are_types,
    ),
    Column(
        "is_depot", cells.text, label="Is a depot", phrases="depot", context="stop", fits=row_types.are_flags
    ),
    Column(
        "elevation_m",
        label="Elevation",
        units=quantities.METRES,
        phrases="elevation",
        context=_WHOSE,
        fits=_are_heights,
    ),
    Column(
        "delivery_kg",
        label="Delivery weight",
        units=quantities.KG,
        context=f"{_OF_A_LOAD} delivery",
        fits=_are_loads,
        phrases="delivery weight,gross weight,total weight,weight,"
        "load?,load unit?,delivery amount?,amount?,delivery?,product?",
    ),
    Column(
        "pickup_kg",
        label="Pickup weight",
        units=quantities.KG,
        context=_OF_A_LOAD,
        fits=_are_loads,
        phrases="pickup weight,pickup?",
    ),
    Column(
        "weight_unit",
        cells.text,
        label="Unit of the weight",
        phrases="weight unit,unit",
        context="amount load",
        fits=lambda sample: any(unit_named(str(cell)) in quantities.KG for cell in sample),
    ),
    spreads.column("delivery_sd_kg", "Spread of the delivery"),
    spreads.column("pickup_sd_kg", "Spread of the pickup"),
    volumes.column("delivery_volume", "Delivery volume, pallets"),
    volumes.column("pickup_volume", "Pickup volume, pallets"),
    skills.COLUMN,
    priorities.COLUMN,
    pins.COLUMN,
    _bound(
        "window_start",
        "Window start",
        "delivery from,window from,time from,from,open",
        "tw_min",
        "time_min",
        "hora_min",
    ),
    _bound("window_end", "Window end", "delivery to,window to,time to,to"),
    Column(
        "service_min",
        field="service_s",
        scale=60,
        most=DAY_S / 60,
        label="Service time",
        units=quantities.MINUTES,
        phrases="service time,service duration,service,stop duration,stop time,duration,delivery time?",
        context=f"{_WHOSE} service time duration total",
        fits=_are_service_times,
    ),
    Column(
        "window",
        times.span,
        label="Window, start and end",
        units=times.UNITS,
        phrases="service window,window,open time,from to,time?",
        context=f"{_WHOSE} window time open date",
        fits=lambda sample: mostly(lambda cell: times.span(cell, "min"), sample, 1 / 3),
    ),
    Column(
        "date",
        dates.date_of,
        label="Date",
        phrases="delivery date,service date,date",
        context="stop delivery service from to time pickup",
        also=("route_date",),
        fits=lambda sample: mostly(dates.date_of, sample),
    ),
    _coordinate(
        "depot_lat", "The depot's latitude", "lat depot,lat origin,lat from,lat pickup", "geo degrees stop"
    ),
    _coordinate(
        "depot_lon", "The depot's longitude", "lon depot,lon origin,lon from,lon pickup", "geo degrees stop"
    ),
)
