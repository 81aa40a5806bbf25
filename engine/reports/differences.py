"""A difference between two days in a planner's words. `engine.problem.difference` says what differs."""

from collections.abc import Iterable

from engine.problem import setting_words
from engine.problem.declarations import settings_of
from engine.problem.difference import HEIGHTS, PLACES, Change, Difference
from engine.problem.origin import RouteOrigin
from engine.problem.settings import BASIC_CONDITIONS, SETTING_PARTS, Conditions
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
    **{
        part: {name: setting_words.another(field) for name, field in settings_of(holder).items()}
        for part, holder in SETTING_PARTS.items()
        if part != "conditions"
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


def parts_named(parts: Iterable[str]) -> str:
    """Fields of a day, as in `fleet, prices and legs table`."""
    ordered = sorted(parts, key=lambda part: _position(part, _PART_NAMES))
    return listed([_PART_NAMES.get(part, _spaced(part)) for part in ordered])


def phrases(difference: Difference) -> list[str]:
    """What the earlier day had and the later has not, each as a phrase to follow "planned for"."""
    conditions, unexplained = _conditions(difference)
    changes = unexplained.without("roads", *HEIGHTS).changes
    # Among settings, one that has no phrase is mentioned only if none beside it has been named.
    named_parts = {change.part for change in changes if change.part in SETTING_PARTS and _own_phrase(change)}
    told = [change for change in changes if _own_phrase(change) or change.part not in named_parts]
    ordered = sorted(told, key=lambda change: _position(change.part, _PART_PHRASES))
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
    declared = settings_of(Conditions)
    for field in dict.fromkeys([*BASIC_CONDITIONS, *declared]):
        changes = [Change("conditions", field)]
        if field == "surface":
            changes.append(Change("conditions", "surface_everywhere"))
        then = wording.condition(difference.then.conditions, field)
        now = wording.condition(difference.now.conditions, field)
        phrase = setting_words.phrase_with(declared[field], then)
        if difference.only(*changes) and then != now and phrase:
            found.append(f"{phrase} (now {now})")
            unexplained = unexplained.without(*changes)
    return found, unexplained


def _phrase(change: Change) -> str:
    return _own_phrase(change) or _PART_PHRASES.get(change.part, f"other {_spaced(change.part)}")


def _own_phrase(change: Change) -> str:
    return _FIELD_PHRASES.get(change.part, {}).get(change.field, "")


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
