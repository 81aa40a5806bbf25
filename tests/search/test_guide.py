import json

import numpy as np
import pytest

from engine.research.training import guide as training
from engine.search.guide.generated_days import generate_day
from engine.search.guide.network import WEIGHTS_FILE, Guide, shipped_guide


@pytest.fixture(scope="module")
def examples():
    random = np.random.default_rng(2_024)  # not the seed that the shipped guide was trained with
    return [training.label_arcs(generate_day(50, random), iterations=2) for _ in range(6)]


@pytest.mark.slow
def test_the_shipped_guide_beats_closeness_on_days_that_it_has_not_seen(examples):
    precision = training.average_precision(shipped_guide(), examples)
    assert precision["guide"] > 1.15 * precision["closeness"]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
def test_the_stored_arrays_score_as_scikit_learn_does(examples):
    guide, mlp = training.fit(examples[:2], seed=1)
    features = examples[2].features
    stored = Guide.from_json(guide.to_json({}))
    assert stored.score(features) == pytest.approx(mlp.predict_proba(guide.scale(features))[:, 1], abs=2e-3)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
def test_the_command_writes_a_guide_that_loads(tmp_path):
    training.main(["--days", "2", "--iterations", "1", "--out", str(tmp_path / "guide.json")])
    text = (tmp_path / "guide.json").read_text()
    assert [layer.shape[1] for layer in Guide.from_json(text).weights] == [*training.GUIDE.hidden_layers, 1]
    assert json.loads(text)["about"]["held_out_days"] == 1


def test_weights_for_other_features_are_refused():
    content = json.loads(WEIGHTS_FILE.read_text())
    content["features"].reverse()
    with pytest.raises(ValueError, match="other features"):
        Guide.from_json(json.dumps(content))
