"""Planning for uncertain demand, against planning on averages and planning with a flat buffer."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from statistics import mean

import engine
from benchmarks.report import Figure
from engine import Day, Itinerary, Plan
from sample_data import SAMPLES

SPREAD = 0.25
PAYLOAD_SHARE = 0.7
BUFFERS = (0.05, 0.10, 0.15, 0.20, 0.25)
_FINE_STEP = 0.025  # to either side of the best of those
SECONDS = 10.0
DAYS = 10_000
_FRESH_SEED = 20_000  # of draws that no search or pricing has seen


def tight_day() -> Day:
    """The 100-stop sample with 25 % spread, and every payload cut to 70 % so that weight limits the routes.

    Each type has as many vehicles as needed, so that every plan can serve every stop, even with a buffer.
    """
    day = next(sample for sample in SAMPLES if sample.key == "rhineland").load()
    fleet = tuple(replace(kind, payload_kg=PAYLOAD_SHARE * kind.payload_kg, count=None) for kind in day.fleet)
    return replace(day, fleet=fleet, rules=replace(day.rules, demand_spread=SPREAD))


def with_buffer(day: Day, buffer: float, solve: Callable[[Day], Plan]) -> Plan:
    """Routes planned on averages with this share of each payload kept free.

    They are then priced with the real payloads and spreads, so they get their best reserves and timetables.
    """
    fleet = tuple(replace(kind, payload_kg=(1 - buffer) * kind.payload_kg) for kind in day.fleet)
    routes = solve(replace(day, fleet=fleet, rules=replace(day.rules, demand_spread=0.0))).routes
    bare = [Itinerary(stop_ids=route.stop_ids, vehicle_type=route.vehicle_type) for route in routes]
    return engine.price(day, bare, speeds="best")


def _simulated(day: Day, plans: Iterable[Plan]) -> list[float]:
    """The mean costs. A plan that leaves a stop out or breaks a rule would look cheap, so it is refused."""
    costs = []
    for nth, plan in enumerate(plans):
        if plan.unassigned or plan.violations:
            raise RuntimeError(f"A plan cannot be compared: {(*plan.unassigned, *plan.violations)[0]}")
        costs.append(engine.simulate(day, plan, days=DAYS, seed=_FRESH_SEED + nth).mean_cost)
    return costs


def uncertainty(seeds: range, iterations: int | None = None) -> Iterator[Figure]:
    """Every search has the same time, or `iterations`. One seed's plans are judged on the same fresh draws.

    The best buffer is picked in hindsight, on those very draws, which favours it.
    """
    day = tight_day()
    seconds = None if iterations else SECONDS
    solvers = [partial(engine.solve, seconds=seconds, iterations=iterations, seed=seed) for seed in seeds]
    plans = [solve(day) for solve in solvers]
    ours = _simulated(day, plans)
    budget = f"{iterations} iterations" if iterations else f"{SECONDS:g} s"
    setting = f"{SPREAD:.0%} spread, payloads at {PAYLOAD_SHARE:.0%}, {budget} a search"
    yield _cost("mean cost of the plan", ours, f"; {setting}")

    averages = _simulated(day, (solve(day, objective="averages") for solve in solvers))
    yield _cost("planned on averages", averages)

    buffered: dict[float, list[float]] = {}

    def trying(buffers: Iterable[float]) -> Iterator[Figure]:
        for buffer in buffers:
            buffered[buffer] = _simulated(day, (with_buffer(day, buffer, solve) for solve in solvers))
            yield _cost(f"a flat buffer of {buffer:.1%}", buffered[buffer])

    def best() -> float:
        return min(buffered, key=lambda buffer: mean(buffered[buffer]))

    yield from trying(BUFFERS)
    yield from trying((best() - _FINE_STEP, best() + _FINE_STEP))
    yield _against("planning on averages", ours, averages)
    yield _against(f"the best flat buffer, {best():.1%}", ours, buffered[best()])
    gaps = [100 * abs(plan.total_cost / cost - 1) for plan, cost in zip(plans, ours, strict=True)]
    yield Figure("Expected cost against the simulated mean, worst gap", max(gaps), "%", 1)

    began = time.perf_counter()  # the kernel has been loaded by now
    engine.simulate(day, plans[0], days=DAYS)
    yield Figure(f"Simulating {DAYS:,} days of 100 stops", time.perf_counter() - began, "s", 2)


def _cost(what: str, costs: list[float], remark: str = "") -> Figure:
    span = f"{min(costs):,.0f} to {max(costs):,.0f}"
    return Figure(f"Tight 100 stops: {what}", mean(costs), "€", None, span + remark)


def _against(rival: str, ours: list[float], theirs: list[float]) -> Figure:
    wins = sum(our < their for our, their in zip(ours, theirs, strict=True))
    change = 100 * (math.fsum(ours) / math.fsum(theirs) - 1)
    return Figure(f"Mean cost against {rival}", change, "%", 0, f"lower with {wins} of {len(ours)} seeds")
