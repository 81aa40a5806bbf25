"""What each part of the search adds at equal time, paired by day and seed."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from statistics import fmean
from typing import Any

from engine.research.studies.days import Case
from engine.research.studies.design import LONGER_TIMES, Design
from engine.research.studies.runs import (
    Experiment,
    Result,
    Results,
    Run,
    blocks,
    comparable,
    key_of,
    mean_and_error,
    options_for,
    search,
)
from engine.search.tuning import Tuning

_ALL_WORKERS = Tuning(lone_steps=1e-9)  # however short the time
# Each has one part more than the last. Their names are those of the stored runs and the figures.
VARIANTS = {
    "wolf": ("gwo", Tuning(workers=1, combine_at=())),
    "pack": ("gwo", replace(_ALL_WORKERS, combine_at=())),
    "pool": ("gwo", _ALL_WORKERS),
    "guide": ("gwo-mlp", _ALL_WORKERS),
}
_BUDGETS = {"short": 1, "longer": LONGER_TIMES}


def runs(design: Design, cases: Sequence[Case]) -> list[Run]:
    listed = []
    in_turn = sorted(cases, key=lambda case: case.number)
    for seed, case, (budget, times) in product(range(1, design.seeds + 1), in_turn, _BUDGETS.items()):
        for name, (method, tuning) in VARIANTS.items():
            options = replace(options_for(design, case, method, seed, times), tuning=tuning)
            key = key_of(case, f"{name}/{budget}", seed)
            listed.append(Run(key, partial(search, case, options), times * design.seconds(case.stops)))
    return listed


def figures(design: Design, cases: Sequence[Case], results: Results) -> dict[str, Any]:
    cells = []
    for group, budget in product(dict.fromkeys(case.group for case in cases), _BUDGETS):
        names = [f"{name}/{budget}" for name in VARIANTS]
        paired = [blocks(case, names, design.seeds, results) for case in cases if case.group == group]
        if days := [kept for own in paired if (kept := list(filter(comparable, own)))]:
            pairs = sum(map(len, days))
            cell = {"days": group, "budget": budget, "pairs": pairs, "dropped": sum(map(len, paired)) - pairs}
            cells.append(cell | {"variants": {name: _variant(at, days) for at, name in enumerate(VARIANTS)}})
    return {"cells": cells} if cells else {}


def _variant(at: int, days: Sequence[Sequence[Sequence[Result]]]) -> dict[str, float | None]:
    """`change` is its cost over that of the variant before it, less 1."""
    own = [block[at] for day in days for block in day]
    means: dict[str, float | None] = {name: fmean(each[name] for each in own) for name in ("cost", "seconds")}
    if at:
        changes = [[block[at]["cost"] / block[at - 1]["cost"] - 1 for block in day] for day in days]
        means["change"], means["change_se"] = mean_and_error(changes)
    return means


EXPERIMENT = Experiment(methods=("gwo", "gwo-mlp"), runs=runs, figures=figures)
