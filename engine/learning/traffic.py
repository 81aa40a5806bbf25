"""How much slower the roads are in each hour of the week, as a day's traffic periods."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from engine.files.spreadsheet.quoting import listed
from engine.learning.applied import Applied
from engine.problem.checks import InputError
from engine.problem.day import Day
from engine.problem.settings import TrafficPeriod
from engine.problem.words import DAY_S, clock, counted

HOUR_S = 3_600.0
SLOWEST = 0.2


@dataclass(frozen=True, kw_only=True)
class Traffic:
    """For each weekday from Monday, each hour's share of the free-flowing speed. None is too few trips."""

    factors: tuple[tuple[float | None, ...], ...]

    def __post_init__(self) -> None:
        if [len(hours) for hours in self.factors] != [24] * 7:
            raise InputError("This must be 7 lists of 24 factors.", field="factors")
        if not all(factor is None or SLOWEST <= factor <= 1 for hours in self.factors for factor in hours):
            raise InputError(f"A factor must be from {SLOWEST} to 1, or null.", field="factors")

    def apply(self, day: Day, date: dt.date) -> Applied:
        """Replace the day's factors in the hours that the log knows. Speed caps are rules, and stay."""
        hours = self.factors[date.weekday()]
        if all(factor is None for factor in hours):
            return Applied(day, left=(f"Kept the day's traffic: the log has too few trips on a {date:%A}.",))
        learned = []
        unknown = []
        for factor, from_s, to_s in _runs(hours):
            if factor is None:
                unknown.append((from_s, to_s))
            elif factor < 1:
                learned.append(TrafficPeriod(from_s=from_s, to_s=to_s, factor=factor))
        own = [part for period in day.traffic for part in _kept(period, unknown)]
        changed = f"Set the traffic for {date:%A} {date}: it flows freely in every hour that the log knows."
        if learned:
            worst = min(learned, key=lambda period: period.factor)
            changed = (
                f"Set {counted(len(learned), 'traffic period')} for {date:%A} {date}. The slowest is "
                f"{_span(worst.from_s, worst.to_s)}, at {worst.factor:.0%} of the free-flowing speed."
            )
        spans = listed([_span(*span) for span in unknown], 12)
        left = (f"Kept the day's own traffic {spans}, where the log has too few trips.",) if unknown else ()
        traffic = sorted([*own, *learned], key=lambda period: (period.from_s, period.to_s))
        return Applied(replace(day, traffic=tuple(traffic)), changed, left)


def _runs(hours: Sequence[float | None]) -> Iterator[tuple[float | None, float, float]]:
    for factor, run in groupby(range(24), hours.__getitem__):
        alike = list(run)
        yield factor, alike[0] * HOUR_S, (alike[-1] + 1) * HOUR_S


def _kept(period: TrafficPeriod, unknown: list[tuple[float, float]]) -> Iterator[TrafficPeriod]:
    if period.cap_kmh is not None:
        yield replace(period, factor=1.0)
    overnight = period.to_s < period.from_s
    spans = [(period.from_s, DAY_S), (0.0, period.to_s)] if overnight else [(period.from_s, period.to_s)]
    for from_s, to_s in spans:
        for start_s, end_s in unknown:
            if period.factor < 1 and max(from_s, start_s) < min(to_s, end_s):
                yield replace(period, from_s=max(from_s, start_s), to_s=min(to_s, end_s), cap_kmh=None)


def _span(from_s: float, to_s: float) -> str:
    return f"from {clock(from_s)} to {'24:00' if to_s == DAY_S else clock(to_s)}"
