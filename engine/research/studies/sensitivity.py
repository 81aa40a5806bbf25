"""The paper's `f` and `p`: what wind, temperature and surface do to cost and to the best routes.

Each day is one what-if comparison, which has the control and prices every find under all conditions.
"""

import threading
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from statistics import fmean
from typing import Any

import numpy as np

from engine.problem.scenario import Scenario
from engine.problem.settings import Conditions
from engine.research.studies.days import Case
from engine.research.studies.design import FEWEST_STOPS, Design
from engine.research.studies.runs import Experiment, Result, Results, Run, key_of, load_method, mean_and_error
from engine.whatif.compare import compare
from engine.whatif.reading import route_set_of
from engine.whatif.results import LEAST_NOISE, Outcome

STRONGEST_WIND = "Wind 15 m/s"
CHANGES: dict[str, dict[str, Any]] = {
    "Wind 5 m/s": {"wind_ms": 5.0},
    "Wind 10 m/s": {"wind_ms": 10.0},
    STRONGEST_WIND: {"wind_ms": 15.0},
    "Cold, 0 °C": {"temperature_c": 0.0},
    "Hot, 35 °C": {"temperature_c": 35.0},
    "Worn asphalt": {"surface": "worn_asphalt"},
}
CONTROL = "Control"
BUDGETS = len(CHANGES) + 2  # in a day's comparison: with the base's and the control's
_MEASURES = ("f", "p_found", "p", "p_worthwhile", "saving")


def _bands(design: Design) -> list[tuple[int, int]]:
    return list(zip((FEWEST_STOPS, *(size + 1 for size in design.sizes[:-1])), design.sizes, strict=True))


def _days(design: Design, band: tuple[int, int]) -> list[Case]:
    sizes = (
        int(np.random.default_rng([*band, at]).integers(*band, endpoint=True)) for at in range(design.days)
    )
    return [Case(f"{stops}#{at}", f"{stops} stops", stops, at) for at, stops in enumerate(sizes, 1)]


def runs(design: Design, cases: Sequence[Case]) -> list[Run]:
    """The sizes are the bands' upper ends, so the days are drawn here."""
    in_turn = zip(*(_days(design, band) for band in _bands(design)), strict=True)
    days = [case for one_of_each in in_turn for case in one_of_each]
    return [
        Run(key_of(case, "all", seed), partial(_compare, design, case, seed), design.seconds(case.stops))
        for seed in range(1, design.seeds + 1)
        for case in days
    ]


def _compare(design: Design, case: Case, seed: int, stop: threading.Event | None) -> Result:
    load_method("gwo-mlp")
    day = case.day()
    plain = Conditions(wind_from_deg=day.conditions.wind_from_deg, surface="new_asphalt")
    seconds, iterations = design.budget(case.stops, BUDGETS)
    comparison = compare(
        replace(day, conditions=plain),
        [Scenario(name=name, conditions=replace(plain, **change)) for name, change in CHANGES.items()],
        carbon_prices=(),
        repeats=1,
        seconds=seconds,
        iterations=iterations,
        seed=seed,
        threads=1,
        stop=stop,
    )
    base = comparison.base

    def measures(outcome: Outcome) -> Result:
        saving = (outcome.retuned.total_cost - outcome.best.total_cost) / base.total_cost
        return {
            "f": outcome.best.total_cost / base.total_cost - 1,
            "p_found": outcome.p or 0.0,
            "p": route_set_of(day, outcome.best) != route_set_of(day, base),
            "p_worthwhile": saving > LEAST_NOISE,
            "saving": saving,
        }

    return {CONTROL: measures(comparison.control)} | {one.name: measures(one) for one in comparison.outcomes}


def figures(design: Design, cases: Sequence[Case], results: Results) -> dict[str, Any]:
    bands = []
    for band in _bands(design):
        keys = ([key_of(c, "all", seed) for seed in range(1, design.seeds + 1)] for c in _days(design, band))
        days = [found for own in keys if (found := [results[key] for key in own if key in results])]
        if days:
            changes = {name: _change(name, days) for name in (*CHANGES, CONTROL)}
            bands.append({"from_stops": band[0], "to_stops": band[1], "days": len(days), "changes": changes})
    return {"bands": bands, "worthwhile": LEAST_NOISE} if bands else {}


def _change(name: str, days: Sequence[Sequence[Result]]) -> dict[str, float | None]:
    figures: dict[str, float | None] = {}
    for measure in _MEASURES:
        by_day = [[fmean(float(result[name][measure]) for result in day)] for day in days]
        figures[measure], figures[f"{measure}_se"] = mean_and_error(by_day)
    return figures


EXPERIMENT = Experiment(methods=("gwo-mlp",), runs=runs, figures=figures)
