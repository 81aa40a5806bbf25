"""What the page and the exports both say about a day and a route, as plain text."""

from engine import SURFACES, Break, Day, PublishedFuel, Route, VehicleType
from engine.problem.streets import CREDIT
from engine.problem.units import PLANNERS_UNITS, Units
from engine.problem.words import clock, duration
from engine.reports import wording, working_day
from engine.reports.further_settings import further_settings
from engine.reports.wording import Money
from engine.reports.working_day import break_times, into_leg

_NOTICEABLE_S = 30


def remarks(route: Route, at: int, units: Units = PLANNERS_UNITS, *, breaks: bool = True) -> str:
    """Any wait, early or late service, and hold, at the end of the leg with this index.

    With `breaks`, also those on the way there and at the stop. A break is not counted as a wait or a hold.
    """
    leg = route.legs[at]
    duration = units.duration
    onward = route.legs[at + 1] if at + 1 < len(route.legs) else None
    on_the_way = [rest for rest in leg.breaks if rest.where == "road"]
    before, after = working_day.breaks_at_stop(route, at)
    wait_s = leg.start_s - leg.arrive_s - _length_s(before)
    hold_s = onward.depart_s - leg.end_s - _length_s(after) if onward else 0
    found = [
        *(f"break {break_times(rest)}, {into_leg(rest)}" for rest in on_the_way if breaks),
        *(f"break {break_times(rest)} before service" for rest in before if breaks),
        f"{duration(wait_s)} wait" if wait_s >= _NOTICEABLE_S else "",
        f"{duration(leg.early_s)} early" if leg.early_s else "",
        f"{duration(leg.late_s)} late" if leg.late_s else "",
        *(f"then break {break_times(rest)}" for rest in after if breaks),
        f"then hold {duration(hold_s)}" if hold_s >= _NOTICEABLE_S else "",
    ]
    return ", ".join(filter(None, found))


def _length_s(breaks: list[Break]) -> float:
    return sum(rest.end_s - rest.start_s for rest in breaks)


def vehicles(day: Day, kind: VehicleType, *more: str) -> str:
    """How many of a type there are, what each carries, and the terms of its working day."""
    terms = working_day.terms(day, kind)
    return ", ".join(filter(None, [wording.vehicles(kind), *more, *terms.values()]))


def assumptions(day: Day) -> dict[str, list[tuple[str, str]]]:
    """What the figures rest on, by topic."""
    prices = day.prices
    rules = day.rules
    money = Money(day.prices.currency, 2)
    early = "waits" if prices.early_per_min is None else f"{money(prices.early_per_min)} a minute, or waits"
    late = f"{money(prices.late_per_min)} a minute, up to {duration(rules.max_late_s)}"
    per_tonne = f", plus {duration(rules.service_s_per_tonne)} a tonne" if rules.service_s_per_tonne else ""
    paid_from = "midnight" if rules.paid_from_midnight else "departure"
    legs = "Straight lines, lengthened to stand in for roads"
    if day.legs is not None:
        legs = "From the legs table, and otherwise estimated from straight lines"
    if day.roads is not None:
        heights = "with heights" if day.roads.has_heights else "taken as level"
        legs = f"Along the streets of {day.roads.name} ({CREDIT}), {heights}; no time is lost at junctions"
    published = [kind.label for kind in day.fleet if isinstance(kind.fuel, PublishedFuel)]
    model = "Physics of load, slope, wind, temperature and surface; not calibrated to your vehicles"
    if corrected := [kind.label for kind in day.fleet if kind.fuel_correction]:
        model = f"{model.partition(';')[0]}, corrected from your logs for {wording.listed(corrected)}"
    if published:
        model = f"The research literature’s formula for {wording.listed(published)}"
    factors = ", ".join(
        f"{name.lower()} {getattr(day.surface_factors, key):g}" for key, name in SURFACES.items()
    )
    return {
        "Prices and rules": [
            ("Fuel", f"{money(prices.fuel_per_l)} a litre"),
            ("Wage", f"{money(prices.wage_per_h)} an hour, from {paid_from} to return"),
            ("Running cost", f"{money(prices.per_km)} a kilometre, for tyres and upkeep"),
            ("Carbon", f"{money(prices.carbon_per_tonne)} a tonne of CO₂e"),
            ("Late", late if rules.max_late_s else "Not allowed"),
            ("Early", f"The vehicle {early}" if prices.early_per_min is None else early),
            ("Service", f"{duration(rules.service_s)} unless a stop has its own{per_tonne}"),
            ("Longest shift", duration(rules.max_shift_s) if rules.max_shift_s else "No limit"),
            ("Pickups", "After all deliveries" if rules.deliveries_first else "Anywhere on a route"),
            *working_day.rules_in_use(day),
            *further_settings(day, "prices"),
            *further_settings(day, "rules"),
        ],
        "Fleet and traffic": (
            (wording.opening_hours(day) if len(day.depots) > 1 else [])
            + [(kind.label, vehicles(day, kind, f"{money(kind.fixed_cost)} a day")) for kind in day.fleet]
            + [(f"{clock(jam.from_s)}–{clock(jam.to_s)[:5]}", wording.traffic(jam)) for jam in day.traffic]
            + ([] if day.traffic else [("Traffic", "Free-flowing all day")])
        ),
        "Model": [
            ("Distances", legs if day.has_coordinates else "From the file"),
            ("Fuel use", model),
            ("Rolling factors", f"Assumed: {factors}"),
            ("CO₂e", "From the fuel burnt, without its production"),
        ],
    }
