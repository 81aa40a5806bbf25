"""A plan in a planner's words, in 80 columns."""

from itertools import compress

import engine
from engine import Day, Plan, Route, SearchReport
from engine.problem.loads import VOLUME, WEIGHT
from engine.problem.plan import legs_to_stops
from engine.problem.simulation import Simulation
from engine.problem.streets import CREDIT
from engine.problem.units import in_file_units, plain
from engine.problem.words import DAY_S, clock, counted
from engine.reports import file_units, loads, risk, wording, working_day
from engine.reports.terminal import aligned, listing, wrapped, writable

_COST_PARTS = {
    "fuel": "Fuel",
    "wages": "Wages",
    "distance": "Running costs",
    "carbon": "Carbon",
    "fixed": "Vehicles",
    "early": "Early service",
    "late": "Lateness",
    "recourse": wording.COST_PARTS["recourse"],
}
_ENDINGS = {
    "time": "the time was up",
    "iterations": "the rounds were done",
    "convergence": "the cost stopped falling",
    "user": "you stopped it",
    "proof": "its optimum was proven",
}


def summary(day: Day, plan: Plan) -> str:
    """Totals, cost by part, the routes, and whatever is left out or broken."""
    labels = {row.id: row.id for row in day.set_aside} | {place.id: place.label for place in day.places}
    unassigned = [
        f"{stop.id if labels[stop.id] == stop.id else f'{labels[stop.id]} ({stop.id})'}: {stop.reason}"
        for stop in plan.unassigned
    ]
    varies = plan.routes and day.is_uncertain
    simulation = engine.simulate(day, plan, days=risk.days_to_simulate(day)) if varies else None
    sections = [
        _no_plan_yet(plan),
        _totals(day, plan),
        _costs(day, plan),
        _routes(day, plan),
        _loading(day, plan, simulation),
        _risks(day, plan, simulation),
        listing("Stops in order", [_visits(day, route, labels) for route in plan.routes]),
        listing("Breaks", _breaks(day, plan)),
        listing(f"Unassigned: {counted(len(unassigned), 'stop')}", unassigned),
        listing(f"Broken rules: {len(plan.violations):,}", plan.violations),
        _search(plan),
    ]
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def _no_plan_yet(plan: Plan) -> list[str]:
    if plan.search is None or plan.search.method != "exact" or plan.search.model_cost is not None:
        return []
    return wrapped(
        "The exact model had no plan yet, so these routes serve one stop each. "
        "Give it more --seconds, or leave out --method."
    )


def _totals(day: Day, plan: Plan) -> list[str]:
    now = plan.conditions
    wind = f"Wind {now.wind_ms:g} m/s from {now.wind_from_deg:g}°" if now.wind_ms else "No wind"
    late = plan.stops_served - plan.stops_on_time
    punctuality = ""
    if plan.stops_served:
        punctuality = f", {late:,} late" if late else ", all on time"
    served = (
        f"{plan.stops_served:,} of {counted(day.order_count, 'stop')} served by "
        f"{counted(len(plan.routes), 'vehicle')}{punctuality}"
    )
    if in_file_units(day):
        return [served]
    heights = "with heights" if day.roads and day.roads.has_heights else "taken as level"
    return [
        served,
        f"{plan.distance_km:,.1f} km, {plan.fuel_l:,.1f} litres, {plan.co2e_kg:,.1f} kg CO2e",
        writable(f"{wind}, {now.temperature_c:g} °C, {wording.condition(now, 'surface')}"),
        *(wrapped(f"On real streets, {heights} ({CREDIT}). {wording.tagged(plan)}") if day.roads else ()),
    ]


def _costs(day: Day, plan: Plan) -> list[str]:
    if file_units.is_objective(day, plan):
        return [f"Total cost  {plain(plan.total_cost)}", file_units.cost_meaning(day)]
    rows = [[f"Total cost ({day.prices.currency})".removesuffix(" ()"), f"{plan.total_cost:,.2f}"]]
    rows += [[_COST_PARTS[part], f"{cost:,.2f}"] for part, cost in plan.cost.parts.items() if cost]
    return aligned(rows)


