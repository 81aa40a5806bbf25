"""A run is the unit of a study's work: what a worker is handed, and what is kept of it."""

import threading
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from statistics import fmean, stdev
from typing import Any, NamedTuple

from engine.problem.checks import InputError
from engine.research.studies.days import Case, paper_like_day
from engine.research.studies.design import FEWEST_STOPS, Design
from engine.search.options import Options
from engine.solver import plan_with

Result = dict[str, Any]
Results = Mapping[str, Result]


class Run(NamedTuple):
    """`work` takes the stop event, and before it the result of the run that it `needs`, if any.

    `weight` is roughly its seconds, for showing progress.
    """

    key: str
    work: Callable[..., Result]
    weight: float
    needs: str | None = None


class Experiment(NamedTuple):
    """One of the studies. Its `runs` go seed by seed, so that a part of them is a smaller study.

    `methods` are those that its runs use, and that each process loads before any run is timed.
    """

    methods: tuple[str, ...]
    runs: Callable[[Design, Sequence[Case]], list[Run]]
    figures: Callable[[Design, Sequence[Case], Results], dict[str, Any]]


def key_of(case: Case, variant: object, seed: int) -> str:
    return f"{case.key}/{variant}/{seed}"


def options_for(design: Design, case: Case, method: str, seed: int, times: int = 1) -> Options:
    """A search on one thread, with so many `times` the design's budget."""
    seconds, iterations = design.budget(case.stops, times)
    return Options(seconds=seconds, iterations=iterations, seed=seed, threads=1, method=method)


@cache
def load_method(method: str) -> None:
    """Plan a tiny day, so that no timed search pays for what a process loads on first use."""
    plan_with(
        paper_like_day(FEWEST_STOPS, 0), Options(seconds=None, iterations=1, seed=1, threads=1, method=method)
    )


def search(case: Case, options: Options, stop: threading.Event | None) -> Result:
    load_method(options.method)
    try:
        plan = plan_with(case.day(), options, stop=stop)
    except InputError as error:
        if error.field != "method":
            raise InputError(f"{case.group}: {error}", field=error.field) from None
        return {"refused": str(error)}
    assert plan.search is not None
    return {
        "cost": plan.total_cost,
        "fuel": plan.cost.fuel,
        "wages": plan.cost.wages,
        "served": plan.stops_served,
        "unsearched": options.method != "exact"
        and (plan.search.stopped_by, plan.search.iterations) == ("time", 0),
        **{name: getattr(plan.search, name) for name in ("seconds", "stopped_by", "model_cost", "bound")},
    }


def blocks(case: Case, variants: Sequence[object], seeds: int, results: Results) -> list[list[Result]]:
    """For each seed that all variants have finished, their results in order."""
    keys = ([key_of(case, variant, seed) for variant in variants] for seed in range(1, seeds + 1))
    return [[results[key] for key in block] for block in keys if all(key in results for key in block)]


def comparable(block: Sequence[Result]) -> bool:
    """Whether all serve as many stops, and cost something. A plan that leaves one out is no cheaper."""
    return len({result["served"] for result in block}) == 1 and all(result["cost"] > 0 for result in block)


def mean_and_error(by_day: Sequence[Sequence[float]]) -> tuple[float, float | None]:
    """A day's seeds are not independent, so the standard error is over days, or over a lone day's seeds."""
    values = [fmean(day) for day in by_day] if len(by_day) > 1 else by_day[0]
    return fmean(values), stdev(values) / len(values) ** 0.5 if len(values) > 1 else None
