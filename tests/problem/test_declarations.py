"""A setting needs only its declaration to be checked, read, saved, described and documented.

tests/dashboard/test_setting_widgets.py shows the same of its widget.
"""

import io
import pickle
import re
import tomllib
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Annotated

import pytest
from python_calamine import CalamineWorkbook

import engine
from engine import InputError, Prices, Rules, Saved, TrafficPeriod
from engine.files.settings import with_settings
from engine.files.settings_template import as_toml, settings_template
from engine.files.spreadsheet.source import load
from engine.problem import setting_words
from engine.problem.checks import RangeError
from engine.problem.declarations import Flag, Number, Setting, check_fields, settings_of
from engine.problem.difference import staleness
from engine.problem.setting_units import MINUTES, MONEY_A_KILOMETRE, TIME_OF_DAY
from engine.problem.words import clock
from engine.reports import differences, settings_reference, wording
from engine.reports.comparison import words
from engine.store.parts.shapes import Record
from tests.files.uploads import read, upload
from tests.problem.declared import DAY, HOLDERS, for_each_setting

REFERENCE = (Path(__file__).parents[2] / "docs" / "reference" / "settings.md").read_text("utf-8")


@pytest.mark.parametrize("holder", HOLDERS.values())
def test_every_field_is_a_setting_with_a_meaning(holder):
    declared = settings_of(holder)
    assert list(declared) == [field.name for field in fields(holder)]
    assert [name for name, field in declared.items() if not field.setting.meaning.endswith(".")] == []
    assert [name for name, field in declared.items() if field.is_optional != bool(field.setting.blank)] == []


@for_each_setting()
def test_a_value_of_the_wrong_kind_is_refused(case):
    with pytest.raises(InputError) as refusal:
        case.with_value(["a list"])
    assert refusal.value.field == case.field.name


@for_each_setting(lambda case: isinstance(case.field.kind, Number))
def test_a_range_holds_its_ends_and_its_error_carries_them(case):
    low = case.field.kind.low
    high = case.field.kind.high
    assert [case.value(case.with_value(end)) for end in (low, high)] == [low, high]
    for beyond in (low - 1, high + 1):
        with pytest.raises(RangeError) as refusal:
            case.with_value(beyond)
        error = pickle.loads(pickle.dumps(refusal.value))
        assert (error.field, error.low, error.high, error.value) == (case.field.name, low, high, beyond)


def toml_line(field, value):
    text = f'"{clock(value)}"' if field.unit is TIME_OF_DAY else as_toml(field, value)
    return f"{field.key} = {text}"


@for_each_setting()
def test_it_is_read_from_a_settings_file(case):
    lines = [f"[{case.part}]", toml_line(case.field, case.other_value)]
    if case.part == "traffic":
        values = [
            (field, getattr(case.changed_day.traffic[0], name))
            for name, field in settings_of(TrafficPeriod).items()
        ]
        lines = ["[[traffic]]", *(toml_line(field, value) for field, value in values if value is not None)]
    day = with_settings(DAY, load(upload("\n".join(lines), "settings.toml")), [])
    assert case.value(day) == pytest.approx(case.other_value)
    assert case.with_value(case.value(DAY), day) == DAY


def test_the_template_holds_the_defaults():
    assert read(settings=settings_template()) == read()
    assert tomllib.loads(settings_template())["rules"]["break_after_h"] == 4.5


@for_each_setting()
def test_it_is_saved_and_opened_again(case):
    content = engine.save(Saved(day=case.changed_day))
    assert engine.read_day(upload(content, "day.greenhaul")) == case.changed_day != DAY


@for_each_setting()
def test_a_change_makes_routes_stale_for_one_reason(case):
    assert len(differences.phrases(staleness(DAY, case.changed_day))) == 1


@for_each_setting(lambda case: case.part != "traffic" and case.field.setting.phrase != "")
def test_a_scenario_names_the_change(case):
    (there,) = words.changes(DAY, case.changed_day)
    (back,) = words.changes(case.changed_day, DAY)
    assert there != back


def test_a_price_of_nothing_is_not_told_as_no_price():
    free = replace(DAY, prices=Prices(early_per_min=0))
    assert words.changes(DAY, free) == ["early service €0.00 a minute"]
    assert words.changes(free, DAY) == ["no early service"]


def assumptions_sheet(day):
    plan = engine.Plan(routes=(), unassigned=(), conditions=day.conditions)
    return (
        CalamineWorkbook.from_filelike(io.BytesIO(engine.export(day, plan, "xlsx")))
        .get_sheet_by_name("Assumptions")
        .to_python()
    )


@for_each_setting()
def test_the_assumptions_state_it(case):
    assert assumptions_sheet(case.changed_day) != assumptions_sheet(DAY)


def test_the_reference_is_up_to_date():
    """If this fails, run the command that the page names above its tables."""
    assert settings_reference.with_tables(REFERENCE) == REFERENCE


@for_each_setting()
def test_the_reference_lists_it(case):
    assert re.search(
        rf"^\| `{case.field.key}` .*{re.escape(case.field.setting.meaning)}", REFERENCE, re.MULTILINE
    )


def test_the_references_example_can_be_read():
    (example,) = re.findall(r"```toml\n(.*?)```", REFERENCE, re.DOTALL)
    assert read(settings=example).rules == Rules(max_shift_s=9 * 3_600, break_after_s=None)


@dataclass(frozen=True, kw_only=True)
class Novel:
    """Settings that say as little as a declaration may."""

    toll_per_km: Annotated[float, Setting(Number("The toll", 0, 9, MONEY_A_KILOMETRE), label="Toll")] = 0.1
    wash_s: Annotated[float | None, Setting(Number("The wash", 60, 600, MINUTES), label="Wash")] = None
    ferries: Annotated[bool, Setting(Flag(), label="Ferries")] = True

    def __post_init__(self):
        check_fields(self)


def test_the_shortest_declaration_has_words_and_a_saved_form():
    toll, wash, ferries = settings_of(Novel).values()
    assert [field.caption for field in (toll, wash, ferries)] == ["Toll, a km", "Wash, minutes", "Ferries"]
    assert setting_words.phrase(toll, 0.25, wording.money_in("£")) == "toll £0.25 a km"
    assert [setting_words.phrase(wash, value) for value in (300, None)] == ["wash 5 min", "no wash"]
    assert setting_words.phrase(ferries, False) == "ferries off"
    assert setting_words.another(toll) == "another toll"
    assert Record(Novel).write(Novel()) == {"toll_per_km": 0.1, "wash_s": None, "ferries": True}
    with pytest.raises(InputError, match=r"^novel\.wash_s: The wash must be from 60 to 600 s, not 5\.$"):
        Record(Novel).read({"wash_s": 5}, "novel")


def test_a_field_whose_saved_form_is_unclear_is_refused_at_once():
    @dataclass
    class Nested:
        rules: Rules

    with pytest.raises(TypeError, match="No shape follows"):
        Record(Nested)
