"""Learned figures in a day: whether they are still there, and taking them out."""

import datetime
from dataclasses import dataclass, replace
from typing import Any

from engine import Day, Predictor, Stop
from engine.problem.loads import DIMENSIONS

_PARTS = {"demand": "stops", "pickup": "stops", "travel": "traffic", "fuel": "fleet"}
# The fields of a stop that hold a predicted weight and its spread.
_WEIGHTS = {"demand": ("delivery_kg", "delivery_sd_kg"), "pickup": ("pickup_kg", "pickup_sd_kg")}
# All that a prediction can change, since the rest of the load is scaled with the weight.
_AMOUNTS = {
    "demand": {*_WEIGHTS["demand"], *(dimension.delivery_field for dimension in DIMENSIONS)},
    "pickup": {*_WEIGHTS["pickup"], *(dimension.pickup_field for dimension in DIMENSIONS)},
}


def written(date: datetime.date) -> str:
    """A date as `Monday 2 March 2026`."""
    return f"{date:%A} {date.day} {date:%B %Y}"


def part_of(predictor: Predictor) -> str:
    """The field of a day that it changes."""
    return _PARTS[predictor.kind]


@dataclass(frozen=True)
class Use:
    """A model put into a day, which turned `before` into `after`. A saved scenario keeps no `before`."""

    predictor: Predictor
    date: datetime.date | None
    before: Day | None
    after: Day

    @property
    def label(self) -> str:
        """As in `deliveries for Monday 2 March 2026`."""
        title = self.predictor.title
        return title[0].lower() + title[1:] + (f" for {written(self.date)}" if self.date else "")

    def is_in(self, day: Day) -> bool:
        """Whether any of its figures is still there, since settings can be edited and files replaced."""
        now = self._figures(day)
        after = self._figures(self.after)
        return now == after or bool(now & (after - self._figures(self.before) if self.before else after))

    def taken_from(self, day: Day) -> Day:
        """The day with the earlier figures in place of the learned ones. Other edits since then stay."""
        before = self.before
        kind = self.predictor.kind
        if before is None:
            return day
        if kind == "travel":
            return replace(day, traffic=before.traffic)
        if kind == "fuel":
            learned = self._figures(self.after) - self._figures(before)
            earlier = {each.name: each.fuel_correction for each in before.fleet}
            fleet = (
                replace(each, fuel_correction=earlier.get(each.name))
                if each.fuel_correction in learned
                else each
                for each in day.fleet
            )
            return replace(day, fleet=tuple(fleet))
        olds, news = ({stop.id: stop for stop in each.stops} for each in (before, self.after))

        def restored(stop: Stop) -> Stop:
            if stop.id not in news:
                return stop
            kept = (name for name in _AMOUNTS[kind] if getattr(stop, name) == getattr(news[stop.id], name))
            return replace(stop, **{name: getattr(olds[stop.id], name) for name in kept})

        return replace(day, stops=tuple(map(restored, day.stops)))

    def _figures(self, day: Day) -> set[Any]:
        kind = self.predictor.kind
        if kind == "travel":
            return set(day.traffic)
        if kind == "fuel":
            return {each.fuel_correction for each in day.fleet if each.fuel_correction}
        mean, spread = _WEIGHTS[kind]
        return {
            (stop.id, getattr(stop, mean), getattr(stop, spread))
            for stop in day.stops
            if getattr(stop, spread) is not None
        }
