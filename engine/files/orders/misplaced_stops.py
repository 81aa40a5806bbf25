"""Catching coordinates that are valid but cannot be what the planner meant."""

from collections.abc import Mapping, Sequence

import numpy as np

from engine.files.common.coordinates import Points, Position, distances_km
from engine.files.orders.towns import share_near_towns
from engine.files.spreadsheet.quoting import quoted
from engine.files.spreadsheet.table import Table
from engine.problem.stops import Stop

# A place is far off beyond both this distance from the middle and this multiple of the usual distance.
_FAR_KM = 150.0
_FAR_TIMES = 6.0
# Where latitude is close to longitude, a swap may fit by chance; beyond this distance it is the cause.
_SURELY_SWAPPED_KM = 1_000.0
# Further than a day's drive, even with no limit on the shift.
_OUT_OF_REACH_KM = 2_000.0
_REMARKS_SHOWN = 5
# Shares of a day's places that lie near a town.
_FEW_NEAR_TOWNS = 0.3
_MANY_NEAR_TOWNS = 0.7
_CLEARLY_MORE_NEAR_TOWNS = 0.3

# The row number of a depot that the table does not hold. Further such depots get -1, -2 and so on.
GIVEN_DEPOT = 0


def why_swapped(positions: Sequence[Position], depot: Position | None, *, headed: bool) -> str:
    """The evidence that most positions have the longitude first, if it is enough to act on.

    It takes more where the order comes from headings than where it is merely the usual one.
    """
    points = np.array(positions)
    if np.mean(np.abs(points[:, 0]) > 90) > 0.5:
        return "a latitude cannot be beyond 90"
    as_given = share_near_towns(points)
    exchanged = share_near_towns(points[:, ::-1])
    if depot is not None:
        km, exchanged_km = distances_km(np.array([middle := _middle(points), middle[::-1]]), np.array(depot))
        if km <= _SURELY_SWAPPED_KM and km <= _FAR_TIMES * max(exchanged_km, _FAR_KM / _FAR_TIMES):
            return ""
        if _FAR_TIMES * exchanged_km < km:  # Either the table or the depot is the wrong way round.
            fits = exchanged > as_given + _CLEARLY_MORE_NEAR_TOWNS or (not headed and exchanged >= as_given)
            return f"as written the places lie {km:,.0f} km from the depot" if fits else ""
    if exchanged >= _MANY_NEAR_TOWNS and share_near_towns(points, reach=int(headed)) <= _FEW_NEAR_TOWNS:
        return "as written the places lie at sea or far from any town"
    return ""


def check_positions(table: Table, places: Mapping[int, Stop], field: str) -> None:
    """Complain of swapped and unreachable places, and note far-off ones. `places` are by row number."""
    points = np.array([(place.lat, place.lon) for place in places.values()], dtype=np.float64)
    middle = _middle(points)
    away = distances_km(points, middle)
    away_if_swapped = distances_km(points[:, ::-1], middle)
    limit = max(_FAR_KM, _FAR_TIMES * float(np.sort(away)[(len(away) - 1) // 2]))
    far = []
    for (row, place), km, swapped_km in zip(places.items(), away, away_if_swapped, strict=True):
        if km <= limit:
            continue
        who = "The depot given" if row <= GIVEN_DEPOT else quoted(place.label)
        remark = f"{who} lies {km:,.0f} km from the other places."
        if swapped_km <= limit and km >= _SURELY_SWAPPED_KM:
            if row <= GIVEN_DEPOT:
                complaint = f"{remark} Latitude and longitude look swapped, in it or in the table."
                raise table.question("depot", complaint, [(place.lon or 0.0, place.lat or 0.0)])
            table.complain(row, f"{remark} Its latitude and longitude look swapped: exchange them.", field)
        elif swapped_km <= limit:
            far.append((row, f"{remark} Check whether its latitude and longitude are swapped."))
        elif km < _OUT_OF_REACH_KM:
            far.append((row, f"{remark} Check its coordinates."))
        elif row <= GIVEN_DEPOT:
            raise table.question("depot", f"{remark} Check its coordinates: south and west are negative.")
        else:
            table.complain(row, f"{remark} Correct its coordinates: south and west are negative.", field)
    for row, remark in far[:_REMARKS_SHOWN]:
        table.note(remark, [] if row <= GIVEN_DEPOT else [row])
    if rest := [row for row, _ in far[_REMARKS_SHOWN:]]:
        table.note("These lie far from the other places too.", rest)
    if share_near_towns(points) <= _FEW_NEAR_TOWNS and share_near_towns(points[:, ::-1]) >= _MANY_NEAR_TOWNS:
        table.note(
            f"The places lie around latitude {middle[0]:.1f} and longitude {middle[1]:.1f}, at sea or far "
            "from any town. Check whether the lat and lon columns are swapped."
        )


def is_near(position: Position, others: Sequence[Position]) -> bool:
    """Whether the position could be a stop on the same day as one of the others."""
    return bool(others) and bool(distances_km(np.array(others), np.array(position)).min() <= 2 * _FAR_KM)


def _middle(points: Points) -> Points:
    """The place nearest to the others. Of two that tie, it is the one that is near a town."""
    sample = points[:: 1 + len(points) // 200]
    sums = np.array([distances_km(sample, point).sum() for point in sample])
    nearest: list[Points] = list(sample[sums <= sums.min() + 0.01][:2])
    return max(nearest, key=lambda point: share_near_towns(point[None]))
