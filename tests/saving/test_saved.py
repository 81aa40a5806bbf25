"""A scenario saved and opened again."""

import gzip
import json
from collections.abc import Mapping
from dataclasses import fields, is_dataclass, replace
from pathlib import Path
from typing import get_args, get_type_hints

import numpy as np
import pytest

import engine
from engine import Conditions, InputError, Itinerary, LegTable, Saved, Scenario, price, read_saved, save
from engine.learning import predictor as predictor_keys
from engine.problem.fleet import NoFuel
from engine.problem.legs import GIVEN_LEG, LEG_NUMBERS, unitless
from engine.problem.plan import Break
from engine.problem.scenario import PARTS
from engine.store.parts import day as day_keys
from engine.store.parts import legs as leg_keys
from engine.store.parts import plans as plan_keys
from engine.store.parts import wrapping
from engine.store.parts.opening import TOP
from engine.store.parts.shapes import Record
from engine.store.scenarios import keys
from engine.whatif.results import TradeOff
from sample_data import SAMPLES
from tests.files.uploads import PRPLIB, read, upload
from tests.reports.awkward import awkward_day, awkward_plan

# Written by the first release, from a generated day. It must open for good: never write it again.
FORMAT_1 = Path(__file__).with_name("format_1.greenhaul")


def reopened(saved):
    return read_saved(upload(save(saved), "day.greenhaul"))


def assert_same(found, expected, at="saved"):
    """Every field, even those that == skips, with figures equal but for rounding."""
    if isinstance(expected, LegTable):
        assert (found._ids, found._matrix_m is None) == (expected._ids, expected._matrix_m is None)
        assert found._unitless == expected._unitless
        assert found._rows.tobytes() == expected._rows.tobytes()
    elif is_dataclass(expected):
        assert type(found) is type(expected), at
        for field in fields(expected):
            assert_same(getattr(found, field.name), getattr(expected, field.name), f"{at}.{field.name}")
    elif isinstance(expected, Mapping):
        assert_same(tuple(found.items()), tuple(expected.items()), at)
    elif isinstance(expected, tuple):
        assert len(found) == len(expected), at
        for nth, pair in enumerate(zip(found, expected, strict=True)):
            assert_same(*pair, f"{at}[{nth}]")
    else:
        assert found == (
            pytest.approx(expected, rel=1e-9, abs=1e-6) if isinstance(expected, float) else expected
        ), at


def test_the_first_format_opens_with_its_figures(monkeypatch):
    monkeypatch.setattr("engine.solver.find_tours", None)
    saved = read_saved(FORMAT_1)
    day, plan, comparison = saved.day, saved.plan, saved.comparison
    assert (saved.title, saved.notes, saved.pins[0]) == ("A generated Tuesday", (), "Winter gale")
    assert (day.stops[0].id, day.stops[0].extras) == ("007", (("Phone", "0123"), ("Pallets", 2)))
    assert (day.conditions.wind_ms, saved.planned_for.conditions.wind_ms, len(day.legs)) == (6, 0, 2)
    assert (saved.pins[1].traffic, saved.pins[1].rules, saved.likelihoods["Vans only"]) == ((), None, 0.2)

    assert [route.stop_ids for route in plan.routes] == [("B", "007", "D", "C", "E")]
    assert (plan.total_cost, plan.co2e_kg) == pytest.approx((315.385600, 163.897312))
    assert [(order.id, order.kind) for order in plan.unassigned] == [
        ("heavy", "impossible"),
        ("row 9", "bad_row"),
    ]
    assert plan.search.iterations == 2
    assert engine.savings(day, plan, saved.shortest).total == pytest.approx(28.177048)

    assert (comparison.base.total_cost, comparison.noise) == pytest.approx((309.156345, 0.001))
    assert [outcome.verdict for outcome in comparison.outcomes] == ["replan", "must_replan"]
    costs = [each.total_cost for o in comparison.outcomes for each in (o.kept, o.retuned, o.replanned)]
    assert costs == pytest.approx([368.548943, 366.331539, 360.999822, 193.188797, 192.129500, 283.040420])
    cleanest = comparison.trade_off[-1]
    assert (cleanest.plan.co2e_kg, cleanest.per_tonne_avoided) == pytest.approx((89.409612, 697.194423))
    assert comparison.forecast[0].expected_cost == pytest.approx(337.191897)


def test_a_sample_with_a_fresh_comparison_comes_back_whole():
    before = SAMPLES[0].load()
    day = replace(before, conditions=Conditions(wind_ms=3), fleet=before.fleet[::-1])
    found = engine.solve(before, iterations=0)
    pins = (Scenario.ready_made("Heavier traffic", before), Scenario(name="Trucks", fleet=before.fleet[1:]))
    likelihoods = {"Base": 0.75, "Trucks": 0.25}
    saved = Saved(
        day=day,
        title="Tuesday",
        plan=replace(price(day, found), search=found.search),
        planned_for=before,
        shortest=price(day, found, speeds="limit"),
        pins=(*pins, "Heat wave"),
        likelihoods=likelihoods,
        comparison=engine.compare(
            before, pins, plan=found, likelihoods=likelihoods, iterations=0, repeats=1, carbon_prices=[4_000]
        ),
    )
    again = reopened(saved)
    assert_same(again, saved)
    assert again.comparison.day == again.planned_for  # which needs the very same table of legs
    assert engine.report(again.comparison, "text") == engine.report(saved.comparison, "text")


