"""Visits in a row, summed up so that two rows can be joined in constant time.

This is the concatenation of Vidal, Crainic, Gendreau and Prins (2013), "A hybrid genetic algorithm with
adaptive diversity management for a large class of vehicle routing problems with time-windows". A vehicle that
arrives after a window has closed is taken to go back in time to its end, and that jump is the time warp.
"""

from typing import NamedTuple

from engine.compiler.jit import in_python, inline


class DurationSegment(NamedTuple):
    """The least duration, the earliest and latest start that give it, and the lateness that no start avoids.

    For one visit these are its service time, its window and zero.
    """

    duration_s: float
    earliest_s: float
    latest_s: float
    time_warp_s: float


@inline
def merge(first: DurationSegment, travel_s: float, second: DurationSegment) -> DurationSegment:
    """The visits of `first`, then a drive of `travel_s`, then those of `second`."""
    reach_s = first.duration_s - first.time_warp_s + travel_s
    wait_s = max(second.earliest_s - reach_s - first.latest_s, 0.0)
    warp_s = max(first.earliest_s + reach_s - second.latest_s, 0.0)
    return DurationSegment(
        duration_s=first.duration_s + travel_s + wait_s + second.duration_s,
        earliest_s=max(second.earliest_s - reach_s, first.earliest_s) - wait_s,
        latest_s=min(second.latest_s - reach_s, first.latest_s) + warp_s,
        time_warp_s=first.time_warp_s + warp_s + second.time_warp_s,
    )


merge_in_python = in_python(merge)
