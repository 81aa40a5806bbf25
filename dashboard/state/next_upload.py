"""What follows a planner from one day to the next upload."""

from collections.abc import Iterable
from dataclasses import replace

from dashboard.state.day_edits import fitting, with_parts
from dashboard.state.what_if import Pin
from dashboard.state.workspace import Workspace
from engine import Day, InputError
from engine.editing.orders import nearest
from engine.files.common.volumes import has_volumes
from engine.problem.difference import HEIGHTS, Difference
from engine.problem.home_depots import fleet_for
from engine.problem.scenario import PARTS
from engine.problem.streets import same_streets
from engine.problem.words import listed
from engine.reports.differences import parts_named


def take_edits(fresh: Workspace, old: Workspace, *, follows_saved: bool) -> list[str]:
    """Give a new upload the edits of the last, unless its files differ there. Returns remarks on that.

    One that `follows_saved` also takes the settings of the saved scenario on which its files are silent.
    """
    day = fresh.loaded
    edited = [part for part in old.edited if part != "stops"]  # `_with_own_work` sees to those
    kept = _unchanged(day, old.loaded, edited)
    if "depots" in kept and not fitting(day, old.day, ["depots", "fleet"]):
        kept.remove("depots")
    saved = _unsaid(day, old.day) if follows_saved else []
    carried = [*kept, *saved]
    fresh.day, remarks = _with_own_work(
        with_parts(day, old.day, carried), old.loaded, old.day, was_saved=old.is_saved
    )
    if "fleet" in carried:
        remarks += _homeless(fresh.day, old.day)
        remarks += _other_unit(day, old.day)
    if saved:
        remarks.append(f"From the saved scenario, the {parts_named(saved)} carried over.")
    if follows_saved:
        remarks += _left_behind(old.day, day)
    if own := [part for part in kept if part not in saved]:
        remarks.append(f"Your changes to the {parts_named(own)} still apply.")
    if replaced := [part for part in edited if part not in carried]:
        remarks.append(f"The new files replace your changes to the {parts_named(replaced)}.")
    return remarks


def take_routes(fresh: Workspace, old: Workspace, remarks: list[str]) -> bool:
    """Give it the routes of the same stops, or add remarks on their loss. True if the legs are the same."""
    same_legs = False
    try:
        same_legs = fresh.inherit_routes(old)
        fresh.carry_locks(old.day)
    except InputError as error:
        remarks.append(f"The earlier routes do not fit these legs, so plan again. {error}")
    if old.today and not fresh.today:
        remarks.append("Today’s routes went with the earlier plan. Upload them again under Adjust.")
    return same_legs


def take_pins(fresh: Workspace, earlier: Workspace, *, same_legs: bool, from_sample: bool) -> None:
    """Give it the pinned scenarios of the earlier day, with their results if the legs are the same."""
    what_if = earlier.what_if if same_legs else earlier.what_if.for_other_stops(earlier.title)
    if from_sample:
        what_if.pins = [_for_another_day(pin, earlier.loaded) for pin in what_if.pins]
    what_if.pins = [_at_depots_of(fresh.loaded, pin, earlier.day) for pin in what_if.pins]
    fresh.what_if = what_if


def has_own_fleet(workspace: Workspace) -> bool:
    """Whether a fleet came from a saved scenario or the panel alone, so that it goes on to the next stops."""
    day = workspace.day
    plain = Day(depots=workspace.loaded.depots, stops=()).fleet
    in_no_fleet_file = workspace.is_saved or workspace.loaded.fleet == plain
    return day.has_coordinates and day.fleet != plain and in_no_fleet_file


def on_known_streets(day: Day, old: Day) -> Day:
    """The day with the old one's map if it is the same, since maps compare by identity."""
    if day.roads is None or old.roads is None:
        return day
    alike = same_streets(day.roads.at_prices(old.roads.prices, old.roads.surface_factors), old.roads)
    return replace(day, roads=old.roads) if alike else day


def _same_orders(day: Day, other: Day) -> bool:
    """Whether two days have the same orders, apart from heights that a file may have given."""
    return not Difference.between(day, other).only("stops", "set_aside").without(*HEIGHTS)


