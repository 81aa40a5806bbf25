"""What a scenario's rules and fleet have where the base's have something else, as plain text."""

from dataclasses import replace

from engine.problem.day import Day
from engine.problem.fleet import VehicleType
from engine.problem.settings import Rules
from engine.problem.words import duration
from engine.reports import working_day

# What it means when a type no longer has one of its `working_day.terms`.
_WITHOUT = {
    "hours": "works at any time",
    "volume": "no limit on volume",
    "skills": "has no skills",
    "caps": "no caps of its own",
    "breaks": "takes breaks if over 3.5 t",
    "correction": "no fuel correction",
}
_OF_TERMS = (
    *("depot", "shift_start_s", "shift_end_s", "volume", "skills", "max_stops", "max_distance_km"),
    *("takes_breaks", "fuel_correction", "count"),
)


def of_rules(then: Rules, now: Rules) -> list[str]:
    """A phrase for each rule that differs."""
    named = [text for text, old in zip(_rules(now), _rules(then), strict=True) if text != old]
    return named or ["other rules"] * (then != now)


def _rules(rules: Rules) -> list[str]:
    breaks = working_day.break_rule(rules)
    caps = working_day.caps(rules)
    spread = rules.demand_spread
    return [
        f"shifts of up to {duration(rules.max_shift_s)}" if rules.max_shift_s else "shifts of any length",
        f"up to {duration(rules.max_late_s)} late" if rules.max_late_s else "strict windows",
        f"{duration(rules.service_s)} of service",
        f"{duration(rules.service_s_per_tonne)} of service a tonne",
        "deliveries before pickups" if rules.deliveries_first else "pickups anywhere on a route",
        f"breaks of {breaks}" if breaks else "no breaks",
        f"at most {caps} a route" if caps else "no cap on a route’s stops or distance",
        f"a {100 * spread:g} % spread of demand" if spread else "no general spread of demand",
        f"{duration(rules.reload_s)} to reload",
    ]


def of_fleet(base: Day, day: Day) -> list[str]:
    """The fleet as a whole if its vehicles differ, and a phrase for each type whose number or terms do."""
    old = {kind.name: kind for kind in base.fleet}
    found = [
        f"{kind.label} ({terms})"
        for kind in day.fleet
        if kind.name in old and (terms := _new_terms(base, old[kind.name], day, kind))
    ]
    same_vehicles = len(day.fleet) == len(old) and all(
        kind.name in old
        and replace(kind, **{name: getattr(old[kind.name], name) for name in _OF_TERMS}) == old[kind.name]
        for kind in day.fleet
    )
    if found and same_vehicles:
        return found
    kinds = (k.label if k.count is None else f"{k.count} × {k.label}" for k in day.fleet if k.count != 0)
    return [f"another fleet ({', '.join(kinds) or 'no vehicles'})", *found]


def _new_terms(base: Day, old: VehicleType, day: Day, new: VehicleType) -> str:
    def terms(of: Day, kind: VehicleType) -> dict[str, str]:
        count = "as many as needed" if kind.count is None else f"{kind.count or 'none'} available"
        return {"count": count, **working_day.terms(of, kind)}

    then = terms(base, old)
    now = terms(day, new)
    return ", ".join(
        filter(None, (text or _WITHOUT.get(topic) for topic, text in now.items() if text != then[topic]))
    )
