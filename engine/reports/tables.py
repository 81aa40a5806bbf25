"""A plan's tables as HTML, free of Streamlit."""

from collections.abc import Mapping

from engine import Day, Plan, Route
from engine.problem.units import Units, in_file_units
from engine.problem.words import clock, counted
from engine.reports import colours, file_units, statements, wording
from engine.reports.markup import Html, facts, swatch, table, tag
from engine.reports.wording import Money, number


def route_figures(day: Day, plan: Plan, money: Money) -> Html:
    """A row for each route, with bars in its colour."""
    palette = colours.route_colours(day, plan)
    if in_file_units(day):
        headings, *rows = file_units.route_rows(day, plan)
        return table(headings, ([swatch(palette[vehicle], vehicle), *rest] for vehicle, *rest in rows))
    payloads = {kind.name: kind.payload_kg for kind in day.fleet}
    dearest = max(route.cost.total for route in plan.routes)
    thirstiest = max(route.fuel_l for route in plan.routes)

    def row(route: Route) -> list[str]:
        colour = palette[route.vehicle]
        late = sum(leg.late_s > 0 for leg in route.legs[:-1])
        full = max(leg.load_kg for leg in route.legs) / payloads[route.vehicle_type]
        return [
            swatch(colour, route.vehicle),
            tag(
                "span", tag("span", f"{late} late · " if late else "", css="gh-bad"), str(len(route.stop_ids))
            ),
            clock(route.depart_s),
            clock(route.return_s),
            f"{number(route.distance_km)} km",
            f"{full * 100:.0f} %",
            f"{number(route.co2e_kg)} kg",
            _bar(f"{number(route.fuel_l, 1)} L", route.fuel_l, thirstiest, colour),
            _bar(money(route.cost.total), route.cost.total, dearest, colour),
        ]

    total = [
        counted(len(plan.routes), "route"),
        number(plan.stops_served),
        "",
        "",
        f"{number(plan.distance_km)} km",
        "",
        f"{number(plan.co2e_kg)} kg",
        f"{number(plan.fuel_l, 1)} L",
        money(plan.total_cost),
    ]
    headings = ["Vehicle", "Stops", "Leaves", "Back", "Distance", "Peak load", "CO₂e", "Fuel", "Cost"]
    return table(headings, map(row, plan.routes), total=total)


def _bar(text: str, value: float, largest: float, colour: str) -> Html:
    fill = tag("i", style=f"width:{100 * value / (largest or 1):.1f}%;background:{colour}")
    return tag("div", tag("div", fill), tag("span", text), css="gh-bar")


def route_legs(day: Day, route: Route) -> Html:
    """A row for each leg: when to leave, how fast to drive, and the service at its end."""
    places = {place.id: place for place in day.places}
    rows = []
    for at, leg in enumerate(route.legs, 1):
        stop, home = places[leg.to_id], at == len(route.legs)
        rows.append(
            [
                "" if home else str(at),
                f"Back at {stop.label}" if home else stop.label,
                wording.window(stop),
                clock(leg.depart_s),
                tag("b", f"{leg.cruise_kmh:.0f} km/h"),
                clock(leg.arrive_s),
                "" if home else f"{clock(leg.start_s)}–{clock(leg.end_s)}",
                tag("span", statements.remarks(route, at - 1), css="gh-bad" if leg.late_s else ""),
                f"{number(leg.distance_km, 1)} km",
                f"{number(leg.load_kg)} kg",
                f"{number(leg.fuel_l, 1)} L",
            ]
        )
    headings = ["No.", "Drive to", "Window", "Set off", "Advised speed", "Arrive", "Service", ""]
    return table([*headings, "Distance", "On board", "Fuel"], rows, text_columns=3)


def stop_list(day: Day, plan: Plan | None) -> Html:
    """The stops, in the order served once there is a plan. It stands in for a map that cannot be drawn."""
    headings, units = ["Stop", "Window", "Order"], Units.of(day)
    about = {
        stop.id: [stop.label, wording.window(stop, units), wording.order(stop, units).capitalize()]
        for stop in day.stops
    }
    if plan is None:
        return table(headings, about.values(), text_columns=3)
    palette = colours.route_colours(day, plan)
    rows = (
        [
            swatch(palette[route.vehicle], f"{route.vehicle}, stop {at}"),
            *about[leg.to_id],
            units.clock(leg.start_s),
        ]
        for route in plan.routes
        for at, leg in enumerate(route.legs[:-1], 1)
    )
    return table(["Route", *headings, "Served"], rows, text_columns=4)


def unassigned(day: Day, plan: Plan) -> Html:
    """Each stop that is not served, with its reason."""
    units = Units.of(day)
    known = (*day.stops, *(left.order for left in plan.unassigned if left.order))
    about = {stop.id: [stop.label, wording.order(stop, units).capitalize()] for stop in known}
    rows = (
        [*about.get(left.id, [left.id, ""]), wording.WHY_LEFT_OUT[left.kind], left.reason]
        for left in plan.unassigned
    )
    return table(["Stop", "Order", "Kind", "Reason"], rows, text_columns=4)


def assumptions(day: Day) -> Mapping[str, Html]:
    """What the figures rest on, by topic."""
    if in_file_units(day):
        return {topic: facts(pairs) for topic, pairs in file_units.assumptions(day).items()}
    return {topic: facts(pairs) for topic, pairs in statements.assumptions(day).items()}
