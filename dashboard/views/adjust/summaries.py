"""Routes, and what an edit does to them, as HTML."""

from collections.abc import Mapping

from engine import Day, Leg, Plan, Route
from engine.editing import locking
from engine.editing.changes import changed_vehicles, late_s
from engine.problem.loads import VOLUME, WEIGHT
from engine.problem.plan import legs_to_stops
from engine.problem.words import clock, duration
from engine.reports import adjustments, wording, working_day
from engine.reports.loads import peak, peak_share
from engine.reports.markup import Html, table, tag
from engine.reports.tables import vehicle_name
from engine.reports.wording import Money, number

_BADGES = {-1: "gh-change gh-better", 0: "gh-change", 1: "gh-change gh-worse"}
_RULES_SHOWN = 3


def differ(plan: Plan, other: Plan) -> bool:
    return bool(changed_vehicles(plan, other))


def effects(day: Day, before: Plan, after: Plan) -> Html:
    """The change in cost, fuel and lateness, as three badges."""
    changes = adjustments.effects(day, before, after)
    return tag(
        "span",
        *(tag("span", f"{name} {text}", css=_BADGES[sign]) for name, text, sign in changes),
        css="gh-effects",
    )


def forecast(day: Day, plan: Plan, edited: Plan, unchanged: str) -> Html:
    """What an edit would change, and the rules that its routes would break."""
    changed = changed_vehicles(plan, edited)
    if not changed:
        return tag("div", unchanged, css="gh-preview")
    broken = [
        f"{route.vehicle}: {text}"
        for route in edited.routes
        if route.vehicle in changed
        for text in route.violations
    ]
    if broken[_RULES_SHOWN + 1 :]:
        broken[_RULES_SHOWN:] = [f"And {len(broken) - _RULES_SHOWN:,} more."]
    verdict = [tag("p", text, css="gh-bad") for text in broken] or [tag("p", "Keeps every rule.")]
    return tag("div", effects(day, plan, edited), *verdict, css="gh-preview")


def overview(day: Day, plan: Plan, palette: Mapping[str, str]) -> Html:
    """How much room and time each route has used, for deciding where a stop could go."""
    kinds = {kind.name: kind for kind in day.fleet}
    by_volume = working_day.uses_volume(day)

    def row(route: Route) -> list[str]:
        kind = kinds[route.vehicle_type]
        ordered_kg = peak(route, WEIGHT) - route.reserve_kg  # which gives way to an order
        shares: list[float | None] = [ordered_kg / kind.payload_kg]
        if by_volume:
            shares.append(peak_share(route, kind, VOLUME))
        return [
            vehicle_name(day, route, palette[route.vehicle]),
            str(len(route.stop_ids)),
            *("–" if share is None else f"{100 * share:.0f} %" for share in shares),
            clock(route.return_s),
        ]

    loads = ["Weight", "Volume"] if by_volume else ["Full by weight"]
    return table(["Vehicle", "Stops", *loads, "Back"], map(row, plan.routes))


def visits(day: Day, route: Route, title: str, marked: str | None = None) -> Html:
    """One route's stops with their times. The `marked` one is bold."""
    stops = {stop.id: stop for stop in day.stops}
    rows = (
        [
            tag("b" if leg.to_id == marked else "span", f"{nth}. {stops[leg.to_id].label}"),
            wording.window(stops[leg.to_id]),
            _served(leg),
        ]
        for nth, leg in enumerate(legs_to_stops(route), 1)
    )
    return table([title, "Window", "Served"], rows)


def _served(leg: Leg) -> Html:
    if leg.late_s > 0:
        return tag("span", f"{clock(leg.start_s)} late", css="gh-bad")
    return tag("span", clock(leg.start_s))


def routes(day: Day, plan: Plan, before: Plan | None, palette: Mapping[str, str]) -> Html:
    """A row for each route with its stops. Those that differ from `before` say so, and come first."""
    money = Money.of(day, plan)
    changed = changed_vehicles(before, plan) if before else []
    labels = {stop.id: stop.label for stop in day.stops}
    labels |= {stop_id: f"{labels[stop_id]} (pinned)" for stop_id in locking.pins(day) if stop_id in labels}

    def row(route: Route) -> list[str]:
        marks = [tag("span", "changed", css="gh-chip")] if route.vehicle in changed else []
        stops = (
            tag(
                "span",
                labels[leg.to_id],
                css="gh-bad" if leg.late_s else "",
            )
            for leg in legs_to_stops(route)
        )
        broken = (tag("small", text, css="gh-bad") for text in route.violations)
        late = late_s([route])
        return [
            tag("span", vehicle_name(day, route, palette[route.vehicle]), *marks, css="gh-vehicle"),
            tag("span", Html(" → ".join(stops)), *broken, css="gh-noted"),
            f"{clock(route.depart_s)}–{clock(route.return_s)}",
            duration(late) if late else "–",
            f"{number(route.fuel_l, 1)} L",
            money(route.cost.total),
        ]

    ordered = sorted(plan.routes, key=lambda route: route.vehicle not in changed)
    return table(["Vehicle", "Stops", "Hours", "Late", "Fuel", "Cost"], map(row, ordered), text_columns=2)
