"""A predictor as a file, in a saved scenario, and as a page."""

import html
import json
from dataclasses import replace
from pathlib import Path

import pytest

import engine
from engine import InputError, Saved
from engine.reports import learning
from sample_data import HISTORIES, HISTORY_DATE, SAMPLES
from tests.files.uploads import upload
from tests.learning.logs import DAY, MONDAY

HERE = Path(__file__).parent


@pytest.fixture(scope="module")
def samples():
    return [history.learn() for history in HISTORIES]


@pytest.mark.slow
def test_the_sample_histories_change_the_sample_day_and_come_back_whole(samples):
    day = next(each for each in SAMPLES if each.key == "rhineland").load()
    for predictor, part in zip(samples, ("stops", "traffic", "fleet"), strict=True):
        assert "generated" in predictor.source
        assert getattr(predictor.apply(day, HISTORY_DATE).day, part) != getattr(day, part)
        assert engine.read_predictor(upload(predictor.to_json())) == predictor
    saved = engine.read_saved(upload(engine.save(Saved(day=DAY, predictors=samples))))
    assert saved.predictors == tuple(samples)


def test_a_file_of_format_1_predicts_what_it_did():
    stop = engine.read_predictor(HERE / "format_1.json").apply(DAY, MONDAY).day.stops[1]
    assert (stop.delivery_kg, stop.delivery_sd_kg) == (374.3, 41.6)


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda found: found.update(format=99), "format"),
        (lambda found: found.update(kind="travel"), "no model of travel"),
        (lambda found: found.update(last_date="soon"), "last_date"),
        (lambda found: found["model"]["nets"][0]["output"].pop(), r"model.nets\[0\]: The weights do not fit"),
        (lambda found: found["model"]["nets"][0]["scaling"]["kept"].__setitem__(0, 999), "an input that"),
        (lambda found: found["model"]["customers"][1].update(spread=-1), r"customers\[1\].spread"),
    ],
)
def test_a_damaged_file_is_refused_by_its_key(damage, cause):
    document = json.loads((HERE / "format_1.json").read_text())
    damage(document)
    with pytest.raises(InputError, match=cause):
        engine.read_predictor(upload(json.dumps(document)))


def test_a_cut_file_and_another_kind_of_file_are_refused():
    with pytest.raises(InputError, match="not valid JSON"):
        engine.read_predictor(upload((HERE / "format_1.json").read_bytes()[:500]))
    with pytest.raises(InputError, match="This is not a predictor"):
        engine.read_predictor(HISTORIES[0].path)


def test_the_plot_has_both_methods_against_the_held_out_rows(samples):
    found = samples[0].validation
    _, baseline, mlp = learning.chart(samples[0]).data
    assert (mlp.name, tuple(mlp.x), tuple(mlp.y)) == ("MLP (used)", found.actual, found.mlp)
    assert (tuple(baseline.x), tuple(baseline.y)) == (found.actual, found.baseline)
    misses = [abs(a - b) for a, b in zip(found.actual, found.mlp, strict=True)]
    assert found.mlp_error == pytest.approx(sum(misses) / len(misses), rel=1e-4)


def test_a_files_name_stays_text_in_the_page(samples):
    page = learning.page(replace(samples[0], source="<i>Q1</i>.csv", notes=("<i>Q1</i>",)))
    assert "<i>Q1" not in page
    assert "<i>Q1</i>.csv" in html.unescape(page)
