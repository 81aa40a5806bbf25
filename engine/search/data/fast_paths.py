"""The search's fast paths. Each lists the features that it supports, and steps aside for any other."""

from engine.model.data import Model
from engine.problem import features
from engine.problem.features import Features

# None of these has a price of its own, but for the windows' prices, which `costs_by_distance` looks at.
_BY_DISTANCE_SUPPORTS = frozenset({
    features.LEGS_TABLE, features.STREET_MAP, features.WEATHER, features.TRAFFIC, features.FUEL_CORRECTION,
    features.TIME_WINDOWS, features.EARLY_SERVICE, features.WORKING_HOURS, features.SHIFT_LIMIT,
    features.PAID_FROM_MIDNIGHT, features.BREAKS, features.PICKUPS, features.DELIVERIES_FIRST,
    features.VOLUME, features.SKILLS, features.PRIORITIES, features.STOP_CAP, features.DISTANCE_CAP,
    features.SEVERAL_DEPOTS, features.LOCKS,
})  # fmt: skip

# None of these needs a running total beyond a route's deliveries and its earliest and latest times.
_PLAIN_SUPPORTS = frozenset({
    features.LEGS_TABLE, features.STREET_MAP, features.WEATHER, features.FUEL_CORRECTION,
    features.TIME_WINDOWS, features.WORKING_HOURS, features.PAID_FROM_MIDNIGHT, features.DELIVERIES_FIRST,
    features.SKILLS, features.PRIORITIES, features.STOP_CAP, features.SEVERAL_DEPOTS, features.LOCKS,
})  # fmt: skip

# With these, two legs of like heading, length, grade, height and pace cost about the same. A leg that has
# weather or a surface of its own is never scaled.
_SCALED_ARCS_SUPPORT = frozenset({
    features.LEGS_TABLE, features.STREET_MAP, features.WEATHER, features.TRAFFIC, features.FUEL_CORRECTION,
    features.TIME_WINDOWS, features.EARLY_SERVICE, features.WORKING_HOURS, features.SHIFT_LIMIT,
    features.PAID_FROM_MIDNIGHT, features.BREAKS, features.PICKUPS, features.DELIVERIES_FIRST,
    features.VOLUME, features.UNCERTAIN_DEMAND, features.SKILLS, features.PRIORITIES, features.STOP_CAP,
    features.DISTANCE_CAP, features.SEVERAL_DEPOTS, features.LOCKS,
})  # fmt: skip

# With a legs table, a stop that is too far alone may be reached by way of another. On a street map, timing
# each stop alone would take longer than finding all paths.
_TIMING_ALONE_SUPPORTS = frozenset({
    features.WEATHER, features.TRAFFIC, features.FUEL_CORRECTION, features.TIME_WINDOWS,
    features.EARLY_SERVICE, features.WORKING_HOURS, features.SHIFT_LIMIT, features.PAID_FROM_MIDNIGHT,
    features.BREAKS, features.PICKUPS, features.DELIVERIES_FIRST, features.VOLUME, features.UNCERTAIN_DEMAND,
    features.SKILLS, features.PRIORITIES, features.STOP_CAP, features.DISTANCE_CAP, features.SEVERAL_DEPOTS,
    features.LOCKS,
})  # fmt: skip


def costs_by_distance(model: Model, used: Features) -> bool:
    """Whether a route's cost is its distance and its vehicle alone, whatever its timetable."""
    terms = model.terms
    places = model.places
    pays_late = terms.late_per_s > 0 and bool((places["deadline_s"] > places["due_s"]).any())
    time_has_a_price = terms.per_litre or terms.wage_per_s or terms.early_per_s or pays_late
    return used <= _BY_DISTANCE_SUPPORTS and terms.per_km > 0 and not time_has_a_price


def is_plain(used: Features, *, by_distance: bool) -> bool:
    """Whether the search may leave most of its running totals out."""
    return by_distance and used <= _PLAIN_SUPPORTS


def may_scale_far_arcs(used: Features) -> bool:
    """Whether a long arc's cost may be scaled from that of a like arc, instead of being driven."""
    return used <= _SCALED_ARCS_SUPPORT


def may_time_stops_alone(used: Features) -> bool:
    """Whether a stop that no vehicle can serve in time by itself may be left out before the search."""
    return used <= _TIMING_ALONE_SUPPORTS
