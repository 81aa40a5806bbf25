"""What a plan saves against the shortest-distance plan driven at the speed limit."""

from dataclasses import dataclass
from math import fsum

from engine.pricing.given_routes import price
from engine.problem.day import Day
from engine.problem.plan import Plan, same_stops


@dataclass(frozen=True, kw_only=True, slots=True)
class Savings:
    """Money saved against `baseline`, positive where the plan is cheaper.

    `from_speeds` is what choosing speeds would save on the baseline's own routes, and `from_routes` is the
    rest of `total`. `in_penalties` is the part of `total` that is early and late charges and not money paid
    out. Unless `comparable`, the two plans serve different stops and their costs say nothing of each other.
    """

    baseline: Plan
    total: float
    from_speeds: float
    from_routes: float
    in_penalties: float
    comparable: bool


def savings(day: Day, plan: Plan, shortest: Plan) -> Savings:
    """Compare `plan`, as priced for `day`, with the routes of `solve(day, objective="distance")`.

    The shortest routes do not depend on conditions or prices, so one such search serves them all.
    """
    baseline = price(day, shortest, speeds="limit")
    tuned = price(day, baseline, speeds="best")
    # Driving at the limit is one of the choices, though the scheduler can miss it by a hair.
    pairs = zip(baseline.routes, tuned.routes, strict=True)
    from_speeds = fsum(max(0.0, at_limit.cost.total - chosen.cost.total) for at_limit, chosen in pairs)
    ours = plan.cost
    theirs = baseline.cost
    return Savings(
        baseline=baseline,
        total=theirs.total - ours.total,
        from_speeds=from_speeds,
        from_routes=theirs.total - ours.total - from_speeds,
        in_penalties=theirs.early + theirs.late - ours.early - ours.late,
        comparable=same_stops(plan, baseline),
    )
