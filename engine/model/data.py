"""A day as the kernels read it: places and vehicles by number, prices per second and per litre.

`building.py` fills these records from a Day.
"""

from typing import Annotated, NamedTuple

from engine.compiler.records import Floats, Int32, Record, Table
from engine.physics.fuel import FuelConstants
from engine.physics.traffic import Period
from engine.physics.weather import Weather
from engine.problem.loads import DIMENSION_COUNT
from engine.roads.network import Network

NEVER_S = 1e8  # stands for an open bound: three years away, yet near enough to keep microseconds
SLACK_S = 1e-3  # this far past a bound is rounding, not lateness
SLACK_KG = 1e-6  # for volume too
SLACK_M = 0.1

# Schedules try each leg at these speed levels, fastest first. A level's speed is the leg's economic speed
# times the vehicle's `level_ratio`. It is the best speed when a second is worth the level's `time_price`
# instead of the wage.
SPEED_LEVELS = 9
TOP_SPEED = 0
ECONOMIC = 4
SLOWEST = SPEED_LEVELS - 1


class Place(Record):
    """A depot or a stop.

    Service starts from `open_s`, is late after `due_s`, and is refused after `deadline_s`. `prize` is what
    leaving the stop out weighs, by its priority. A depot's is zero.
    """

    open_s: float
    due_s: float
    deadline_s: float
    service_s: float
    delivery: Annotated[Floats, DIMENSION_COUNT]
    pickup: Annotated[Floats, DIMENSION_COUNT]
    delivery_sd_kg: float
    pickup_sd_kg: float
    prize: float
    delivers: bool
    only_picks_up: bool


class Vehicle(FuelConstants):
    """A vehicle type.

    It leaves from `open_s` and is back by `close_s`. `deadline_s` equals `close_s`, except while a route that
    breaks the rules is given a timetable. Types with the same `arcs` drive alike, and so share a table of arc
    costs. Types with the same `paths` take the same streets.
    """

    capacity: Annotated[Floats, DIMENSION_COUNT]
    min_ms: float
    top_ms: float
    fixed_cost: float
    calm_economic_ms: float
    level_ratio: Annotated[Floats, SPEED_LEVELS]
    time_price: Annotated[Floats, SPEED_LEVELS]
    available: Int32
    depot: Int32
    paths: int
    arcs: Int32
    open_s: float
    close_s: float
    deadline_s: float
    break_after_s: float
    max_m: float
    max_stops: Int32


class Terms(NamedTuple):
    """Prices and rules. `per_litre` includes carbon; `early_per_s` counts only if `may_serve_early`."""

    per_litre: float
    per_km: float
    wage_per_s: float
    late_per_s: float
    early_per_s: float
    max_shift_s: float
    break_s: float
    reload_s: float
    service_s_per_kg: float
    uncertain: bool
    may_serve_early: bool
    deliveries_first: bool
    paid_from_midnight: bool
    small_day: bool  # which has so few routes that each can be estimated with more care


class Model(NamedTuple):
    """Places are numbered as in `day.places`, and vehicle types as in `day.fleet`."""

    network: Network
    places: Table[Place]
    vehicles: Table[Vehicle]
    periods: Table[Period]
    weather: Weather
    terms: Terms
