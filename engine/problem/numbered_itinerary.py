"""Routes as a benchmark's solution file gives them."""

from dataclasses import dataclass

from engine.problem.checks import InputError
from engine.problem.day import Day
from engine.problem.itinerary import Itinerary


@dataclass(frozen=True, kw_only=True, slots=True)
class NumberedItinerary(Itinerary):
    """A route whose `stop_ids` count a day's stops from 1, with 0 for the depot, whatever their own ids."""

    def on(self, day: Day) -> Itinerary:
        """The route by the ids of this day's stops."""
        places = day.places
        numbers = [int(number) for number in self.stop_ids]
        if day.set_aside:
            raise InputError("A solution file counts stops, and some of this day's rows were set aside.")
        if max(numbers, default=0) >= len(places):
            raise InputError(
                f"A route visits customer {max(numbers)}, and the day has {len(day.stops):,}. A solution "
                "file counts customers from 1, whatever their node numbers. Check that it is for this day."
            )
        return Itinerary(stop_ids=tuple(places[number].id for number in numbers))
