"""Each declared setting has a widget on its panel, which shows its value and changes it."""

import datetime
from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from dashboard.state.visitor import Visitor
from engine.problem.declarations import Number
from engine.problem.setting_units import TIME_OF_DAY
from tests.problem.declared import DAY, for_each_setting

PANELS = {
    "conditions": "conditions_panel",
    "prices": "prices_panel",
    "rules": "rules_panel",
    "surface_factors": "rules_panel",
    "traffic": "traffic_panel",
}
WIDGETS = (
    "number_input",
    "slider",
    "select_slider",
    "selectbox",
    "toggle",
    "checkbox",
    "text_input",
    "time_input",
)


def page(panel):
    from importlib import import_module

    import streamlit as st

    from dashboard.ui.session import take_edits

    take_edits(st.session_state["visitor"])
    import_module(f"dashboard.sidebar.{panel}").show(st.session_state["visitor"])


def opened(part, day):
    visitor = Visitor()
    visitor.open_upload("A day", "", day)
    app = AppTest.from_function(page, args=(PANELS[part],), default_timeout=60)
    app.session_state["visitor"] = visitor
    return visitor, app.run()


def widget_of(app, field):
    assert not app.exception
    labels = (field.caption, field.setting.label)
    (widget,) = [each for kind in WIDGETS for each in getattr(app, kind) if each.label in labels]
    return widget


def as_typed(field, value, widget):
    if field.unit is TIME_OF_DAY:
        return datetime.time(*divmod(round(value / 60), 60))
    if isinstance(field.kind, Number):
        return value / field.unit.size
    if widget.type == "selectbox":
        return next(label for label in widget.options if label.lower().startswith(value.replace("_", " ")))
    return value


@pytest.mark.slow
@for_each_setting(lambda case: case.field.setting.has_widget)
@pytest.mark.usefixtures("started")
def test_its_widget_changes_it_and_nothing_else(case):
    # Without a street map, the switch for every road is shown only while it is on.
    day = replace(DAY, conditions=replace(DAY.conditions, surface_everywhere=True))
    value = False if case.field.name == "surface_everywhere" else case.other_value
    visitor, app = opened(case.part, day)
    widget = widget_of(app, case.field)
    widget.set_value(as_typed(case.field, value, widget)).run()
    assert visitor.edit_error is None
    assert case.value(visitor.day) == pytest.approx(value)
    assert case.with_value(case.value(day), visitor.day) == day != visitor.day


@pytest.mark.slow
@for_each_setting(lambda case: case.part != "conditions" and case.field.unit.size != 1)
@pytest.mark.usefixtures("started")
def test_a_number_out_of_range_is_refused_in_the_unit_that_was_typed(case):
    field = case.field
    most = field.kind.high / field.unit.size
    visitor, app = opened(case.part, DAY)
    widget_of(app, field).set_value(2 * most).run()
    assert visitor.edit_error.startswith(f"“{field.caption}” must be from ")
    assert visitor.edit_error.endswith(f" to {most:,.4g}, not {2 * most:,.10g}.")
    assert visitor.day == DAY
