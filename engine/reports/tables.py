"""A plan's tables as HTML, free of Streamlit."""

from collections.abc import Mapping

from engine import Day, Plan, Route, Stop, VehicleType
from engine.problem.loads import VOLUME, WEIGHT
from engine.problem.plan import legs_to_stops
from engine.problem.units import Units, in_file_units
from engine.problem.words import clock, counted
from engine.reports import colours, file_units, loads, statements, wording, working_day
from engine.reports.markup import Html, facts, swatch, table, tag
from engine.reports.wording import Money, number


def route_figures(day: Day, plan: Plan, money: Money) -> Html:
    """A row for each route, with bars in its colour."""
    palette = colours.route_colours(day, plan)
    if in_file_units(day):
        headings, *rows = file_units.route_rows(day, plan)
        return table(headings, ([swatch(palette[vehicle], vehicle), *rest] for vehicle, *rest in rows))
    kinds = {kind.name: kind for kind in day.fleet}
    dearest = max(route.cost.total for route in plan.routes)
    thirstiest = max(route.fuel_l for route in plan.routes)

    def row(route: Route) -> dict[str, str]:
        colour = palette[route.vehicle]
        kind = kinds[route.vehicle_type]
        late = sum(leg.late_s > 0 for leg in legs_to_stops(route))
        lateness = tag("span", f"{late} late · " if late else "", css="gh-bad")
        return {
            "Vehicle": vehicle_name(day, route, colour),
            "Depot": day.depot_of(kind).label,
            "Stops": tag("span", lateness, str(len(route.stop_ids))),
            "Leaves": clock(route.depart_s),
            "Break": ", ".join(clock(rest.start_s) for rest in route.breaks) or "–",
            "Back": clock(route.return_s),
            "Distance": f"{number(route.distance_km)} km",
            "Peak load": f"{100 * loads.peak(route, WEIGHT) / kind.payload_kg:.0f} %",
            "Peak volume": _peak_volume(day, route, kind),
            "Reserve": f"{number(route.reserve_kg)} kg",
            "CO₂e": f"{number(route.co2e_kg)} kg",
            "Fuel": _bar(f"{number(route.fuel_l, 1)} L", route.fuel_l, thirstiest, colour),
            "Cost": _bar(money(route.cost.total), route.cost.total, dearest, colour),
        }

    total = {
        "Vehicle": counted(len(plan.routes), "route"),
        "Stops": number(plan.stops_served),
        "Distance": f"{number(plan.distance_km)} km",
        "CO₂e": f"{number(plan.co2e_kg)} kg",
        "Fuel": f"{number(plan.fuel_l, 1)} L",
        "Cost": money(plan.total_cost),
    }
    used = {
        "Depot": len(day.depots) > 1,
        "Break": any(route.breaks for route in plan.routes),
        "Peak volume": working_day.uses_volume(day),
        "Reserve": day.is_uncertain,
    }
    cells = list(map(row, plan.routes))
    headings = [heading for heading in cells[0] if used.get(heading, True)]
    shown = table(
        headings,
        ([each[heading] for heading in headings] for each in cells),
        text_columns=1 + used["Depot"],
        total=[total.get(heading, "") for heading in headings],
    )
    return tag("div", shown, css="gh-routes gh-dense" if sum(used.values()) > 1 else "gh-routes")


def vehicle_name(day: Day, route: Route, colour: str) -> Html:
    """After a dot of its colour, and marked if the route is locked or breaks a rule."""
    marks = [tag("span", lock, css="gh-chip")] if (lock := working_day.lock(day, route)) else []
    if route.violations:
        broken = f"breaks {counted(len(route.violations), 'rule')}"
        marks.append(tag("span", broken, css="gh-chip gh-bad", title=" ".join(route.violations)))
    return tag("span", swatch(colour, route.vehicle), *(part for mark in marks for part in (" ", mark)))


def _peak_volume(day: Day, route: Route, kind: VehicleType) -> str:
    share = loads.peak_share(route, kind, VOLUME)
    peak = loads.peak(route, VOLUME)
    amount = wording.volume(round(peak, 1), day.volume_unit)
    return amount if share is None else f"{amount} · {100 * share:.0f} %"


def _bar(text: str, value: float, largest: float, colour: str) -> Html:
    fill = tag("i", style=f"width:{100 * value / (largest or 1):.1f}%;background:{colour}")
    return tag("div", tag("div", fill), tag("span", text), css="gh-bar")


def route_legs(day: Day, route: Route) -> Html:
    """A row for each leg: when to leave, how fast to drive, and the service at its end. Breaks go between."""
    places = {place.id: place for place in day.places}
    has_volume = working_day.uses_volume(day)
    stop_ids = set(route.stop_ids)
    rows: list[list[str]] = []
    for at, leg in enumerate(route.legs, 1):
        stop = places[leg.to_id]
        home = leg.to_id not in stop_ids
        rows += ([text] for text in working_day.break_lines(leg, places))
        needs = tag("small", wording.sentence(working_day.needs(stop)))
        room = f", {wording.volume(round(leg.volume, 1), day.volume_unit)}" if has_volume else ""
        rows.append(
            [
                "" if home else str(at),
                f"Back at {stop.label}" if home else tag("span", stop.label, needs, css="gh-noted"),
                wording.window(stop),
                clock(leg.depart_s),
                tag("b", f"{leg.cruise_kmh:.0f} km/h"),
                clock(leg.arrive_s),
                "" if home else f"{clock(leg.start_s)}–{clock(leg.end_s)}",
                tag(
                    "span",
                    statements.remarks(route, at - 1, breaks=False),
                    css="gh-bad" if leg.late_s else "",
                ),
                f"{number(leg.distance_km, 1)} km",
                f"{number(leg.load_kg)} kg{room}",
                f"{number(leg.fuel_l, 1)} L",
            ]
        )
    headings = ["No.", "Drive to", "Window", "Set off", "Advised speed", "Arrive", "Service", ""]
    return table([*headings, "Distance", "On board", "Fuel"], rows, text_columns=3)


def stop_list(day: Day, plan: Plan | None) -> Html:
    """The stops, in the order served once there is a plan. It stands in for a map that cannot be drawn."""
    headings = ["Stop", "Window", "Order"]
    units = Units.of(day)
    about = {stop.id: [stop.label, wording.window(stop, units), _order(day, stop)] for stop in day.stops}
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
        for at, leg in enumerate(legs_to_stops(route), 1)
    )
    return table(["Route", *headings, "Served"], rows, text_columns=4)


def _order(day: Day, stop: Stop) -> str:
    return wording.sentence(wording.order(stop, Units.of(day), day.volume_unit), working_day.needs(stop))


def unassigned(day: Day, plan: Plan) -> Html:
    """Each stop that is not served, with its reason."""
    known = (*day.stops, *(left.order for left in plan.unassigned if left.order))
    about = {stop.id: [stop.label, _order(day, stop)] for stop in known}
    rows = (
        [*about.get(left.id, [left.id, ""]), kind, wording.sentence(left.reason.removeprefix(f"{kind}: "))]
        for left in plan.unassigned
        for kind in [wording.WHY_LEFT_OUT[left.kind]]
    )
    return table(["Stop", "Order", "Kind", "Reason"], rows, text_columns=4)


def assumptions(day: Day) -> Mapping[str, Html]:
    """What the figures rest on, by topic."""
    if in_file_units(day):
        return {topic: facts(pairs) for topic, pairs in file_units.assumptions(day).items()}
    return {topic: facts(pairs) for topic, pairs in statements.assumptions(day).items()}
