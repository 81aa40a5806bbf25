"""Street maps: from file to legs, how true the search's totals are, and how believable the hills."""

import csv
import json
import os
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import osmium

import engine
from benchmarks.redraw import LARGE_MOVES, PLAN_PARTS, chromium_browser, median_of, redraw_s
from benchmarks.report import Figure
from engine.compiler.jit import cores
from engine.files.streets import cache
from engine.pricing.evaluator import Evaluator
from engine.pricing.given_routes import as_tours, itineraries
from engine.pricing.tracing import trace
from engine.search.data.preprocessing import preprocess
from engine.search.worker import ThreadScratch, Worker
from sample_data import SAMPLES
from tests.browser.driver import Dashboard, serve

Place = tuple[str, float, float]
_AACHEN_DEPOT = ("Depot", 50.7855, 6.1205)
_ANDORRA_DEPOT = ("Depot", 42.5063, 1.5218)
# a side, and from one junction to the next: a million nodes in all
_GRID_JUNCTIONS = 334
_NODES_A_BLOCK = 5


def roads(_: range) -> Iterator[Figure]:
    """The places are the map's own shops and villages. Their orders are generated."""
    if not os.environ.get("GREENHAUL_DATA"):
        print("Roads skipped: GREENHAUL_DATA does not name a folder with roads/ in it.")
        return
    folder = Path(os.environ["GREENHAUL_DATA"]) / "roads"
    aachen = folder / "aachen.osm.pbf"
    andorra = folder / "andorra.osm.pbf"
    with tempfile.TemporaryDirectory() as scratch:
        shops = _named(aachen, "shop")
        stops = {
            n: _write_stops(Path(scratch, f"{n}.csv"), _AACHEN_DEPOT, shops[:n]) for n in (150, 200, 1_000)
        }
        _in_own_process(stops[150], aachen)  # puts the kernels on disk
        for count, most_s in ((200, 5), (1_000, 20)):
            seconds, memory_gb = _in_own_process(stops[count], aachen)
            yield Figure(f"Aachen, {count:,} stops: from file to legs", seconds, "s", most_s)
        yield Figure("Aachen, 1,000 stops: peak memory", memory_gb, "GB", 2)

        villages = _write_stops(Path(scratch, "andorra.csv"), _ANDORRA_DEPOT, _named(andorra, "place")[:40])
        hilly = engine.read_day(villages, roads=andorra, elevation=folder / "N42E001.hgt.zip")
        for name, day in (("Aachen", engine.read_day(stops[150], roads=aachen)), ("Andorra", hilly)):
            yield _estimate(name, day)
        yield _steepness(hilly)

        grid, places = _write_grid(Path(scratch, "grid.osm.pbf"))
        seconds, memory_gb = _in_own_process(
            _write_stops(Path(scratch, "grid.csv"), places[0], places[1:]), grid
        )
        yield Figure("A million generated nodes, 200 stops: from file to legs", seconds, "s")
        yield Figure("A million generated nodes, 200 stops: peak memory", memory_gb, "GB")
        yield _redraw(stops[150], aachen)


def _named(path: Path, key: str) -> list[Place]:
    nodes = osmium.FileProcessor(path, osmium.osm.NODE).with_filter(osmium.filter.KeyFilter(key))
    places = [(node.tags["name"], node.lat, node.lon) for node in nodes if "name" in node.tags]  # type: ignore[union-attr]
    random.Random(1).shuffle(places)
    return places


def _write_stops(path: Path, depot: Place, places: list[Place]) -> Path:
    draw = random.Random(1)
    with path.open("w", newline="", encoding="utf-8") as file:
        rows = csv.writer(file)
        rows.writerow(["name", "lat", "lon", "type", "delivery_kg", "window_start", "window_end"])
        rows.writerow([*depot, "depot", "", "06:00", "20:00"])
        for place in places:
            opens = draw.choice([8, 9, 10, 12, 14])
            rows.writerow([*place, "", draw.randint(20, 200), f"{opens}:00", f"{opens + 3}:00"])
    return path