def test_awkward_text_and_broken_rules_come_back():
    day = awkward_day()
    saved = Saved(day=day, plan=awkward_plan(day))
    assert_same(reopened(saved), saved)
    assert save(saved) == save(saved)


def test_a_day_alone_comes_back_and_so_does_one_with_no_coordinates():
    day = read(PRPLIB)
    drawn = [replace(stop, plane_xy=(1.5, -2.0)) for stop in day.stops]
    for each in (
        day,
        replace(day, stops=drawn, legs=unitless(day.legs), fleet=[replace(day.fleet[0], fuel=NoFuel())]),
    ):
        assert_same(reopened(Saved(day=each)), Saved(day=each))


def data_classes_in(kind, found):
    if is_dataclass(kind) and kind not in found:
        found.add(kind)
        for hint in get_type_hints(kind).values():
            data_classes_in(hint, found)
    for argument in get_args(kind):
        data_classes_in(argument, found)
    return found


def test_no_field_of_any_data_class_is_lost_by_saving():
    """If this fails, give the new field a key in engine/store, and document it."""
    modules = (day_keys, plan_keys, keys, predictor_keys)
    records = [each for module in modules for each in vars(module).values() if isinstance(each, Record)]
    kept = {record.holder: set(record.keys) for record in records} | {
        Saved: TOP.keys() - {"routes"} | {"notes"},
        engine.Comparison: {
            *keys.COMPARISON_FIGURES,
            "day",
            "base",
            "given",
            "control",
            "outcomes",
            "trade_off",
        },
        engine.Outcome: {*keys.OUTCOME_FIGURES, "day", "kept", "retuned", "replanned"},
        TradeOff: {*keys.TRADE_OFF_FIGURES, "plan"},
        engine.Plan: {"routes", "unassigned", "search", "conditions", "legs_from"},
        LegTable: {"_ids", "_listed", "_matrix_m", "_unitless"},
        NoFuel: set(),
    }
    priced_again = {engine.Route, engine.Leg, engine.Costs, engine.FuelByCause, Break}
    for kind in (data_classes_in(Saved, set()) | {Itinerary}) - priced_again:
        assert {field.name for field in fields(kind)} == kept.get(kind), kind
    assert {*leg_keys.ENDS.values(), *LEG_NUMBERS, *leg_keys.WORDS} == set(GIVEN_LEG.names)
    assert set(day_keys.PARTS) == set(PARTS)


def test_every_key_is_documented():
    reference = Path(engine.__file__).parents[1] / "docs" / "reference"
    page = "".join((reference / name).read_text("utf-8") for name in ("saved-scenarios.md", "settings.md"))
    records = [
        each
        for module in (day_keys, plan_keys, keys)
        for each in vars(module).values()
        if isinstance(each, Record)
    ]
    tables = [TOP, keys.COMPARISON_FIGURES, keys.OUTCOME_FIGURES, keys.TRADE_OFF_FIGURES, LEG_NUMBERS]
    named = {key for table in (*tables, *(record.keys for record in records)) for key in table}
    assert {key for key in named if f"`{key}`" not in page} == set()


def test_what_would_not_reopen_as_it_is_is_not_saved():
    day = awkward_day()
    plan = awkward_plan(day)
    with pytest.raises(InputError, match="priced for another day"):
        save(Saved(day=replace(day, conditions=Conditions(wind_ms=9)), plan=plan))
    with pytest.raises(InputError, match="shortest does not fit the day"):
        save(Saved(day=replace(day, stops=day.stops[1:]), shortest=plan))
    with pytest.raises(InputError, match="planned_for is of other stops"):
        Saved(day=day, planned_for=replace(day, stops=day.stops[1:]))
    with pytest.raises(InputError, match="Unknown ready-made scenario"):
        Saved(day=day, pins=["Monsoon"])


def test_a_large_file_is_compressed_and_one_too_large_to_open_is_never_written(monkeypatch):
    day = read(PRPLIB)
    ids = [str(number) for number in range(260)]
    day = replace(day, legs=LegTable.of_distances(ids, 1e4 * np.random.default_rng(1).random((260, 260))))
    content = save(Saved(day=day))
    assert json.loads(gzip.decompress(content))["format"] == 3
    assert_same(engine.read_day(upload(content, "no ending")), day)

    monkeypatch.setattr(wrapping, "MAX_UNPACKED_MB", 1)
    with pytest.raises(InputError, match="unpacks to more than the limit of 1 MB"):
        read_saved(upload(content))
    with pytest.raises(InputError, match="too large to save"):
        save(Saved(day=day))


def test_the_day_and_the_routes_can_be_read_alone():
    saved = read_saved(FORMAT_1)
    assert_same(engine.read_day(FORMAT_1), saved.day)
    assert price(saved.day, engine.read_routes(FORMAT_1)).total_cost == pytest.approx(saved.plan.total_cost)
    with pytest.raises(InputError, match="saved without a plan"):
        engine.read_routes(upload(save(Saved(day=saved.day))))
