"""A difference between two days in a planner's words. `engine.problem.difference` says what differs."""

from collections.abc import Iterable

from engine.problem.difference import HEIGHTS, PLACES, Change, Difference
from engine.problem.origin import RouteOrigin
from engine.problem.words import listed
from engine.reports import wording

# In the order in which a sentence names them. Any other part goes last, under its field's name.
_PART_NAMES = {
    "fleet": "fleet",
    "prices": "prices",
    "traffic": "traffic",
    "rules": "rules",
    "surface_factors": "surface factors",
    "legs": "legs table",
    "depots": "depots",
    "stops": "stops",
    "volume_unit": "unit of volume",
}
# The phrase for a change to a part, where the field has none of its own. The order is a sentence's.
_PART_PHRASES = {
    "conditions": "other conditions",
    "prices": "other prices",
    "traffic": "other traffic",
    "rules": "other rules",
    "surface_factors": "other surface factors",
    "legs": "another legs table",
    "fleet": "another fleet",
    "depots": "other depots",
    "stops": "other orders",
    "set_aside": "other orders",
    "locks": "other locks and pins",
}
_FIELD_PHRASES = {
    "prices": {
        "fuel_per_l": "another fuel price",
        "wage_per_h": "another wage",
        "per_km": "another running cost",
        "carbon_per_tonne": "another carbon price",
        "late_per_min": "another late price",
        "early_per_min": "another early price",
        "currency": "another currency",
    },
    "rules": {
        "max_late_s": "another limit on lateness",
        "max_shift_s": "another longest shift",
        "service_s": "another service time",
        "service_s_per_tonne": "another service time a tonne",
        "deliveries_first": "another rule on pickups",
        "break_after_s": "another rule on breaks",
        "break_s": "another length of break",
        "max_stops": "another cap on stops",
        "max_distance_km": "another cap on distance",
        "demand_spread": "another spread of demand",
        "reload_s": "another time to reload",
    },
    "fleet": {
        "depot": "other home depots",
        **dict.fromkeys(("shift_start_s", "shift_end_s"), "other working hours"),
        "volume": "other room in the vehicles",
        "skills": "vehicles with other skills",
        **dict.fromkeys(("max_stops", "max_distance_km"), "other caps on the vehicles"),
        "takes_breaks": "other drivers taking breaks",
        "fuel_correction": "another fuel correction",
    },
    "depots": dict.fromkeys(("window_start_s", "window_end_s"), "other opening hours"),
    "stops": {
        "skills": "stops that need other skills",
        "priority": "other priorities",
        **dict.fromkeys(("delivery_volume", "pickup_volume"), "other volumes"),
    },
}
# The conditions that are given with their values, and what stands before the value.
_CONDITION_LEADS = {"wind_from_deg": "wind from ", "wind_ms": "wind at ", "temperature_c": "", "surface": ""}


def parts_named(parts: Iterable[str]) -> str:
    """Fields of a day, as in `fleet, prices and legs table`."""
    ordered = sorted(parts, key=lambda part: _position(part, _PART_NAMES))
    return listed([_PART_NAMES.get(part, _spaced(part)) for part in ordered])


def phrases(difference: Difference) -> list[str]:
    """What the earlier day had and the later has not, each as a phrase to follow "planned for"."""
    conditions, unexplained = _conditions(difference)
    changes = unexplained.without("roads", *HEIGHTS).changes
    ordered = sorted(changes, key=lambda change: _position(change.part, _PART_PHRASES))
    return list(dict.fromkeys([*conditions, *map(_phrase, ordered), *_ground(difference)]))


def lost_phrases(origin: RouteOrigin) -> list[str]:
    """The same for saved routes, of whose own day only the names of the parts that differed are known."""
    return list(dict.fromkeys(map(_lost_phrase, origin.planned_for_other)))


def _lost_phrase(part: str) -> str:
    if part in PLACES:
        return "other depots or stops"
    if part in ("legs", "roads"):
        return "other legs"
    return _phrase(Change(part))


def _conditions(difference: Difference) -> tuple[list[str], Difference]:
    """The conditions whose old and new values read differently, and the changes that are left to name."""
    found = []
    unexplained = difference
    for field, lead in _CONDITION_LEADS.items():
        changes = [Change("conditions", field)]
        if field == "surface":
            changes.append(Change("conditions", "surface_everywhere"))
        then = wording.condition(difference.then.conditions, field)
        now = wording.condition(difference.now.conditions, field)
        if difference.only(*changes) and then != now:
            found.append(f"{lead}{then} (now {now})")
            unexplained = unexplained.without(*changes)
    return found, unexplained


def _phrase(change: Change) -> str:
    whole = _PART_PHRASES.get(change.part, f"other {_spaced(change.part)}")
    return _FIELD_PHRASES.get(change.part, {}).get(change.field, whole)


def _ground(difference: Difference) -> list[str]:
    """What a street map or heights have changed. A map brings its own heights, so one phrase covers both."""
    if difference.only("roads"):
        if difference.then.roads is None:
            return ["legs without the street map"]
        if difference.now.roads is None:
            return ["legs on a street map"]
        return ["legs on another street map or other heights"]
    # Where places were added, removed or reordered, that is named already, and their heights are not.
    heights_m = {place.id: place.elevation_m for place in difference.then.places}
    moved = any(
        heights_m.get(place.id, place.elevation_m) != place.elevation_m for place in difference.now.places
    )
    return ["legs with other heights"] if moved and difference.only(*HEIGHTS) else []


def _position(part: str, table: dict[str, str]) -> int:
    return [*table, part].index(part)


def _spaced(name: str) -> str:
    return name.replace("_", " ")
