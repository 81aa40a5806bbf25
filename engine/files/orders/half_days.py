"""Whether `2` or `2:00`, with no am or pm, is in the night or in the afternoon."""

from collections.abc import Sequence

from engine.files.spreadsheet.times import Moment, Span

_HOUR_S = 3_600
_NOON_S = 12 * _HOUR_S
_MOVED = "Read an hour with no am or pm, such as 2, as in the afternoon. For the night, write 02:00."
_KEPT = "Read an hour with no am or pm, such as 2:00, as in the night. For the afternoon, write 14:00."


class HalfDays:
    """Judges each window by how the customers' windows are written as a whole."""

    def __init__(self, windows: Sequence[Span]) -> None:
        bounds = [bound for window in windows for bound in (window.start, window.end) if bound]
        self._by_night = any(map(_is_night_work, windows))
        self._twelve_hours = not any(b.form == "24h" and b.seconds >= 13 * _HOUR_S for b in bounds) and (
            any(bound.form == "12h" for bound in bounds) or any(map(_runs_over_noon, windows))
        )

    def settled(self, window: Span, *, of_depot: bool) -> Span:
        """The window with its afternoon hours moved there, and a remark wherever there was a doubt."""
        start = window.start
        end = window.end
        if _runs_over_noon(window):
            moved = window._replace(end=_later(end))
            return _remarked(moved, _MOVED) if self._may_move(end) else window
        first = start or end
        if of_depot or self._by_night or not first or not _is_doubtful(first) or not _is_too_early(window):
            return window
        if not self._may_move(first):
            return _remarked(window, _KEPT)
        end = _later(end) if end and _is_doubtful(end) else end
        return _remarked(window._replace(start=_later(start), end=end), _MOVED)

    def _may_move(self, bound: Moment | None) -> bool:
        """People say `by 2` whatever clock they write by, but a program may write 02:00 as 2:00."""
        return bound is not None and (bound.form == "spoken" or self._twelve_hours)


def _is_doubtful(bound: Moment) -> bool:
    return bound.form in ("spoken", "either")


def _later(bound: Moment | None) -> Moment | None:
    return bound and bound._replace(seconds=bound.seconds + _NOON_S)


def _remarked(window: Span, remark: str) -> Span:
    return window._replace(remark=f"{window.remark} {remark}".strip())


def _runs_over_noon(window: Span) -> bool:
    """As 10:00 to 2:00 does."""
    start = window.start
    end = window.end
    if not (start and end and _is_doubtful(end)):
        return False
    return end.seconds < start.seconds < end.seconds + _NOON_S and (
        start.form == "12h" or start.seconds < 13 * _HOUR_S
    )


def _is_too_early(window: Span) -> bool:
    """Whether few would take a delivery at these hours of the morning."""
    start = window.start
    end = window.end
    if start and end and not _is_doubtful(end):
        return start.seconds < 5 * _HOUR_S and start.seconds + _NOON_S < end.seconds
    if end:
        return end.seconds < 7 * _HOUR_S or (start is not None and start.seconds < 4 * _HOUR_S)
    return start is not None and start.seconds < 6 * _HOUR_S


def _is_night_work(window: Span) -> bool:
    """Whether it surely opens late at night, or before dawn."""
    start = window.start
    end = window.end
    if start is None:
        return False
    if _is_doubtful(start):
        dawn = end is not None and 8 * _HOUR_S <= end.seconds < _NOON_S
        return dawn and 4 * _HOUR_S <= start.seconds < 6 * _HOUR_S
    return start.seconds >= 21 * _HOUR_S or 0 < start.seconds < 5 * _HOUR_S
