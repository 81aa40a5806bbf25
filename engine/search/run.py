"""The search's main loop, and the two methods that run it."""

import math
from dataclasses import replace

from engine.search.budget import StoppedBy
from engine.search.data.preprocessing import preprocess
from engine.search.data.search_data import SearchData
from engine.search.guide.network import Guide, shipped_guide
from engine.search.method import Method, MethodResult, PreparedDay
from engine.search.pack import Pack, needs_decomposing
from engine.search.rounds import FULL_EXPLORATION, Pacer
from engine.search.side_tasks import ExactChecks, Recombination
from engine.search.warm_up import warm_up

_MOST_WORKERS = 16


def run_search(prepared: PreparedDay, population: Pack) -> StoppedBy:
    """Improve the population's plans round by round, until the budget ends."""
    budget = prepared.budget
    incumbent = prepared.incumbent
    recombination = Recombination(population, budget)
    checks = ExactChecks(population, budget, incumbent, prepared.threads)
    checks.check_first(population.best_plans(1 if prepared.start is None else None))
    pacer = _pacer(prepared, population)
    prepared.report_search(population.steps)

    while (stopped_by := budget.stopped_by()) is None:
        steps = population.run_round(pacer.begin_round())
        pacer.end_round(steps)
        budget.end_round(population.score)
        recombination.after_round()
        checks.after_round()
        prepared.report_search(population.steps)

    checks.finish()
    recombination.finish()
    # The last steps may have freed a vehicle for a stop that is left out.
    population.consider(population.best.tours)
    for tours in population.best_plans(1 if population.is_decomposed else None):
        incumbent.consider(tours)
    incumbent.use_idle_vehicles()
    prepared.report_search(population.steps)
    return stopped_by


def _search(prepared: PreparedDay, guide: Guide | None) -> MethodResult:
    population = _first_population(prepared, guide)
    prepared.budget.leave_at_least(prepared.options.least_share_searching)
    return MethodResult(run_search(prepared, population))


def _first_population(prepared: PreparedDay, guide: Guide | None) -> Pack:
    """Raises InputError if none of its plans keeps the day's pins."""
    options = prepared.options
    data, candidate_arcs = preprocess(
        prepared.model,
        prepared.stops,
        guide,
        prepared.by_distance,
        prepared.threads,
        features=prepared.features,
        report=prepared.report,
        tuning=options.tuning,
    )
    if prepared.barred[:, prepared.stops].any():
        data = data._replace(barred=prepared.barred)
    tuning = replace(options.tuning, workers=_worker_count(prepared, data))
    population = Pack(data, tuning, options.seed, prepared.threads)
    population.set_out(candidate_arcs, prepared.start, all_alike=options.refine_from is not None)
    population.serve_pins(prepared.locked.pinned)
    prepared.locked.check_pins(population.best.tours)
    return population


def _worker_count(prepared: PreparedDay, data: SearchData) -> int:
    """Enough to keep every thread busy. With counted iterations, the plan must not depend on the threads."""
    wanted = prepared.options.tuning.workers
    if not prepared.budget.is_timed:
        return wanted
    if needs_decomposing(data):
        wanted = 1  # more workers than threads would only make the subproblems smaller
    threads = prepared.options.threads
    return min(max(wanted, _MOST_WORKERS), threads * math.ceil(wanted / threads))


def _pacer(prepared: PreparedDay, population: Pack) -> Pacer:
    return Pacer(
        prepared.budget,
        population.tuning,
        stops=population.stops,
        threads=prepared.options.threads,
        first_exploration=prepared.options.refine_from or FULL_EXPLORATION,
    )


# The search supports everything, since the incumbent passes only what the evaluator and the rules do.
GUIDED_SEARCH = Method(
    supports="everything",
    warm_up=warm_up,
    run=lambda prepared: _search(prepared, prepared.options.guide or shipped_guide()),
)
UNGUIDED_SEARCH = replace(GUIDED_SEARCH, run=lambda prepared: _search(prepared, None))
