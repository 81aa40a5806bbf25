"""Saved scenarios that were edited or damaged."""

import gzip
import json
from functools import reduce
from operator import getitem

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import Day, InputError, Rules, export, read_day, read_saved, save
from tests.files.test_any_bytes import damaged
from tests.files.uploads import upload
from tests.saving.test_saved import FORMAT_1

TEXT = FORMAT_1.read_text(encoding="utf-8")
GONE = object()


def opened(content):
    return read_saved(upload(content, "day.greenhaul"))


def edited(path, value):
    """The fixture with one value changed. The path is keys and indexes, or those with dots between."""
    if isinstance(path, str):
        path = [int(step) if step.isdigit() else step for step in path.split(".")]
    document = json.loads(TEXT)
    holder = reduce(getitem, path[:-1], document)
    if value is GONE:
        del holder[path[-1]]
    else:
        holder[path[-1]] = value
    return json.dumps(document, sort_keys=True)


def paths_in(data, path=()):
    steps = data if isinstance(data, dict) else range(min(2, len(data))) if isinstance(data, list) else ()
    for step in steps:
        yield (*path, step)
        yield from paths_in(data[step], (*path, step))


@pytest.mark.parametrize(
    ("path", "value", "expected"),
    [
        ("format", 4, "This is format 4, and this release of Greenhaul reads up to format 3. Upgrade"),
        ("format", GONE, "The format must be a whole number"),
        ("origin", {"generated": "yes"}, "origin.generated: This must be true or false"),
        (
            "origin",
            {"learned": [{"title": "Traffic", "date": "Monday"}]},
            "learned[0].date: This must be a date",
        ),
        ("origin", {"routes": {"planned_for_other": ["moons"]}}, "planned_for_other[0]: This must be one of"),
        ("kind", GONE, "This is not a saved scenario"),
        ("day", GONE, "day: This key is missing."),
        ("depots", [], 'Unknown key "depots". Remove it, or upgrade Greenhaul.'),
        ("day.stops.1.lat", "50.1", 'day.stops[1].lat: This must be a number, not "50.1".'),
        ("day.stops.1.lat", 95, "day.stops[1].lat: Latitude must be from -90 to 90"),
        ("day.stops.1.lat", float("nan"), "day.stops[1].lat: This must be a number, not NaN."),
        ("day.stops.1.id", "007", 'day.stops: Two places have the id "007"'),
        ("day.stops.2.delivery", 5, 'day.stops[2]: Unknown key "delivery". Did you mean delivery_kg?'),
        ("day.fleet.0.fuel.model", "steam", "day.fleet[0].fuel.model: This must be one of physical"),
        ("day.legs.to.1", 7, "day.legs.to[1]: This must be a place in ids"),
        ("day.legs.grade", [0.1], "day.legs.grade: This has 1 values for 2 legs."),
        ("day.legs.distance_m.0", -1, "day.legs.distance_m[0]: A leg's distance must be from 0"),
        ("plan.routes.0", 99, "plan.routes[0]: There is no route 99."),
        ("routes.0.stop_ids.0", "Z", 'plan: The route of "Truck 1" visits "Z"'),
        ("routes.0.cruise_kmh", [50], "routes[0].cruise_kmh: cruise_kmh has 1 values for 6 legs."),
        ("planned_for.fleet", [], "planned_for.fleet: The fleet is empty."),
        ("pins.0", "Monsoon", "pins[0]: This must be one of Winter gale"),
        ("likelihoods.Base", 50, 'likelihoods: The likelihood of "Base" must be from 0 to 1'),
        ("comparison.outcomes.0.kept", GONE, "comparison.outcomes[0].kept: This key is missing."),
        ("comparison.candidates.0.costs", [1], "comparison.candidates[0].costs: This needs one for"),
    ],
)
def test_a_wrong_value_is_named_by_its_key(path, value, expected):
    with pytest.raises(InputError, match=r"^day\.greenhaul") as caught:
        opened(edited(path, value))
    assert expected in str(caught.value)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (TEXT[:900], "not valid JSON"),
        (gzip.compress(TEXT.encode())[:-20], "damaged or cut short"),
        (gzip.compress(b"lat,lon\n50,6"), "unpack it first"),
        (TEXT.replace('"title"', '"pins": [], "title"'), 'key "pins": This stands twice'),
        ("lat,lon\n50,6", "This is not a saved scenario"),
    ],
    ids=["cut", "cut gzip", "gzipped table", "repeated key", "table"],
)
def test_a_damaged_file_is_refused(content, expected):
    with pytest.raises(InputError, match=expected):
        opened(content)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_an_editor_may_change_the_encoding_and_the_order_of_keys(encoding):
    content = edited("title", "Zoë").encode(encoding)
    assert read_day(upload(content, "no ending")).stops[0].name == "Café Müller"


def test_another_program_may_write_whole_numbers_with_a_point():
    saved = opened(json.dumps(json.loads(TEXT, parse_int=float)))
    assert (saved.plan.total_cost, saved.notes) == (pytest.approx(315.385600), ())


def test_absent_keys_take_their_defaults():
    day = {"depots": [{"id": "D", "lat": 50, "lon": 6}], "stops": [], "rules": {"service_s": 60}}
    saved = opened(json.dumps({"kind": "greenhaul scenario", "format": 2, "day": day}))
    assert saved.day == Day(depots=saved.day.depots, stops=(), rules=Rules(service_s=60))
    assert (saved.title, saved.plan, saved.pins, saved.comparison) == ("", None, (), None)


def test_a_cost_that_has_changed_since_saving_is_pointed_out():
    plan, comparison = opened(edited("day.prices.fuel_per_l", 2)).notes
    assert plan.startswith("day.greenhaul: The plan cost 315.39 when it was saved, and costs 334.51 now.")
    assert "run it again" in comparison


def opens_or_is_refused_by_name(content):
    try:
        saved = opened(content)
    except InputError as error:
        return str(error).startswith("day.greenhaul")
    return bool(save(saved) and (saved.plan is None or export(saved.day, saved.plan, "csv")))


@pytest.mark.slow
@given(
    st.sampled_from(list(paths_in(json.loads(TEXT)))),
    st.sampled_from([GONE, None, True, -1, 0, 0.5, 1e308, 10**30, "", "x", [], [[]], [None], {}, {"x": 1}]),
)
def test_any_value_under_any_key(path, value):
    assert opens_or_is_refused_by_name(edited(path, value))


@given(damaged(TEXT) | damaged(gzip.compress(TEXT.encode(), mtime=0)))
def test_any_bytes(content):
    assert opens_or_is_refused_by_name(content)
