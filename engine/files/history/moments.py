"""Which of a history's columns hold the date, the start and the end."""

from engine.files.history.values import has_clock, has_date, is_counted_moment, is_day_number
from engine.files.spreadsheet.matching import Match, Matching, Sampler
from engine.files.spreadsheet.quantities import mostly

_STARTS = {"from", "origin", "pickup"}
_ENDS = {"to", "towards", "delivery"}
_LASTING = {"duration", "travel", "service", "aside", "pause"}


def match_moments(matching: Matching, sample: Sampler) -> None:
    """Dates and times show in the cells, so a heading need only tell one from another."""
    meant = {
        at: matching.lexicon.meanings_of(heading)
        for at, heading in enumerate(matching.headings)
        if not matching.is_taken(at) and sample(at)
    }

    def is_dated(at: int) -> bool:
        may_be_numbers = meant[at] & {"date", "stamp", "time", "from", "to"}
        return mostly(has_date, sample(at)) or bool(may_be_numbers and mostly(is_day_number, sample(at)))

    def is_timed(at: int) -> bool:
        lasts = meant[at] & _LASTING and not meant[at] & (_STARTS | _ENDS)
        if at in dated:
            return mostly(has_clock, sample(at)) or mostly(is_counted_moment, sample(at))
        return "oclock" in meant[at] or (mostly(has_clock, sample(at)) and not lasts)

    def side(at: int) -> int:
        """-1 for a start, 1 for an end, and 0 where the heading does not say."""
        return bool(meant[at] & _ENDS) - bool(meant[at] & _STARTS)

    dated = [at for at in meant if is_dated(at)]
    timed = [at for at in meant if is_timed(at)]
    actual = {side(at) for at in timed if "planned" not in meant[at]}
    timed = sorted((at for at in timed if "planned" not in meant[at] or side(at) not in actual), key=side)
    if not matching.is_settled("start") and timed:
        matching.matches["start"] = Match(timed.pop(0))
    if not matching.is_settled("end") and (ends := [at for at in timed if at in dated or meant[at] & _ENDS]):
        # Beside another end, a "Stop time" is how long the vehicle stood.
        matching.matches["end"] = Match(min(reversed(ends), key=lambda at: "pause" in meant[at]))
    # Among an order's dates, that of the delivery counts. Among a trip's, the first does.
    days = [at for at in dated if not matching.is_taken(at)]
    if not matching.is_settled("date") and days:
        best = min(days, key=lambda at: ("delivery" not in meant[at], "planned" in meant[at]))
        matching.matches["date"] = Match(best)