def _routes(day: Day, plan: Plan) -> list[str]:
    if not plan.routes:
        return []
    if in_file_units(day):
        return aligned(file_units.route_rows(day, plan))
    payloads = {vehicle.name: vehicle.payload_kg for vehicle in day.fleet}
    rows = [["Vehicle", "Stops", "Leaves", "Back", "Full", "km", "Litres", "Cost"]]
    for route in plan.routes:
        fullest = loads.peak(route, WEIGHT) / payloads[route.vehicle_type]
        times = _short_clock(route.depart_s), _short_clock(route.return_s)
        figures = f"{route.distance_km:,.1f}", f"{route.fuel_l:,.1f}", f"{route.cost.total:,.2f}"
        rows.append([route.vehicle, str(len(route.stop_ids)), *times, f"{fullest:.0%}", *figures])
    return aligned(rows)


def _risks(day: Day, plan: Plan, simulation: Simulation | None) -> list[str]:
    if simulation is None:
        return []
    days = len(simulation.costs)
    return listing(f"When orders vary, over {days:,} simulated days", risk.in_brief(day, plan, simulation))


def _short_clock(seconds: float) -> str:
    """`08:05`, or `01:30+1` on the next day."""
    days, rest = divmod(round(seconds / 60) * 60, DAY_S)
    return clock(rest) + (f"+{days:.0f}" if days else "")


def _loading(day: Day, plan: Plan, simulation: Simulation | None) -> list[str]:
    """Volume and reserve, on a day that has either."""
    kinds = {kind.name: kind for kind in day.fleet}
    has_volume = working_day.uses_volume(day)
    if not plan.routes or not (has_volume or day.is_uncertain):
        return []
    used = [True, has_volume, has_volume, *[day.is_uncertain] * 2]
    rows = [["Vehicle", f"Peak {day.volume_unit}", "Room used", "Reserve kg", "Return trip"]]
    for route in plan.routes:
        share = loads.peak_share(route, kinds[route.vehicle_type], VOLUME)
        room = plain(round(loads.peak(route, VOLUME), 1)), "-" if share is None else f"{share:.0%}"
        returns = risk.chance(simulation.return_chance[route.vehicle]) if simulation else ""
        rows.append([route.vehicle, *room, f"{route.reserve_kg:,.0f}", returns])
    return aligned([list(compress(row, used)) for row in rows])


def _breaks(day: Day, plan: Plan) -> list[str]:
    places = {place.id: place for place in day.places}
    return [
        f"{route.vehicle}: {working_day.break_times(rest)} {working_day.break_place(rest, leg, places)}"
        for route in plan.routes
        for leg in route.legs
        for rest in leg.breaks
    ]


def _visits(day: Day, route: Route, labels: dict[str, str]) -> str:
    stops = (labels[leg.to_id] + (" (late)" if leg.late_s else "") for leg in legs_to_stops(route))
    home = f"from {labels[route.depot_id]}" if len(day.depots) > 1 else ""
    about = ", ".join(filter(None, [home, working_day.lock(day, route)]))
    return f"{route.vehicle}{f' ({about})' if about else ''}: {' > '.join(stops)}"


def _search(plan: Plan) -> list[str]:
    if plan.search is None:
        return []
    search = plan.search
    if search.method == "exact":
        return _exact(plan, search)
    if search.method == "mlp":
        return wrapped(f"Built in one pass, in {search.seconds:.1f} s (mlp).")
    return wrapped(
        f"Searched {counted(search.iterations, 'round')} in {search.seconds:.1f} s "
        f"({search.method}, seed {search.seed}) until {_ENDINGS[search.stopped_by]}."
    )


def _exact(plan: Plan, search: SearchReport) -> list[str]:
    ending = "the nodes were done" if search.stopped_by == "iterations" else _ENDINGS[search.stopped_by]
    found = "It had no plan yet."
    if search.model_cost is not None:
        found = (
            f"At its speed levels these routes cost {search.model_cost:,.2f}, "
            f"and at free speeds {plan.total_cost:,.2f}."
        )
    bound = "" if search.bound is None else f" No plan at its levels costs less than {search.bound:,.2f}."
    return wrapped(f"Solved the exact model for {search.seconds:.1f} s, until {ending}. {found}{bound}")
