"""A comparison as JSON."""

import json
from dataclasses import asdict
from typing import Any

from engine.files.plans.as_json import plan_to_json, search_fields
from engine.files.versions import FORMAT
from engine.problem.plan import Plan, same_stops
from engine.reports.comparison import findings, words
from engine.whatif.exposure import Exposure
from engine.whatif.matching import reassigned
from engine.whatif.results import Bet, Comparison, Outcome


def as_json(comparison: Comparison) -> str:
    """Unrounded and in ASCII. docs/reference/comparisons.md lists the keys."""
    control = comparison.control
    document = {
        "format": FORMAT,
        "currency": comparison.day.prices.currency,
        "base_cost": comparison.base.total_cost,
        "findings": findings.findings(comparison),
        "noise": {
            "share": comparison.noise,
            "cost": None if comparison.noise is None else comparison.noise_cost,
            "repeat_costs": comparison.repeat_costs,
        },
        "control": {"p": control.p, "searches": control.searches, "changes": control.changes},
        "scenarios": [_outcome(comparison, outcome) for outcome in comparison.outcomes],
        "exposure": _exposure(comparison.exposure),
        "trade_off": [
            {
                "carbon_per_tonne": point.carbon_per_tonne,
                "cost": point.cost,
                "co2e_kg": point.plan.co2e_kg,
                "per_tonne_avoided": point.per_tonne_avoided,
                "plan": _plan(point.plan),
            }
            for point in comparison.trade_off
        ],
        "likelihoods": dict(zip(comparison.names, comparison.shares, strict=False)),
        "forecast": [_bet(comparison, bet) for bet in comparison.forecast],
        "base_plan": _plan(comparison.base),
        "search": search_fields(comparison.search) if comparison.search else None,
    }
    return json.dumps(document, indent=2, allow_nan=False)


def _plan(plan: Plan) -> Any:
    return json.loads(plan_to_json(plan))


def _outcome(comparison: Comparison, outcome: Outcome) -> dict[str, Any]:
    replanned = outcome.replanned
    return {
        "name": outcome.name,
        "differs_by": words.changes(comparison.day, outcome.day),
        "kept_cost": outcome.kept.total_cost,
        "retuned_cost": outcome.retuned.total_cost,
        "replanned_cost": replanned.total_cost if replanned else None,
        "same_stops": same_stops(outcome.best, comparison.base),
        "gain": outcome.gain,
        "verdict": outcome.verdict,
        "finding": findings.story(comparison, outcome),
        "f": outcome.f,
        "p": outcome.p,
        "searches": outcome.searches,
        "changes": outcome.changes,
        "causes": outcome.causes,
        "kept_late_stops": outcome.kept.stops_served - outcome.kept.stops_on_time,
        "kept_violations": outcome.kept.violations,
        "retuned_violations": outcome.retuned.violations,
        "reassigned_stops": list(reassigned(outcome.best, comparison.base)),
        "plan": _plan(outcome.best),
    }


def _exposure(exposure: Exposure) -> dict[str, Any]:
    return {
        "swings": [asdict(swing) for swing in exposure.swings],
        "by_direction": [
            {"wind_ms": exposure.wind_ms, "wind_from_deg": degrees, "cost": cost}
            for degrees, cost in exposure.by_direction.items()
        ],
        "by_wind_and_temperature": [
            {"wind_ms": wind_ms, "temperature_c": temperature_c, "cost": cost}
            for (wind_ms, temperature_c), cost in exposure.by_wind_and_temperature.items()
        ],
    }


def _bet(comparison: Comparison, bet: Bet) -> dict[str, Any]:
    return {
        "planned_for": bet.candidate.planned_for,
        "expected_cost": bet.expected_cost,
        "costs": dict(zip(comparison.names, bet.candidate.costs, strict=True)),
        "regrets": dict(zip(comparison.names, bet.regrets, strict=True)),
    }
