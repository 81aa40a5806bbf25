"""The MLP alone: it scores the arcs, and they are taken likeliest first. Nothing is searched."""

from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np

from engine.baselines.split import Decoder
from engine.jit import Ints
from engine.search.features import describe, find_candidates
from engine.search.guide import Guide
from engine.search.terrain import Terrain

WEIGHTS_FILE = Path(__file__).with_name("mlp.json")


@cache
def shipped_mlp() -> Guide:
    return Guide.from_json(WEIGHTS_FILE.read_text(encoding="utf-8"))


def greedy_tour(terrain: Terrain, decoder: Decoder, interrupted: Callable[[], bool]) -> Ints:
    """Chains of stops, end to end. An arc joins two chains if the decoder keeps them on one route."""
    candidates = find_candidates(terrain.model, terrain.arcs, terrain.stops)
    by_head = {stop: [stop] for stop in terrain.stops.tolist()}
    by_tail = dict(by_head)
    if candidates.near.size:
        scores = shipped_mlp().score(describe(terrain.model, terrain.arcs, candidates, outgoing=True))
        order = np.argsort(-scores, kind="stable")
        tails, heads = terrain.stops[order // candidates.near.shape[1]], candidates.near.ravel()[order]
        for tail, head in zip(tails.tolist(), heads.tolist(), strict=True):
            front, back = by_tail.get(tail), by_head.get(head)
            if front is None or back is None or front is back:
                continue
            if interrupted():
                break
            joined = front + back
            if [len(trip.stops) for trip in decoder.trips(np.array(joined, dtype=np.int32))] == [len(joined)]:
                del by_tail[tail], by_head[head]
                by_head[joined[0]] = by_tail[joined[-1]] = joined
    return np.array([stop for chain in by_head.values() for stop in chain], dtype=np.int32)
