"""Real studies of tiny days, at fixed numbers of iterations."""

import json
import threading
from functools import partial

import joblib
import pytest

import engine
from engine import InputError
from engine.research.studies import journal
from engine.research.studies.days import paper_like_day
from engine.research.studies.workers import workers_ready
from tests.files.uploads import STOPS
from tests.reference import problems

tiny = partial(engine.study, "ablation", sizes=[8], days=1, seeds=2, iterations=1, threads=1)


def costs(study):
    return [[own["cost"] for own in cell["variants"].values()] for cell in study.figures["cells"]]


@pytest.fixture(scope="module")
def whole():
    return tiny()


def test_a_generated_day_repeats_and_can_be_served():
    day = paper_like_day(30, 1)
    assert day == paper_like_day(30, 1) != paper_like_day(30, 2)
    plan = engine.solve(day, iterations=1)
    assert (plan.stops_served, problems(day, plan)) == (30, [])


def test_a_stopped_study_resumes_past_a_torn_line(tmp_path, whole):
    runs, stop = tmp_path / "runs.jsonl", threading.Event()
    first = tiny(runs=runs, stop=stop, on_progress=lambda progress: progress.iterations == 3 and stop.set())
    assert (first.runs_done, first.runs, first.figures) == (3, 16, {})
    assert "stopped after 3 of 16 runs" in engine.report(first, "text")
    runs.write_bytes(runs.read_bytes()[:-20])
    second = tiny(runs=runs)
    assert (second.runs_resumed, second.runs_done, costs(second)) == (2, 16, costs(whole))
    again = tiny(runs=runs)
    assert (again.runs_resumed, again.figures) == (16, second.figures)


@pytest.mark.slow
def test_only_runs_of_the_same_settings_and_engine_are_used(tmp_path, monkeypatch):
    kept = partial(tiny, sizes=[5], seeds=1, runs=tmp_path / "runs.jsonl")
    kept()
    assert kept(iterations=2).runs_resumed == 0
    assert kept(seeds=2).runs_resumed == 8
    monkeypatch.setattr(journal, "engine_version", lambda: "another")
    assert kept().runs_resumed == 0


@pytest.mark.parametrize(
    ("content", "message"),
    [(STOPS, "not a study's file"), ('{"kind": "greenhaul study runs", "format": 2}\n', "later format")],
)
def test_another_file_is_not_written_to(tmp_path, content, message):
    (runs := tmp_path / "runs").write_text(content, encoding="utf-8")
    with pytest.raises(InputError, match=message):
        tiny(runs=runs)
    assert runs.read_text(encoding="utf-8") == content


def test_runs_that_had_no_time_to_search_are_pointed_out(whole, monkeypatch):
    assert whole.figures["unsearched"] == 0
    monkeypatch.setattr("engine.search.budget.Budget.stopped_by", lambda _: "time")
    assert "In 8 runs, time ran out before the first" in engine.report(tiny(seeds=1), "text")


@pytest.mark.slow
def test_local_processes_give_the_same_plans(whole):
    assert costs(tiny(threads=2)) == costs(whole)


def test_a_worker_process_loads_the_kernels_that_were_compiled_before_it_started(whole):
    def search_is_compiled():
        from engine.compiler.jit import is_compiled
        from engine.search.lns.annealing import anneal

        return is_compiled(anneal) and not anneal.stats.cache_misses

    with workers_ready(2, None, (), lambda _: None):
        assert joblib.Parallel()([joblib.delayed(search_is_compiled)()]) == [True]


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_plans(whole):
    distributed = pytest.importorskip("distributed")
    own = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0", "processes": False}
    with distributed.LocalCluster(n_workers=0, threads_per_worker=1, **own) as cluster:
        remote = partial(tiny, threads=None, scheduler=cluster.scheduler_address)
        with pytest.raises(InputError, match="no workers"):
            remote()
        cluster.scale(2)
        cluster.wait_for_workers(2)
        assert costs(remote()) == costs(whole)
        assert sum(worker.state.executed_count for worker in cluster.workers.values()) >= whole.runs


@pytest.mark.slow
def test_no_method_beats_the_proof_and_a_refusal_is_reported(tmp_path):
    (file := tmp_path / "<b>.greenhaul").write_bytes(engine.save(engine.Saved(day=uncertain_day())))
    study = engine.study("methods", [file], sizes=[5], seeds=2, iterations=3, threads=1)
    generated, given = (day["methods"] for day in study.figures["days"])
    assert generated["exact"]["proven"]
    assert min(own["cost"] for own in generated.values()) == pytest.approx(
        generated["exact"]["cost"], rel=1e-4
    )
    assert "uncertain demand" in given["pso"]["refused"]
    assert given["gwo-mlp"]["runs"] == 2
    assert "<b>.greenhaul" in engine.report(study, "text")
    assert "<b>.greenhaul" not in engine.report(study)


def uncertain_day():
    day = paper_like_day(5, 2)
    return engine.Day(depots=day.depots, stops=day.stops, rules=engine.Rules(demand_spread=0.1))


@pytest.mark.slow
def test_tuning_trains_its_guides_and_runs_every_row():
    levels = dict.fromkeys(("neurons", "epochs", "wolves", "iterations"), (1, 2, 3))
    study = engine.study(
        "tuning", sizes=[6], days=1, seeds=1, iterations=1, ms_per_stop=1, levels=levels, threads=1
    )
    assert (study.runs_done, len(study.figures["rows"])) == (9 + 28, 27)
    assert min(row["gap"] for row in [*study.figures["rows"], study.figures["defaults"]]) == 0


def test_the_control_changes_nothing_and_wind_and_wear_cost_more():
    study = engine.study("sensitivity", sizes=[8], days=2, iterations=1, threads=1)
    changes = json.loads(engine.report(study, "json"))["figures"]["bands"][0]["changes"]
    assert [changes["Control"][name] for name in ("f", "p", "p_worthwhile")] == [0, 0, 0]
    assert 0 < changes["Wind 5 m/s"]["f"] < changes["Wind 15 m/s"]["f"]
    assert changes["Worn asphalt"]["f"] > 0
    assert all(own["p_worthwhile"] <= own["p"] for own in changes.values())
