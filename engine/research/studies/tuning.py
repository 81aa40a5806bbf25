"""Taguchi's L27 design over the seven factors of the paper's Table 7."""

import threading
import warnings
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import cycle, islice, product
from statistics import fmean
from typing import Any

from sklearn.exceptions import ConvergenceWarning

from engine.research.studies.days import Case, paper_like_day
from engine.research.studies.design import FACTORS, Design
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
from engine.research.training import guide as training
from engine.search.guide.network import Guide
from engine.search.options import Options
from engine.search.tuning import Tuning

# The standard array's first seven columns: sums of three base-3 digits, no two of them proportional.
# The first four depend on two digits alone, so there are only nine networks to train.
_COLUMNS = ((1, 0, 0), (0, 1, 0), (1, 1, 0), (2, 1, 0), (0, 0, 1), (1, 0, 1), (2, 0, 1))
L27 = tuple(
    tuple((x * a + y * b + z * c) % 3 for x, y, z in _COLUMNS) for a, b, c in product(range(3), repeat=3)
)
_VARIANTS = (*range(1, len(L27) + 1), "defaults")
_NETWORK = ("layers", "neurons", "rate", "epochs")
_TRAINING_DAYS = 8
_TRAINING_ITERATIONS = 2
_MOST_TRAINING_STOPS = 100
_FIRST_TRAINING_DAY = 1_000_000  # beyond the number of any day that is scored
_STEPS_PER_S = 25_000  # of the cap, which a row of the middle levels shares among its workers and iterations


def _rows(design: Design) -> list[dict[str, Any]]:
    return [{name: design.levels[name][at] for name, at in zip(FACTORS, row, strict=True)} for row in L27]


def _guide_key(row: dict[str, Any]) -> str:
    return "guide/" + "/".join(str(row[name]) for name in _NETWORK)


def runs(design: Design, cases: Sequence[Case]) -> list[Run]:
    rows = _rows(design)
    guides = {_guide_key(row): partial(_train, design.sizes, row) for row in rows}
    listed = [Run(key, work, design.seconds(2 * design.sizes[-1])) for key, work in guides.items()]
    middle = design.levels["wolves"][1] * design.levels["iterations"][1]
    for seed, case in product(range(1, design.seeds + 1), cases):
        usual = options_for(design, case, "gwo-mlp", seed)
        weight = design.seconds(case.stops)
        listed.append(Run(key_of(case, "defaults", seed), partial(search, case, usual), weight))
        for nth, row in enumerate(rows, 1):
            tuning = Tuning(workers=row["wolves"], round_steps=max(1, round(_STEPS_PER_S * weight / middle)))
            options = replace(
                usual, iterations=row["iterations"], convergence=row["threshold"], tuning=tuning
            )
            listed.append(
                Run(key_of(case, nth, seed), partial(_guided, case, options), weight, _guide_key(row))
            )
    return listed


@cache
def _examples(sizes: tuple[int, ...]) -> list[training.LabelledArcs]:
    days = enumerate(islice(cycle(sizes), _TRAINING_DAYS), _FIRST_TRAINING_DAY)
    return [
        training.label_arcs(paper_like_day(min(stops, _MOST_TRAINING_STOPS), number), _TRAINING_ITERATIONS)
        for number, stops in days
    ]


def _train(sizes: tuple[int, ...], row: dict[str, Any], _stop: threading.Event | None) -> Result:
    network = training.GUIDE._replace(
        hidden_layers=(row["neurons"],) * row["layers"], learning_rate=row["rate"], most_epochs=row["epochs"]
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # too few epochs is one of the things tried
        return {"guide": training.fit(_examples(sizes), 1, network)[0].to_json({})}


def _guided(case: Case, options: Options, trained: Result, stop: threading.Event | None) -> Result:
    return search(case, replace(options, guide=Guide.from_json(trained["guide"])), stop)


def figures(design: Design, cases: Sequence[Case], results: Results) -> dict[str, Any]:
    """The response is a run's cost over the least that any run found for its day, less 1."""
    paired = [list(filter(comparable, blocks(case, _VARIANTS, design.seeds, results))) for case in cases]
    days = [(own, min(each["cost"] for block in own for each in block)) for own in paired if own]
    if not days:
        return {}

    def gaps(variants: Sequence[int]) -> dict[str, Any]:
        by_day = [[fmean(b[at]["cost"] / best - 1 for at in variants) for b in own] for own, best in days]
        return dict(zip(("gap", "gap_se"), mean_and_error(by_day), strict=True))

    def variant(at: int) -> dict[str, Any]:
        found = [block[at] for own, _ in days for block in own]
        capped = fmean(each["stopped_by"] == "time" for each in found)
        return gaps([at]) | {"seconds": fmean(each["seconds"] for each in found), "capped": capped}

    return {
        "rows": [{"levels": row, **variant(at)} for at, row in enumerate(_rows(design))],
        "defaults": {"wolves": Tuning().workers, **variant(len(L27))},
        "factors": {
            name: [
                {"level": level, **gaps([at for at, row in enumerate(L27) if row[column] == nth])}
                for nth, level in enumerate(design.levels[name])
            ]
            for column, name in enumerate(FACTORS)
        },
        "pairs": sum(len(own) for own, _ in days),
    }


EXPERIMENT = Experiment(methods=("gwo-mlp",), runs=runs, figures=figures)