def _unchanged(day: Day, loaded: Day, parts: Iterable[str]) -> list[str]:
    """Those of the parts in which an upload says what the one that was `loaded` before it did."""
    same_fleet = day.fleet == with_parts(day, loaded, ["fleet"]).fleet
    return [
        part
        for part in parts
        if (same_fleet if part == "fleet" else getattr(day, part) == getattr(loaded, part))
    ]


def _other_unit(day: Day, source: Day) -> list[str]:
    """A remark, if the other day's fleet has its room in a unit that this day's volumes are not in."""
    limited = any(kind.volume is not None for kind in source.fleet)
    if not (limited and has_volumes(day.stops)) or day.volume_unit == source.volume_unit:
        return []
    units = f"The vehicles’ room was in {source.volume_unit}, and these volumes are in {day.volume_unit}."
    return [f"{units} Check it under Fleet."]


def _homeless(day: Day, source: Day) -> list[str]:
    """A remark, if the other day's fleet names depots that this one lacks."""
    ids = {"", *(depot.id for depot in day.depots)}
    lost = [kind.label for kind in source.fleet if kind.depot not in ids and kind.name == kind.base_name]
    return [f"This day lacks the home depot of {listed(lost)}. Check the depots under Fleet."] if lost else []


def _with_own_work(day: Day, loaded: Day, worked: Day, *, was_saved: bool) -> tuple[Day, list[str]]:
    """An upload with the orders and locks that the planner gave the last, if they are for the same stops."""
    remarks = []
    if _same_orders(day, loaded) and not _same_orders(loaded, worked):
        # The upload's own stops may have gained heights.
        own = dict(zip(loaded.stops, day.stops, strict=True))
        hilly = any(place.elevation_m for place in day.places)
        stops = (
            own.get(stop) or replace(stop, elevation_m=hilly * nearest(day.places, stop).elevation_m)
            for stop in worked.stops
        )
        day = replace(
            day, stops=tuple(stops) if day.stops != loaded.stops else worked.stops, set_aside=worked.set_aside
        )
        remarks.append("Your changes to the stops still apply.")
    elif not _same_orders(loaded, worked) and not _same_orders(day, worked):
        remarks.append("The new files replace your changes to the stops.")
    same_stops = _same_orders(day, worked)
    filed = () if was_saved else loaded.locks
    if same_stops and day.locks == filed:
        return replace(day, locks=worked.locks), remarks
    if set(worked.locks) - set(day.locks) - set(filed):
        gone = "Your locks and pins were for other stops, so they are gone."
        remarks.append("The new file’s pins replace your locks and pins." if same_stops else gone)
    return day, remarks


def _at_depots_of(day: Day, pin: Pin, earlier: Day) -> Pin:
    """A pin whose fleet names no depot that this day lacks."""
    if isinstance(pin, str) or pin.fleet is None:
        return pin
    return replace(pin, fleet=fleet_for(pin.fleet, earlier.depots, day.depots))


def _unsaid(day: Day, saved: Day) -> list[str]:
    """The settings that the new files leave at their defaults, and a saved day of real places does not."""
    plain = Day(depots=day.depots, stops=())
    parts = (
        [part for part in PARTS if part != "conditions"]
        if day.has_coordinates and saved.has_coordinates
        else []
    )
    carried = with_parts(plain, saved, parts)
    return [part for part in parts if getattr(day, part) == getattr(plain, part) != getattr(carried, part)]


def _left_behind(saved: Day, day: Day) -> list[str]:
    """A remark, if the saved day had a street map or legs that the new one lacks."""
    if day.legs_from != "estimated" or saved.legs_from == "estimated":
        return []
    source = "street map" if saved.roads else "legs table"
    return [f"The saved {source} was for its own stops. To use one here, add it under More files."]


def _for_another_day(pin: Pin, sample: Day) -> Pin:
    """A pin without the sample's own fleet, prices and rules, which are not the planner's."""
    if isinstance(pin, str):
        return pin
    own = {
        part: None for part in PARTS if part != "conditions" and getattr(pin, part) == getattr(sample, part)
    }
    return replace(pin, **own)  # type: ignore[arg-type]
