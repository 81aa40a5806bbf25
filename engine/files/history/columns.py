"""The columns of a history, and how to know each."""

from collections.abc import Sequence
from functools import partial

from engine.files.history.column_units import UNITS
from engine.files.history.moments import match_moments
from engine.files.history.values import is_amount
from engine.files.spreadsheet.column_spec import Column
from engine.files.spreadsheet.grid import Cell
from engine.files.spreadsheet.matching import Matching, Sampler, match_rest
from engine.files.spreadsheet.quantities import mostly

_ORDERS = ("customer", "date", "quantity", "pickup", "unit", "name", "temperature", "wind")
ODOMETERS = ("odometer_start", "odometer_end")
_TRIPS = ("date", "start", "end", "duration", "distance", *ODOMETERS, "speed")
NAMES = {
    "demand": _ORDERS,
    "pickup": _ORDERS,
    "travel": _TRIPS,
    "fuel": (*_TRIPS, "fuel", "load", "elevation", "grade", "temperature", "vehicle"),
}
KINDS = tuple(NAMES)


_TEXTS = ("customer", "name", "vehicle")


def _suits(name: str, sample: Sequence[Cell]) -> bool:
    if name == "unit":
        return not _suits("quantity", sample)
    return name in _TEXTS or mostly(lambda cell: is_amount(cell, name), sample)


def _column(name: str, phrases: str, *, unless: str = "", shares_with: str = "") -> Column:
    return Column(
        name,
        units=UNITS.get(name, {}),
        telling=True,
        phrases=phrases,
        context="id name time",
        unless=unless,
        last_resort="planned",  # A history is of what happened, where the file has both.
        shares_with=shares_with,
        fits=partial(_suits, name),
    )


# Where two could take a heading, the earlier does.
_BY_HEADING = (
    _column("fuel", "fuel,litres", unless="money aside type"),
    _column("temperature", "temperature", unless="aside fuel"),
    _column("wind", "wind", unless="aside degrees from"),
    _column("speed", "speed", unless="money aside wind"),
    _column("distance", "distance", unless="money aside speed fuel wind from to rate odometer"),
    _column("odometer_start", "odometer from,distance from", unless="money speed fuel rate"),
    _column("odometer_end", "odometer to,distance to", unless="money speed fuel rate"),
    _column(
        "duration",
        "travel duration,travel time,duration,time",
        unless="money aside speed fuel service from to stamp rate pause",
    ),
    _column("elevation", "elevation,height", unless="money aside"),
    _column("grade", "slope"),
    _column("pickup", "pickup weight,pickup amount,pickup load,pickup", unless="money volume pieces id"),
    _column(
        "quantity",
        "delivery weight,gross weight,weight,delivery amount,load,amount,delivery",
        unless="money volume pieces id pickup unit capacity fuel aside rate",
    ),
    # What would be an order's amount is, in a fuel log, the load.
    _column(
        "load", "load,weight", unless="money aside fuel kerb laden gross vehicle rate", shares_with="quantity"
    ),
    _column(
        "customer",
        "customer id,stop id,customer,stop,id,name,address,goods",
        unless="order vehicle other type time date",
    ),
    _column("name", "customer name,stop name,customer,name", unless="order vehicle other type product id"),
    _column("vehicle", "vehicle type,vehicle,plate", unless="speed weight"),
    _column("unit", "unit", unless="money"),
)
# These are known by their cells. Their phrases only help to find the row of headings.
_MOMENTS = (_column("date", "date"), _column("start", "from"), _column("end", "to"))
HISTORY_COLUMNS = (*_BY_HEADING, *_MOMENTS)


def match_unchosen(matching: Matching, sample: Sampler) -> None:
    """Add the columns that the user has not named."""
    match_moments(matching, sample)
    match_rest(matching, _BY_HEADING, sample)
    matches = matching.matches
    # Odometers count only as a pair, and where no column has the distance itself.
    if "distance" in matches or not all(name in matches for name in ODOMETERS):
        for name in ODOMETERS:
            if name in matches and not matches[name].chosen:
                del matches[name]
