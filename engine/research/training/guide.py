"""Retrains the guide: `python -m engine.research.training.guide`.

It plans generated days with the guide off, labels each candidate arc by whether the plan drives it, fits a
scikit-learn MLP, and scores it on days that it has not seen.
"""

import argparse
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from rich.progress import track
from sklearn.metrics import average_precision_score
from sklearn.neural_network import MLPClassifier
from sklearn.preprocessing import MinMaxScaler

from engine.model.building import build_model
from engine.pricing.given_routes import stop_numbers
from engine.problem.day import Day
from engine.problem.features import features_of
from engine.search.data.arc_costs import build_arcs
from engine.search.data.fast_paths import costs_by_distance
from engine.search.guide.features import FEATURES, describe, find_candidates
from engine.search.guide.generated_days import generate_day, generate_shortest_day
from engine.search.guide.network import WEIGHTS_FILE, Guide
from engine.solver import solve

_HELD_OUT = 0.2  # of the days


class NetworkDesign(NamedTuple):
    """A network, how long it is trained, and where its weights are kept."""

    hidden_layers: tuple[int, ...]
    activation: str
    most_epochs: int
    weights_file: Path
    learning_rate: float = 0.003


GUIDE = NetworkDesign(hidden_layers=(32, 16), activation="relu", most_epochs=200, weights_file=WEIGHTS_FILE)


class LabelledArcs(NamedTuple):
    """One day's candidate arcs, and whether its plan drives each."""

    features: NDArray[np.float32]
    driven: NDArray[np.bool_]


def label_arcs(day: Day, iterations: int) -> LabelledArcs:
    plan = solve(day, method="gwo", iterations=iterations)
    numbers = stop_numbers(day)
    model = build_model(day)
    following = np.full(len(day.places), -1)
    for route in plan.routes:
        for here, there in pairwise(route.stop_ids):
            following[numbers[here]] = numbers[there]
    served = np.array(
        sorted(numbers[stop] for route in plan.routes for stop in route.stop_ids), dtype=np.int32
    )
    with ThreadPoolExecutor(1) as thread:
        arcs = build_arcs(model, costs_by_distance(model, features_of(day)), thread)[0]
    candidates = find_candidates(model, arcs, served)
    driven = candidates.near == following[served, None]
    return LabelledArcs(describe(model, arcs, candidates, outgoing=True), driven.ravel())


def fit(
    examples: Sequence[LabelledArcs], seed: int, design: NetworkDesign = GUIDE
) -> tuple[Guide, MLPClassifier]:
    """The guide, and the scikit-learn model that its arrays were copied from."""
    features, driven = (np.concatenate(column) for column in zip(*examples, strict=True))
    scaler = MinMaxScaler().fit(features.astype(np.float64))
    mlp = MLPClassifier(
        design.hidden_layers,
        design.activation,
        max_iter=design.most_epochs,
        batch_size=min(512, len(driven)),
        learning_rate_init=design.learning_rate,
        tol=1e-5,
        random_state=seed,
    )
    mlp.fit(scaler.transform(features), driven)
    guide = Guide(
        low=scaler.data_min_,
        high=scaler.data_max_,
        weights=tuple(layer.astype(np.float64) for layer in mlp.coefs_),
        biases=tuple(layer.astype(np.float64) for layer in mlp.intercepts_),
        activation=design.activation,
    )
    return guide, mlp


def average_precision(guide: Guide, examples: Sequence[LabelledArcs]) -> dict[str, float]:
    """Of the guide, and of ranking each stop's candidates by closeness alone."""
    features, driven = (np.concatenate(column) for column in zip(*examples, strict=True))
    scores = {"guide": guide.score(features), "closeness": -features[:, FEATURES.index("rank")]}
    return {name: round(float(average_precision_score(driven, score)), 3) for name, score in scores.items()}


def main(arguments: Sequence[str] | None = None, design: NetworkDesign = GUIDE) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=120)
    parser.add_argument("--iterations", type=int, default=6, help="of each day's search")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--out", type=Path, default=design.weights_file)
    options = parser.parse_args(arguments)

    random = np.random.default_rng(options.seed)
    kinds = (generate_day, generate_day, generate_shortest_day)
    days = [kinds[nth % 3](int(random.integers(30, 260)), random) for nth in range(options.days)]
    examples = [label_arcs(day, options.iterations) for day in track(days, "Planning generated days")]
    held_out = max(1, round(_HELD_OUT * len(examples)))
    guide, _ = fit(examples[held_out:], options.seed, design)
    about = {
        "trained_on": "generated days",
        **{name: getattr(options, name) for name in ("days", "iterations", "seed")},
        "held_out_days": held_out,
        "held_out_average_precision": average_precision(guide, examples[:held_out]),
    }
    options.out.write_text(guide.to_json(about), encoding="utf-8")
    print(f"Wrote {options.out}: {about}", file=sys.stderr)


if __name__ == "__main__":
    main()
