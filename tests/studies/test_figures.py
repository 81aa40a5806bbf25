"""From given results to figures and findings, with no search."""

from collections import Counter
from itertools import combinations

import pytest

import engine
from engine.reports.studies.charts import chart
from engine.reports.studies.sheet import Plot, Point
from engine.research.studies import ablation, methods, sensitivity, tuning
from engine.research.studies.days import cases_of
from engine.research.studies.design import Design


def result(cost, **others):
    usual = {"fuel": 0.6 * cost, "wages": 0.4 * cost, "served": 5, "seconds": 1.0, "stopped_by": "time"}
    return {"cost": cost, "model_cost": None, "bound": None} | usual | others


def studied(experiment, made_up, **settings):
    """The figures and the text, where `made_up` gives each run's result from the parts of its key."""
    name = experiment.__name__.rpartition(".")[2]
    design = Design.of(name, **settings)
    cases = cases_of(design, [])
    keys = [run.key for run in experiment.runs(design, cases)]
    assert len(set(keys)) == len(keys)
    results = {key: found for key in keys if (found := made_up(*key.split("/")))}
    figures = experiment.figures(design, cases, results)
    study = engine.Study(
        name=name,
        settings=vars(design) | {"files": []},
        figures=figures,
        runs=len(keys),
        runs_done=len(results),
        runs_resumed=0,
    )
    assert "data-chart=" in engine.report(study)
    return figures, " ".join(engine.report(study, "text").split())


def test_the_array_is_orthogonal():
    assert len(set(tuning.L27)) == 27
    columns = list(zip(*tuning.L27, strict=True))
    assert len(columns) == 7
    for one, other in combinations(columns, 2):
        assert Counter(zip(one, other, strict=True)) == {(a, b): 3 for a in range(3) for b in range(3)}


def test_each_guide_is_trained_once_and_serves_three_rows():
    design = Design.of("tuning", sizes=[5], days=1, seeds=1)
    runs = tuning.runs(design, cases_of(design, []))
    guides = [run.key for run in runs if run.key.startswith("guide")]
    assert Counter(run.needs for run in runs if run.needs) == dict.fromkeys(guides, 3)
    assert len(guides) == 9


def test_the_means_of_means_recover_the_factors_that_matter():
    def made_up(day, row, *_):
        if day == "guide":
            return {"guide": ""}
        return result(101 if row == "defaults" else 100 + 2 * (at := tuning.L27[int(row) - 1])[4] + at[0])

    figures, text = studied(tuning, made_up, levels={"wolves": [2, 4, 8]})
    assert [(each["level"], round(each["gap"], 9)) for each in figures["factors"]["wolves"]] == [
        (2, 0.01),
        (4, 0.03),
        (8, 0.05),
    ]
    assert [each["gap"] for each in figures["factors"]["epochs"]] == pytest.approx([0.03] * 3)
    assert figures["defaults"]["gap"] == pytest.approx(0.01)
    assert "errors: wolves (4.00 points, best at 2) and hidden layers (2.00 points, best at 1)." in text


@pytest.mark.parametrize(("days", "said"), [(1, "cannot tell a factor’s effect"), (3, "No factor moves")])
def test_one_unlucky_run_makes_no_factor_a_winner(days, said):
    def made_up(day, row, *_):
        return {"guide": ""} if day == "guide" else result(100 + ((day, row) == ("5#1", "1")))

    assert said in studied(tuning, made_up, sizes=[5], days=days, seeds=1)[1]


def test_a_tie_on_small_days_confirms_no_claim_and_fills_no_plot():
    def made_up(_, method, seed):
        return None if method == "exact" else result(100 if method == "gwo-mlp" else 100.001)

    _, text = studied(methods, made_up, sizes=[5, 8], seeds=2)
    assert "Findings The study was stopped after 14 of 16 runs" in text.replace("- ", "")
    assert "no proof to compare with" in text
    assert "Here the lead is smaller: GWO-MLP costs the same on 2 days." in text
    assert "no day is large enough" in text
    plot = Plot("", "", "bars", {"PSO": [Point("5 stops", 1e-5)]})
    assert chart(plot).layout.yaxis.range == (-0.1, 0.1)


def test_the_claims_compare_free_speeds_and_only_proofs_and_whole_plans():
    def made_up(day, method, seed):
        if method == "exact":
            proven = day == "5#1"
            return result(
                100 if proven else 150, stopped_by="proof" if proven else "time", model_cost=160, bound=90
            )
        if method == "gwo-keys" and seed == "1":
            return result(1, served=4)
        costs = {"gwo-mlp": 102 + 2 * (seed == "2"), "pso": 103 / 0.9, "gwo-keys": 130}
        return result(costs[method]) if method in costs else result(200, fuel=123.6, wages=41.2)

    figures, text = studied(methods, made_up, sizes=[5, 10, 50], seeds=2)
    first = figures["days"][0]["methods"]
    assert (first["gwo-mlp"]["cost"], first["gwo-mlp"]["cost_sd"]) == pytest.approx((103, 2**0.5))
    assert (first["gwo-keys"]["cost"], first["gwo-keys"]["short"]) == (130, 1)
    assert "does not hold: where the model has a proof, GWO-MLP costs 3.00 % more on 1 day." in text
    assert "the lead is larger: GWO-MLP costs 10.0 % less on 2 days" in text
    assert (
        "does not hold in full. From 50 stops up: fuel 50.0 % less on 1 day; wages the same on 1 day" in text
    )


def test_the_ablation_pairs_its_runs_and_takes_errors_over_days():
    def made_up(day, variant, budget, seed):
        if (variant, seed) == ("guide", "3"):
            return None
        pack = {"5#1": 0.9, "5#2": 0.92}[day]
        return result(
            100 * int(seed) * {"wolf": 1, "pack": pack, "pool": pack, "guide": 1.01 * pack}[variant]
        )

    figures, text = studied(ablation, made_up, sizes=[5], days=2, seeds=3)
    cell = figures["cells"][0]
    assert cell["pairs"] == 4
    assert [cell["variants"]["pack"][name] for name in ("change", "change_se")] == pytest.approx(
        [-0.09, 0.01]
    )
    for said in ("pack lowers the cost", "pool makes no difference", "guide raises the cost", "incomplete"):
        assert said in text


def test_sensitivity_tells_any_change_from_one_that_pays():
    def made_up(day, *_):
        nth = int(day.partition("#")[2])
        own = {"f": 0.05, "p_found": 1.0, "p": nth <= 9, "p_worthwhile": nth <= 2, "saving": 0.001}
        control = dict.fromkeys(own, 0) | {"p_found": float(nth <= 4)}
        return dict.fromkeys(sensitivity.CHANGES, own) | {sensitivity.CONTROL: control}

    figures, text = studied(sensitivity, made_up, days=10)
    bands = [(band["from_stops"], band["to_stops"], band["days"]) for band in figures["bands"]]
    assert bands == [(5, 25, 10), (26, 150, 10), (151, 200, 10)]
    assert "some route on 90 % of days. The change saves over 0.1 % on 20 % of days" in text
    assert "in line with the abstract. Counting those that pay, it is within Table 10" in text
    assert "found cheaper routes 40 % of the time" in text
