"""The MLP alone: it scores the arcs, and they are taken likeliest first. Nothing is searched."""

from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np

from engine.compiler.records import Ints
from engine.research.baselines.split import Decoder
from engine.search.data.search_data import SearchData
from engine.search.guide.features import describe, find_candidates
from engine.search.guide.network import Guide

WEIGHTS_FILE = Path(__file__).with_name("mlp.json")


@cache
def shipped_mlp() -> Guide:
    return Guide.from_json(WEIGHTS_FILE.read_text(encoding="utf-8"))


def greedy_giant_tour(data: SearchData, decoder: Decoder, interrupted: Callable[[], bool]) -> Ints:
    """Chains of stops, end to end. An arc joins two chains if the decoder keeps them on one route."""
    candidates = find_candidates(data.model, data.arcs, data.stops)
    by_head = {stop: [stop] for stop in data.stops.tolist()}
    by_tail = dict(by_head)
    if candidates.near.size:
        scores = shipped_mlp().score(describe(data.model, data.arcs, candidates, outgoing=True))
        order = np.argsort(-scores, kind="stable")
        tails = data.stops[order // candidates.near.shape[1]]
        heads = candidates.near.ravel()[order]
        for tail, head in zip(tails.tolist(), heads.tolist(), strict=True):
            front = by_tail.get(tail)
            back = by_head.get(head)
            if front is None or back is None or front is back:
                continue
            if interrupted():
                break
            joined = front + back
            if [len(tour.stops) for tour in decoder.tours(np.array(joined, dtype=np.int32))] == [len(joined)]:
                del by_tail[tail], by_head[head]
                by_head[joined[0]] = by_tail[joined[-1]] = joined
    return np.array([stop for chain in by_head.values() for stop in chain], dtype=np.int32)
