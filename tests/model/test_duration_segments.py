"""Merged duration segments, beside a vehicle that is followed from visit to visit."""

from hypothesis import given
from hypothesis import strategies as st

from engine.model.duration_segments import DurationSegment, merge_in_python

LAST_START_S = 60


@st.composite
def visits(draw):
    """The drive to a visit, and the visit. Whole seconds keep the arithmetic exact."""
    open_s = draw(st.integers(0, LAST_START_S // 2))
    close_s = open_s + draw(st.integers(0, LAST_START_S // 2))
    return draw(st.integers(0, 10)), DurationSegment(draw(st.integers(0, 5)), open_s, close_s, 0)


def merged(row):
    """The drive to the first visit is left out."""
    (_, segment), *others = row
    for travel_s, visit in others:
        segment = merge_in_python(segment, travel_s, visit)
    return segment


def followed(row, start_s):
    """The time warp and the duration for one time of arrival at the first visit."""
    time_s = start_s
    warp_s = 0
    for nth, (travel_s, visit) in enumerate(row):
        time_s = max(time_s + (travel_s if nth else 0), visit.earliest_s)
        warp_s += max(time_s - visit.latest_s, 0)
        time_s = min(time_s, visit.latest_s) + visit.duration_s
    return warp_s, time_s + warp_s - start_s


@given(st.lists(visits(), min_size=1, max_size=6))
def test_a_segment_has_the_least_warp_and_duration_and_the_starts_that_give_them(row):
    outcomes = {start_s: followed(row, start_s) for start_s in range(LAST_START_S + 1)}
    best = min(outcomes.values())
    best_starts_s = [start_s for start_s, outcome in outcomes.items() if outcome == best]
    segment = merged(row)
    assert (segment.time_warp_s, segment.duration_s) == best
    assert (segment.earliest_s, segment.latest_s) == (best_starts_s[0], best_starts_s[-1])


@given(st.lists(visits(), min_size=1, max_size=4), st.lists(visits(), min_size=1, max_size=4))
def test_two_rows_join_as_their_visits_do(head, tail):
    (travel_s, _), *_ = tail
    assert merge_in_python(merged(head), travel_s, merged(tail)) == merged(head + tail)
