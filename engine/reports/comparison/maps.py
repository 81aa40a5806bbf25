"""Two maps of the same stops, in which what differs between two plans stands out."""

from collections.abc import Mapping

from engine.problem.day import Day
from engine.problem.plan import Plan
from engine.reports import colours, route_map
from engine.reports.markup import Html, swatch, tag
from engine.reports.route_map import Shape
from engine.whatif.matching import new_legs, reassigned


def differ(plan: Plan, other: Plan) -> bool:
    """Whether any leg or any stop's vehicle does."""
    return bool(new_legs(plan, other) or new_legs(other, plan) or reassigned(plan, other))


def pair(base_day: Day, base: Plan, day: Day, plan: Plan) -> tuple[Shape, Shape]:
    """The base's drawing and the other's. Where the routes are the same, both show them in full."""
    palette = shared_colours(base_day, base, plan)
    if not differ(plan, base):
        return route_map.drawing(base_day, base), route_map.drawing(day, plan)
    moves = {stop: f"Moves from {old} to {new}" for stop, (old, new) in reassigned(plan, base).items()}
    both = (
        route_map.drawing(base_day, base, stress=route_map.Stress(palette, new_legs(base, plan), moves)),
        route_map.drawing(day, plan, stress=route_map.Stress(palette, new_legs(plan, base), moves)),
    )
    # Both show the same area: where they differ.
    if points := [point for one in both for leg in one["legs"] if "html" in leg for point in leg["path"]]:
        lats, lons = zip(*points, strict=True)
        for one in both:
            one["bounds"] = [[min(lats), min(lons)], [max(lats), max(lons)]]
    return both


def shared_colours(day: Day, base: Plan, plan: Plan) -> Mapping[str, str]:
    """The base's vehicles keep their colours, and any others take the next ones."""
    palette = colours.route_colours(day, base)
    for route in plan.routes:
        palette.setdefault(route.vehicle, colours.ROUTES[len(palette) % len(colours.ROUTES)])
    return palette


def key(day: Day, base: Plan, plan: Plan) -> Html:
    """The vehicles whose routes differ, and the marks."""
    palette = shared_colours(day, base, plan)
    ours, theirs = ({route.vehicle: route.stop_ids for route in one.routes} for one in (plan, base))
    changed = [name for name in palette if ours.get(name) != theirs.get(name)]
    items = [swatch(palette[name], name) for name in changed or ours]
    if len(items) > route_map.ROUTES_IN_KEY:
        items = [tag("span", f"{len(items)} routes share the colours.")]
    if changed:
        items.append(swatch(colours.FAINT, "The same in both"))
    if reassigned(plan, base):
        items.append(tag("span", tag("i", css="gh-mark gh-mark-moved"), "Changes vehicle"))
    if plan.stops_on_time < plan.stops_served or base.stops_on_time < base.stops_served:
        items.append(tag("span", tag("i", css="gh-mark gh-mark-late"), "Late"))
    if any(left.kind != "bad_row" for left in (*plan.unassigned, *base.unassigned)):
        items.append(tag("span", tag("i", "×", css="gh-mark gh-mark-left"), "Not served"))
    return tag("div", *items, css="gh-key")
