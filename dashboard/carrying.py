"""What follows a planner from one day to the next upload."""

from dataclasses import replace

from dashboard.what_if import Pin
from engine import Day
from engine.problem.scenario import PARTS
from engine.problem.streets import same_streets


def unsaid(day: Day, saved: Day) -> list[str]:
    """The settings that the new files leave at their defaults, and a saved day of real places does not."""
    plain = Day(depots=day.depots, stops=())
    parts = (
        [part for part in PARTS if part != "conditions"]
        if day.has_coordinates and saved.has_coordinates
        else []
    )
    return [part for part in parts if getattr(day, part) == getattr(plain, part) != getattr(saved, part)]


def left_behind(saved: Day, day: Day) -> list[str]:
    """A remark, if the saved day had a street map or legs that the new one lacks."""
    if day.legs_from != "estimated" or saved.legs_from == "estimated":
        return []
    ground = "street map" if saved.roads else "legs table"
    return [f"The saved {ground} was for its own stops. To use one here, add it under More files."]


def on_known_streets(day: Day, old: Day) -> Day:
    """The day with the old one's map if it is the same, since maps compare by identity."""
    if day.roads is None or old.roads is None:
        return day
    alike = same_streets(day.roads.at_prices(old.roads.prices, old.roads.surface_factors), old.roads)
    return replace(day, roads=old.roads) if alike else day


def for_another_day(pin: Pin, sample: Day) -> Pin:
    """A pin without the sample's own fleet, prices and rules, which are not the planner's."""
    if isinstance(pin, str):
        return pin
    own = {
        part: None for part in PARTS if part != "conditions" and getattr(pin, part) == getattr(sample, part)
    }
    return replace(pin, **own)  # type: ignore[arg-type]
