"""From the routes that a campaign holds to the figures of a comparison."""

import math
from collections.abc import Sequence
from dataclasses import replace

from engine.pricing.given_routes import price, stop_numbers
from engine.pricing.plan_building import build_plan
from engine.problem.day import Day
from engine.problem.plan import Plan, same_stops
from engine.problem.scenario import BASE
from engine.whatif.attribution import attribute
from engine.whatif.campaign import Campaign
from engine.whatif.cross_pricing import DayPricer, RouteKey, RouteSet, served_by
from engine.whatif.matching import named_like
from engine.whatif.results import (
    LEAST_NOISE,
    Candidate,
    Comparison,
    Outcome,
    TradeOff,
    Verdict,
)
from engine.whatif.scenario_routes import kept_and_retuned

_LEAST_CO2_STEP = 0.001  # of the emissions: points nearer than this give a cost per tonne that is all noise


def route_set_of(day: Day, plan: Plan) -> RouteSet:
    numbers = stop_numbers(day)
    return frozenset(
        RouteKey(route.vehicle_type, tuple(numbers[stop] for stop in route.stop_ids)) for route in plan.routes
    )


def repriced(day: Day, base: Plan, days: dict[str, Day]) -> Comparison:
    """A comparison with no search."""
    control, *outcomes = (_repriced(name, day, base, other) for name, other in [(BASE, day), *days.items()])
    return Comparison(day=day, base=base, given=base, control=control, outcomes=tuple(outcomes))


def read_campaign(campaign: Campaign, given: Plan | None, pricers: dict[str, DayPricer]) -> Comparison:
    """The comparison as it stands. `pricers` gives each scenario's, by its name."""
    base_pricer = campaign.pricers[0]
    day = base_pricer.day
    unchanged = given is not None and route_set_of(base_pricer.day, given) == base_pricer.best
    base = given if given is not None and unchanged else _plan_of(base_pricer, given)
    costs = tuple(cost * base.stops_served for cost in campaign.repeat_costs if cost < math.inf)
    noise = None
    if len(costs) > 1:
        noise = max(LEAST_NOISE, (max(costs) - min(costs)) / (base.total_cost or 1.0))

    def outcome(name: str, pricer: DayPricer) -> Outcome:
        priced = _repriced(name, day, base, pricer.day)
        if not campaign.searches[pricer]:
            return priced
        retuned = priced.retuned
        found = retuned if pricer.best == base_pricer.best else _plan_of(pricer, base)
        verdict = _verdict(pricer, retuned, found, (noise or LEAST_NOISE) * base.total_cost)
        if verdict == "keep" and not (same_stops(retuned, found) and found.total_cost < retuned.total_cost):
            found = retuned
        return replace(
            priced,
            replanned=found,
            verdict=verdict,
            f=_relative_change(base, found),
            searches=campaign.searches[pricer],
            changes=campaign.changes[pricer],
        )

    columns = [(BASE, base_pricer), *pricers.items()]
    everything = [outcome(name, pricer) for name, pricer in columns]
    control, *outcomes = everything
    searched = all(each.replanned for each in everything)
    return Comparison(
        day=day,
        base=base,
        given=given,
        control=control,
        outcomes=tuple(outcomes),
        noise=noise,
        repeat_costs=costs,
        trade_off=_trade_off(day, base, campaign.carbon) if campaign.swept else (),
        candidates=_candidates(everything, [pricer for _, pricer in columns]) if searched else (),
    )


def _plan_of(pricer: DayPricer, like: Plan | None) -> Plan:
    plan = build_plan(pricer.day, pricer.evaluator, pricer.tours(pricer.best))
    return plan if like is None else named_like(plan, like, {lock.vehicle for lock in pricer.day.locks})


def _repriced(name: str, base_day: Day, base: Plan, day: Day) -> Outcome:
    kept, retuned = (base, base) if day == base_day else kept_and_retuned(base, day)
    return Outcome(
        name=name,
        day=day,
        kept=kept,
        retuned=retuned,
        replanned=None,
        causes=attribute(base_day, base, day, kept),
        verdict="unsearched",
        f=None,
        searches=0,
        changes=0,
    )


def _verdict(pricer: DayPricer, retuned: Plan, found: Plan, noise_cost: float) -> Verdict:
    if not same_stops(retuned, found):
        # Routes on vehicles of another type were never cross-priced, and may serve more than was found.
        ours = pricer.prize(route_set_of(pricer.day, retuned))
        theirs = pricer.prize(route_set_of(pricer.day, found))
        return "keep" if not retuned.violations and ours >= theirs else "other_stops"
    if retuned.violations:
        return "must_replan"
    return "replan" if retuned.total_cost - found.total_cost > noise_cost else "keep"


def _relative_change(base: Plan, plan: Plan) -> float | None:
    if not same_stops(base, plan) or (base.total_cost == 0 and plan.total_cost > 0):
        return None
    return (plan.total_cost - base.total_cost) / (base.total_cost or 1.0)


def _candidates(outcomes: Sequence[Outcome], pricers: Sequence[DayPricer]) -> tuple[Candidate, ...]:
    """Each distinct set of best routes, the base's first, under every scenario."""
    bests = [route_set_of(outcome.day, outcome.best) for outcome in outcomes]

    def cost(routes: RouteSet, outcome: Outcome, pricer: DayPricer, best: RouteSet) -> float | None:
        if routes == best:
            return outcome.best.total_cost
        if served_by(routes) != served_by(best) or math.isinf(pricer.cost(routes)):
            return None
        return outcome.retuned.total_cost if routes == bests[0] else pricer.cost(routes)

    return tuple(
        Candidate(
            planned_for=tuple(
                each.name for each, best in zip(outcomes, bests, strict=True) if best == routes
            ),
            costs=tuple(cost(routes, *column) for column in zip(outcomes, pricers, bests, strict=True)),
        )
        for routes in dict.fromkeys(bests)
    )


def _trade_off(day: Day, base: Plan, pricers: Sequence[DayPricer]) -> tuple[TradeOff, ...]:
    """From the cheapest plan to the cleanest, without any that another beats on both counts."""
    plans = {day.prices.carbon_per_tonne: base}
    for pricer in pricers:
        plans[pricer.day.prices.carbon_per_tonne] = price(day, _plan_of(pricer, base))
    points = sorted(
        (plan.total_cost - plan.cost.carbon, plan.co2e_kg, carbon_price)
        for carbon_price, plan in plans.items()
        if same_stops(base, plan)
    )
    curve: list[TradeOff] = []
    for cost, co2e_kg, carbon_price in points:
        if not curve or co2e_kg < curve[-1].plan.co2e_kg * (1 - _LEAST_CO2_STEP):
            avoided = 1_000 * (cost - curve[0].cost) / (curve[0].plan.co2e_kg - co2e_kg) if curve else None
            plan = plans[carbon_price]
            curve.append(
                TradeOff(carbon_per_tonne=carbon_price, plan=plan, cost=cost, per_tonne_avoided=avoided)
            )
    return tuple(curve)
