import datetime
import io
from dataclasses import replace

import pytest

import engine
from dashboard.state.learning import Learning, is_generated
from dashboard.state.saving import saved_of
from dashboard.state.training import History
from dashboard.state.visitor import UPLOAD, Visitor
from dashboard.ui.notices import on_learned
from dashboard.views.learn import previews
from dashboard.views.learn.history import pickers_a_row
from engine import FuelCorrection, InputError, Saved, TrafficPeriod
from engine.files.spreadsheet.source import File
from sample_data import HISTORIES, HISTORY_DATE, SAMPLES

KINDS = [sample.kind for sample in HISTORIES]
KEY = "rhineland"


@pytest.fixture(scope="module")
def rhineland():
    return next(sample for sample in SAMPLES if sample.key == KEY).load()


@pytest.fixture(scope="module")
def models():
    """By kind, what the page learns from each sample."""
    learning = Learning()
    for sample in HISTORIES:
        learning.take_sample(sample)
        assert finished(learning).error is None
    return {predictor.kind: predictor for predictor in learning.models.values()}


def finished(learning):
    learning.job.wait()
    learning.collect()
    return learning


def holding(*predictors):
    learning = Learning()
    for predictor in predictors:
        learning.take(File("model.json", predictor.to_json().encode()))
    return learning


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_a_model_goes_in_as_previewed_and_comes_out_without_a_trace(models, rhineland, kind):
    predictor, learning = models[kind], holding(models[kind])
    assert learning.models == {predictor.title: predictor}
    assert is_generated(predictor)
    day = learning.put_into(KEY, rhineland, predictor)
    assert day == predictor.apply(rhineland, HISTORY_DATE).day != rhineland
    assert list(learning.in_use(KEY, day)) == [predictor.title]
    assert learning.in_use("another", day) == learning.in_use(KEY, rhineland) == {}
    assert learning.take_out(KEY, day, predictor.title) == rhineland


def test_models_come_out_in_any_order_and_after_a_change_of_date(models, rhineland):
    learning, day = holding(*models.values()), rhineland
    for predictor in models.values():
        day = learning.put_into(KEY, day, predictor)
    monday, learning.date = day, HISTORY_DATE + datetime.timedelta(4)
    day = learning.put_into(KEY, day, models["demand"])
    assert day.stops != monday.stops
    for predictor in models.values():
        day = learning.take_out(KEY, day, predictor.title)
    assert day == rhineland


def test_taking_out_keeps_what_the_planner_changed_since(models, rhineland):
    learning = holding(models["demand"])
    day = learning.put_into(KEY, rhineland, models["demand"])
    edited = replace(day, stops=(replace(day.stops[0], delivery_kg=7), *day.stops[2:]))
    stops = learning.take_out(KEY, edited, "Deliveries").stops
    assert stops == (replace(rhineland.stops[0], delivery_kg=7), *rhineland.stops[2:])


def test_models_and_their_use_travel_with_a_saved_scenario(models, rhineland):
    visitor = Visitor()
    visitor.open_upload("Monday", "", rhineland)
    visitor.learning = holding(*models.values())
    for kind in ("demand", "fuel"):
        visitor.workspace.day = visitor.learning.put_into(UPLOAD, visitor.day, models[kind])
    retrained = replace(models["fuel"], source="newer.csv")
    visitor.learning.take(File("model.json", retrained.to_json().encode()))
    data = engine.save(visitor.learning.added_to(saved_of(visitor.workspace, None), UPLOAD))

    other = Visitor()
    other.open_saved(engine.read_saved(io.BytesIO(data)), "monday.greenhaul")
    assert other.learning.models == visitor.learning.models
    assert replace(other.day, legs=rhineland.legs) == visitor.day
    assert other.day.notes == rhineland.notes
    uses = other.learning.in_use(UPLOAD, other.day).values()
    assert {(use.predictor, use.date) for use in uses} == {
        (models["demand"], HISTORY_DATE),
        (models["fuel"], None),
    }
    assert "From generated history" in "".join(on_learned(other))


@pytest.mark.parametrize(
    ("rows", "complaint"),
    [
        ("customer,date,kg\nA,2026-01-05,100\nA,2026-01-06,120\n", "too little to learn from"),
        ("colour,shape\nred,round\nblue,square\n", "Choose the columns below."),
    ],
)
def test_a_bad_history_is_explained_and_the_models_stay(models, rhineland, rows, complaint):
    learning = holding(models["travel"])
    learning.take(File("bad.csv", rows.encode()))
    learning.train(rhineland)
    assert complaint in finished(learning).error
    assert (list(learning.models), learning.is_checking) == (["Traffic"], True)


