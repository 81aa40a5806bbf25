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
from engine.whatif.board import Judge, NamedTour, NamedTours, served_by
from engine.whatif.campaign import Campaign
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


def named_tours_of(day: Day, plan: Plan) -> NamedTours:
    numbers = stop_numbers(day)
    return frozenset(
        NamedTour(route.vehicle_type, tuple(numbers[stop] for stop in route.stop_ids))
        for route in plan.routes
    )


def repriced(day: Day, base: Plan, days: dict[str, Day]) -> Comparison:
    """A comparison with no search."""
    control, *outcomes = (_repriced(name, day, base, other) for name, other in [(BASE, day), *days.items()])
    return Comparison(day=day, base=base, given=base, control=control, outcomes=tuple(outcomes))


def read_campaign(campaign: Campaign, given: Plan | None, judges: dict[str, Judge]) -> Comparison:
    """The comparison as it stands. `judges` gives each scenario's, by its name."""
    first = campaign.judges[0]
    day = first.day
    unchanged = given is not None and named_tours_of(first.day, given) == first.best
    base = given if given is not None and unchanged else _plan_of(first, given)
    costs = tuple(cost * base.stops_served for cost in campaign.repeat_costs if cost < math.inf)
    noise = max(LEAST_NOISE, (max(costs) - min(costs)) / (base.total_cost or 1.0)) if len(costs) > 1 else None

    def outcome(name: str, judge: Judge) -> Outcome:
        priced = _repriced(name, day, base, judge.day)
        if not campaign.searches[judge]:
            return priced
        retuned = priced.retuned
        found = retuned if judge.best == first.best else _plan_of(judge, base)
        verdict = _verdict(judge, retuned, found, (noise or LEAST_NOISE) * base.total_cost)
        if verdict == "keep" and not (same_stops(retuned, found) and found.total_cost < retuned.total_cost):
            found = retuned
        return replace(
            priced,
            replanned=found,
            verdict=verdict,
            f=_relative_change(base, found),
            searches=campaign.searches[judge],
            changes=campaign.changes[judge],
        )

    columns = [(BASE, first), *judges.items()]
    control, *outcomes = everything = [outcome(name, judge) for name, judge in columns]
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
        candidates=_candidates(everything, [judge for _, judge in columns]) if searched else (),
    )


def _plan_of(judge: Judge, like: Plan | None) -> Plan:
    plan = build_plan(judge.day, judge.evaluator, judge.tours(judge.best))
    return plan if like is None else named_like(plan, like, {lock.vehicle for lock in judge.day.locks})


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


def _verdict(judge: Judge, retuned: Plan, found: Plan, noise_cost: float) -> Verdict:
    if not same_stops(retuned, found):
        # Routes on vehicles of another type were never before the judge, and may serve more than it found.
        ours, theirs = (judge.prize(named_tours_of(judge.day, plan)) for plan in (retuned, found))
        return "keep" if not retuned.violations and ours >= theirs else "other_stops"
    if retuned.violations:
        return "must_replan"
    return "replan" if retuned.total_cost - found.total_cost > noise_cost else "keep"


def _relative_change(base: Plan, plan: Plan) -> float | None:
    if not same_stops(base, plan) or (base.total_cost == 0 and plan.total_cost > 0):
        return None
    return (plan.total_cost - base.total_cost) / (base.total_cost or 1.0)


def _candidates(outcomes: Sequence[Outcome], judges: Sequence[Judge]) -> tuple[Candidate, ...]:
    """Each distinct set of best routes, the base's first, under every scenario."""
    bests = [named_tours_of(outcome.day, outcome.best) for outcome in outcomes]

    def cost(named_tours: NamedTours, outcome: Outcome, judge: Judge, best: NamedTours) -> float | None:
        if named_tours == best:
            return outcome.best.total_cost
        if served_by(named_tours) != served_by(best) or math.isinf(judge.cost(named_tours)):
            return None
        return outcome.retuned.total_cost if named_tours == bests[0] else judge.cost(named_tours)

    return tuple(
        Candidate(
            planned_for=tuple(
                each.name for each, best in zip(outcomes, bests, strict=True) if best == named_tours
            ),
            costs=tuple(cost(named_tours, *column) for column in zip(outcomes, judges, bests, strict=True)),
        )
        for named_tours in dict.fromkeys(bests)
    )


def _trade_off(day: Day, base: Plan, judges: Sequence[Judge]) -> tuple[TradeOff, ...]:
    """From the cheapest plan to the cleanest, without any that another beats on both counts."""
    plans = {day.prices.carbon_per_tonne: base}
    for judge in judges:
        plans[judge.day.prices.carbon_per_tonne] = price(day, _plan_of(judge, base))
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
