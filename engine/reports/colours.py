"""The colours that the map, charts and tables share."""

import math

from engine import Day, Plan, Route

INK = "#1B2823"
MUTED = "#5A6862"
FAINT = "#B4BEB9"
GRID = "#E6EBE8"
BRAND = "#14694E"
BRAND_LIGHT = "#8CC5AC"
ALERT = "#C0182B"
CHEAPER = "#4393C3"
DEARER = "#E08214"
NOW = "#E69F00"
NOW_MARKER = {"color": NOW, "size": 14, "line": {"color": INK, "width": 2}}
# For the parts of a stacked bar, in order.
PARTS = ("#14694E", "#8CC5AC", "#4393C3", "#5A6862", "#DDCC77", "#AA4499", "#E08214", "#882255")

# From the colour-blind safe sets of Okabe and Ito, and of Paul Tol, without those too pale for a projector.
ROUTES = (
    "#0072B2", "#E69F00", "#882255", "#009E73", "#332288",
    "#D55E00", "#56B4E9", "#3B3B3B", "#CC79A7", "#999933", "#AA4499", "#117733",
)  # fmt: skip

# The highest headwind in m/s that each band holds, its name and its colour.
WIND_BANDS = (
    (-5.0, "Strong tailwind", "#2166AC"),
    (-1.5, "Tailwind", "#67A9CF"),
    (1.5, "Across or calm", "#A3A9A6"),
    (5.0, "Headwind", "#F1A340"),
    (math.inf, "Strong headwind", "#B35806"),
)


def route_colours(day: Day, plan: Plan) -> dict[str, str]:
    """Each vehicle's colour. They are dealt round each depot, so where they repeat, neighbours differ.

    Only the routes' stops count, so the same routes have the same colours on every page and after a re-plan.
    """
    places = {place.id: place for place in day.places}
    homes = {depot.id: at for at, depot in enumerate(day.depots)}

    def bearing(route: Route) -> float:
        depot = places[route.depot_id]
        stop_ids = route.stop_ids
        east = math.fsum((places[stop].lon or 0) - (depot.lon or 0) for stop in stop_ids)
        north = math.fsum((places[stop].lat or 0) - (depot.lat or 0) for stop in stop_ids)
        return math.atan2(east, north)

    around = sorted(
        plan.routes, key=lambda route: (homes[route.depot_id], bearing(route), sorted(route.stop_ids))
    )
    dealt = [ROUTES[at % len(ROUTES)] for at in range(len(around))]
    if len(dealt) > 1 and dealt[-1] == dealt[0]:  # the last route lies beside the first
        dealt[-1] = ROUTES[len(ROUTES) // 2]
    return {route.vehicle: colour for route, colour in zip(around, dealt, strict=True)}


def wind_colour(headwind_ms: float) -> str:
    """The colour of a leg with this much wind against it."""
    return next(colour for highest, _, colour in WIND_BANDS if headwind_ms <= highest)


def text_on(colour: str) -> str:
    """Ink or white, whichever reads better on this colour."""
    red, green, blue = bytes.fromhex(colour[1:])
    return INK if 0.299 * red + 0.587 * green + 0.114 * blue > 135 else "#FFFFFF"
