"""`compare`: what other circumstances cost, and whether they call for other routes."""

import threading
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from engine.compiler.jit import cores
from engine.methods import METHODS
from engine.pricing.given_routes import price
from engine.pricing.locks import check_locks
from engine.problem.checks import InputError, check_choice
from engine.problem.comparison_stages import CARBON_SWEEP, USUAL_REPEATS
from engine.problem.day import Day
from engine.problem.itinerary import Itinerary
from engine.problem.plan import Plan, SearchReport
from engine.problem.progress import Progress
from engine.problem.scenario import BASE, MOST_SCENARIOS, Scenario
from engine.problem.units import in_file_units
from engine.roads.network import build_network
from engine.search.budget import StoppedBy
from engine.search.options import Options
from engine.search.warm_up import warm_up
from engine.whatif.campaign import Campaign
from engine.whatif.cross_pricing import DayPricer
from engine.whatif.exposure import carbon_price_like_fuel
from engine.whatif.reading import read_campaign, repriced, route_set_of
from engine.whatif.results import Comparison, shares_of
from engine.whatif.scenario_routes import with_locks_that_hold

_MOST_REPEATS = 100
_METHODS_FOR_COMPARING = ("gwo-mlp", "gwo")  # the others cannot start from the base's routes


def compare(
    day: Day,
    scenarios: Sequence[Scenario | str],
    *,
    plan: Plan | Sequence[Itinerary] | None = None,
    replan: bool = True,
    likelihoods: Mapping[str, float] | None = None,
    carbon_prices: Sequence[float] | None = None,
    repeats: int = USUAL_REPEATS,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    threads: int | None = None,
    method: str = "gwo-mlp",
    on_progress: Callable[[Progress], None] | None = None,
    on_update: Callable[[Comparison], None] | None = None,
    stop: threading.Event | None = None,
) -> Comparison:
    """Compare up to six scenarios with `day`, the base: the same routes kept, re-tuned, and re-planned.

    A ready-made scenario needs only its name. `plan` is the base's routes, if it has been planned. The
    searches may still find better ones for it. With `replan=False` there is no search, and `plan` is only
    priced. `likelihoods` are by name, the base's under `Base`, and sum to one. `carbon_prices` are those
    swept for the trade-off: by default six, and with `()` none. Each scenario is re-planned `repeats` times.
    A lock that a scenario makes impossible is released there, and its outcome's `day` lacks it.

    `seconds` or `iterations` is the budget of all the searches together; the rest is as for `solve`.
    `on_update` is given the comparison so far, on the calling thread, after each round of searches.
    """
    options = Options(
        seconds=seconds,
        iterations=iterations,
        seed=seed,
        threads=cores() if threads is None else threads,
        method=method,
    )
    check_choice(method, "method", "method", METHODS)
    check_choice(method, "method", "method for a comparison", _METHODS_FOR_COMPARING)
    if isinstance(repeats, bool) or not isinstance(repeats, int) or not 1 <= repeats <= _MOST_REPEATS:
        raise InputError(f"The number of repeats must be from 1 to {_MOST_REPEATS}, not {repeats!r}.")
    days = _days(day, scenarios)
    likelihoods = dict(likelihoods or {})
    shares_of(likelihoods, [BASE, *days])
    sweep = _carbon_days(day, carbon_prices)
    report = on_progress or (lambda _: None)
    if not replan:
        if plan is None:
            raise InputError("A comparison with no search needs a plan.", field="plan")
        return replace(repriced(day, price(day, plan, speeds="best"), days), likelihoods=likelihoods)

    check_locks(day)
    network = build_network(day)
    warm_up(report)
    given = None if plan is None else price(day, plan, speeds="best")
    pricers = [DayPricer(day, network)]
    for other in days.values():
        if all(pricer.day != other for pricer in pricers):
            pricers.append(DayPricer(other, network))
    by_name = {
        name: next(pricer for pricer in pricers if pricer.day == other) for name, other in days.items()
    }
    if given is not None and not given.violations:
        pricers[0].best = route_set_of(day, given)
    campaign = Campaign(pricers, [DayPricer(other, network) for other in sweep], options, repeats)

    def read() -> Comparison:
        return replace(read_campaign(campaign, given, by_name), likelihoods=likelihoods)

    stop = stop or threading.Event()
    with ThreadPoolExecutor(options.threads, thread_name_prefix="scenario") as pool:
        for evaluator in (pricer.evaluator for pricer in pricers):
            if evaluator.streets:  # before the clock starts, and once for all the searches
                evaluator.streets.summed(
                    evaluator.model, pool, lambda done: report(Progress(phase="routing", fraction=done))
                )
        for last in campaign.run(pool, report, stop):
            if on_update and not last:
                on_update(read())
    budget_kind: StoppedBy = "time" if iterations is None else "iterations"
    search = SearchReport(
        method=method,
        seed=seed,
        iterations=campaign.iterations,
        seconds=campaign.seconds,
        stopped_by="user" if campaign.cut_short else budget_kind,
    )
    return replace(read(), search=search)


def _days(base: Day, scenarios: Sequence[Scenario | str]) -> dict[str, Day]:
    if in_file_units(base):
        raise InputError("A Solomon or VRPLIB file has no weather, roads or prices, so it has no what-if.")
    if len(scenarios) > MOST_SCENARIOS:
        raise InputError(f"Up to {MOST_SCENARIOS} scenarios can be compared at once, not {len(scenarios)}.")
    days: dict[str, Day] = {}
    for given in scenarios:
        scenario = given if isinstance(given, Scenario) else Scenario.ready_made(given, base)
        name = scenario.name
        if name.casefold() in map(str.casefold, days):
            raise InputError(f'Two scenarios are named "{name}". Rename one.', field="name")
        try:
            day = scenario.applied_to(base)
        except InputError as error:
            raise InputError(f'Scenario "{name}": {error}', field=error.field) from None
        if name.casefold() == BASE.casefold() and day != base:
            raise InputError(f'"{name}" is the name of the unchanged day. Choose another.', field="name")
        if day.prices.currency != base.prices.currency:
            raise InputError(
                f'Scenario "{name}" is priced in {day.prices.currency or "no currency"} and the base in '
                f"{base.prices.currency or 'none'}. Use one currency for both.",
                field="currency",
            )
        days[name] = day if day == base else with_locks_that_hold(day)
    return days


def _carbon_days(day: Day, prices: Sequence[float] | None) -> list[Day]:
    if prices is None:
        prices = [min(carbon_price_like_fuel(day, share), 1e9) for share in CARBON_SWEEP]
    others = dict.fromkeys(each for each in prices if each != day.prices.carbon_per_tonne)
    return [replace(day, prices=replace(day.prices, carbon_per_tonne=each)) for each in others]
