"""Catching coordinates that are valid but cannot be what the planner meant."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from engine.files.table import Table
from engine.files.wording import quoted
from engine.problem.stops import Stop

_EARTH_RADIUS_KM = 6_371.0
# A place is far off beyond both this distance from the middle and this multiple of the usual distance.
_FAR_KM, _FAR_TIMES = 150.0, 6.0
# Where latitude is close to longitude, a swap may fit by chance; beyond this distance it is the cause.
_SURELY_SWAPPED_KM = 1_000.0
_REMARKS_SHOWN = 5
# South, north, west and east edges of the roadless areas where a swap puts western Europe, the eastern
# United States and India.
_ROADLESS = ((-4, 12, 52, 70), (-90, -57, -180, 180), (72, 90, -180, 180))

GIVEN_DEPOT = 0  # Stands for the row number of a depot that the table does not hold.


def check_positions(table: Table, places: Mapping[int, Stop]) -> None:
    """Complain of swapped coordinates, and note far-off places. `places` are by row number."""
    points = np.array([(place.lat, place.lon) for place in places.values()], dtype=np.float64)
    sample = points[:: 1 + len(points) // 200]
    middle = min(sample, key=lambda point: _distances_km(sample, point).sum())
    away, away_if_swapped = _distances_km(points, middle), _distances_km(points[:, ::-1], middle)
    limit = max(_FAR_KM, _FAR_TIMES * float(np.sort(away)[(len(away) - 1) // 2]))
    far = []
    for (row, place), km, swapped_km in zip(places.items(), away, away_if_swapped, strict=True):
        if km <= limit:
            continue
        who = "The depot given" if row == GIVEN_DEPOT else quoted(place.label)
        remark = f"{who} lies {km:,.0f} km from the other places."
        if swapped_km > limit:
            far.append((row, f"{remark} Check its coordinates."))
        elif km < _SURELY_SWAPPED_KM:
            far.append((row, f"{remark} Check whether its latitude and longitude are swapped."))
        elif row == GIVEN_DEPOT:
            raise table.error(f"{remark} Latitude and longitude look swapped, in it or in the table.")
        else:
            table.complain(row, f"{remark} Its latitude and longitude look swapped: exchange them.", "lat")
    for row, remark in far[:_REMARKS_SHOWN]:
        table.note(remark, [] if row == GIVEN_DEPOT else [row])
    if rest := [row for row, _ in far[_REMARKS_SHOWN:]]:
        table.note("These lie far from the other places too.", rest)
    lat, lon = middle
    if any(south <= lat <= north and west <= lon <= east for south, north, west, east in _ROADLESS):
        table.note(
            f"The places lie around latitude {lat:.1f} and longitude {lon:.1f}, far out at sea or near a "
            "pole. Check whether the lat and lon columns are swapped."
        )


def _distances_km(points: NDArray[np.float64], to: NDArray[np.float64]) -> NDArray[np.float64]:
    (lat, lon), (to_lat, to_lon) = np.radians(points).T, np.radians(to)
    cosine = np.sin(lat) * np.sin(to_lat) + np.cos(lat) * np.cos(to_lat) * np.cos(lon - to_lon)
    distances: NDArray[np.float64] = _EARTH_RADIUS_KM * np.arccos(np.clip(cosine, -1, 1))
    return distances