def _write_grid(path: Path) -> tuple[Path, list[Place]]:
    """Blocks of 150 m, with a main road every tenth street, and 201 places spread over it."""
    side = (_GRID_JUNCTIONS - 1) * _NODES_A_BLOCK + 1
    step_deg = 0.00027
    streets = range(0, side, _NODES_A_BLOCK)
    draw = random.Random(1)
    with osmium.SimpleWriter(path) as writer:
        for y in range(side):
            for x in range(side) if y % _NODES_A_BLOCK == 0 else streets:
                location = (6 + 1.5 * x * step_deg, 50 + y * step_deg)
                writer.add_node(osmium.osm.mutable.Node(id=1 + y * side + x, location=location))
        blocks = ((at, first, across) for across in (False, True) for at in streets for first in streets[:-1])
        for number, (at, first, across) in enumerate(blocks, 1):
            along = range(first, first + _NODES_A_BLOCK + 1)
            nodes = [1 + (at * side + each if across else each * side + at) for each in along]
            tags = {"highway": "residential" if at % (10 * _NODES_A_BLOCK) else "secondary"}
            writer.add_way(osmium.osm.mutable.Way(id=number, nodes=nodes, tags=tags))
    reach = side * step_deg
    return path, [(str(at), 50 + draw.random() * reach, 6 + 1.5 * draw.random() * reach) for at in range(201)]


def _in_own_process(stops: Path, roads_file: Path) -> tuple[float, float]:
    output = subprocess.check_output([sys.executable, "-m", "benchmarks.roads", stops, roads_file])
    seconds, memory_gb = json.loads(output)
    return seconds, memory_gb


def _file_to_legs(stops: str, roads_file: str) -> tuple[float, float]:
    """With no cached map: the seconds until every pair's path is summed, and the peak memory in GB.

    Needs Linux.
    """
    with tempfile.TemporaryDirectory() as empty, ThreadPoolExecutor(cores()) as threads:
        cache.cache_root = lambda: Path(empty)  # type: ignore[attr-defined]
        began = time.perf_counter()
        evaluator = Evaluator.of(engine.read_day(stops, roads=roads_file))
        assert evaluator.streets is not None
        evaluator.streets.summed(evaluator.model, threads, lambda _: None)
        return time.perf_counter() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1_024 / 1e9


def _estimate(name: str, day: engine.Day) -> Figure:
    """The worst route of plans in calm weather, and in a gale with rush hours."""
    rough = replace(day, conditions=engine.Conditions(wind_ms=20), traffic=SAMPLES[1].load().traffic)
    errors = []
    for each in (day, rough):
        plan = engine.solve(each, seconds=2)
        evaluator = Evaluator.of(each)
        assert evaluator.streets is not None
        trips = as_tours(each, evaluator, itineraries(each, plan))
        with ThreadPoolExecutor(1) as thread:
            model = evaluator.streets.summed(evaluator.model, thread, lambda _: None)
            for tour, route in zip(trips, plan.routes, strict=True):
                data, _ = preprocess(model, np.array(sorted(tour.stops), dtype=np.int32), None, False, thread)
                worker = Worker(data, ThreadScratch(data), 1, 0)
                worker.load((tour,))
                errors.append(100 * (worker.now().cost / route.cost.total - 1))
    detail = f"{len(errors)} routes, {min(errors):+.2f} to {max(errors):+.2f}"
    return Figure(
        f"{name}: worst route's estimate against its exact cost", max(map(abs, errors)), "%", 2, detail
    )


def _steepness(day: engine.Day) -> Figure:
    legs = [leg for route in trace(day, engine.solve(day, seconds=2).routes) for leg in route]
    lengths_m, grades = (
        np.concatenate([getattr(leg, name) for leg in legs]) for name in ("lengths_m", "grades")
    )
    share = 100 * lengths_m[abs(grades) > 0.15].sum() / lengths_m.sum()
    return Figure(
        "Andorra: driven length with a grade over 15 %", share, "%", 5, f"of {lengths_m.sum() / 1e3:.0f} km"
    )


def _redraw(stops: Path, roads_file: Path) -> Figure:
    with chromium_browser() as browser, serve() as url:
        app = Dashboard(browser, url)
        app.wait_for("planned")
        app.plan_on_streets(stops.read_bytes(), roads_file.read_bytes())
        times_s = [redraw_s(app, slider, key, PLAN_PARTS) for slider, key in LARGE_MOVES]
    return median_of("Aachen, 150 stops: slider to redrawn page", times_s, 1)


if __name__ == "__main__":
    print(json.dumps(_file_to_legs(*sys.argv[1:])))