def test_a_damaged_model_is_refused_and_changes_nothing(models):
    learning = holding(models["travel"])
    with pytest.raises(InputError, match="damaged"):
        learning.take(File("model.json", models["fuel"].to_json().encode()[:300]))
    assert (list(learning.models), learning.history) == (["Traffic"], None)


def test_a_cancelled_training_leaves_no_model():
    learning = Learning()
    learning.take_sample(HISTORIES[0])
    job = learning.job
    learning.cancel()
    job.wait()
    learning.collect()
    assert (job.result, job.error, learning.models) == (None, None, {})


@pytest.mark.slow
def test_columns_chosen_by_hand_are_those_that_are_trained_on(models, rhineland):
    sample = next(each for each in HISTORIES if each.kind == "travel")
    known, (_, rows) = (
        History.read(File("a.csv", sample.path.read_bytes())),
        sample.path.read_bytes().split(b"\n", 1),
    )
    learning = Learning()
    learning.take(
        File("trips.csv", b",".join(b"f%d" % at for at in range(len(known.headings))) + b"\n" + rows)
    )
    learning.history.kind = "travel"
    for name, at in known.columns.items():
        learning.history.choose(name, at)
    learning.history.choose_unit("duration", "min")
    learning.train(rhineland)
    assert finished(learning).error is None
    assert learning.models["Traffic"].model == models["travel"].model


def test_the_traffic_preview_follows_a_period_over_midnight(day):
    day = replace(day, traffic=(TrafficPeriod(from_s=22 * 3_600, to_s=2 * 3_600, factor=0.5),))
    assert [previews.flow(day, None, hour * 3_600) for hour in (21, 22, 1, 2)] == [1, 0.5, 0.5, 1]


def test_the_fuel_preview_is_drawn_against_what_matters_most():
    correction = FuelCorrection(loads_kg=(0, 900), temperatures_c=(0, 20), factors=(1.3, 1.0, 1.4, 1.1))
    band, line = previews.fuel(correction).data
    assert (line.x, line.y, band.y) == ((0, 20), (35, 5), (40, 10, 0, 30))
    assert previews.fuel(FuelCorrection(factors=(1.2,))).data[0].y == (20, 20)


@pytest.mark.parametrize(
    ("heading", "row"),
    [("customer,date,pallets", "A,{date},{count}\nB,{date},{count}"), ("date,A,B", "{date},{count},{count}")],
)
def test_counts_become_weights(day, heading, row):
    rows = [row.format(date=HISTORY_DATE + datetime.timedelta(at), count=2 + at % 2) for at in range(70)]
    learning = Learning()
    learning.take(File("counts.csv", "\n".join([heading, *rows]).encode()))
    learning.history.kind, learning.history.kg_each = "demand", 400
    if "pallets" in heading:
        learning.history.choose("quantity", 2)
    learning.train(day)
    assert finished(learning).error is None
    assert set(learning.models["Deliveries"].validation.actual) == {800, 1_200}


def test_a_saved_scenario_gives_its_models_or_says_that_it_has_none(models, day):
    learning = Learning()
    with pytest.raises(InputError, match="has no models"):
        learning.take(File("a.greenhaul", engine.save(Saved(day=day))))
    learning.take(File("a.greenhaul", engine.save(Saved(day=day, predictors=[models["travel"]]))))
    assert learning.models == {"Traffic": models["travel"]}


def test_a_fuel_log_is_not_put_down_to_the_first_of_several_types(rhineland):
    sample, learning = HISTORIES[KINDS.index("fuel")], Learning()
    learning.take(File("log.csv", sample.path.read_bytes()))
    learning.train(rhineland)
    assert (learning.job, learning.error) == (None, "Choose the vehicle type of this log.")
    learning.train(replace(rhineland, fleet=rhineland.fleet[1:2]))
    assert list(finished(learning).models) == ["Fuel of Box truck"]


@pytest.mark.parametrize(("heading", "count"), [("Litres", 4), ("Distance driven (km)", 3), ("x" * 40, 2)])
def test_long_headings_get_wider_pickers(heading, count):
    assert pickers_a_row(["Date", heading]) == count
