"""The sliders for the day's conditions, which stand open in the sidebar."""

import math
from functools import partial

import streamlit as st

from dashboard.state.visitor import Visitor
from dashboard.ui.forms import unplaced
from dashboard.ui.session import bind
from engine import Conditions
from engine.problem.declarations import Choice, Flag, Number, SettingField, settings_of
from engine.problem.settings import BASIC_CONDITIONS
from engine.reports import wording
from engine.reports.markup import Html, tag

_KMH_IN_MS = 3.6


def show(visitor: Visitor) -> None:
    """The compass, and a control for each condition."""
    now = visitor.day.conditions
    st.html(_compass(now))
    names = [*BASIC_CONDITIONS, *unplaced(Conditions, BASIC_CONDITIONS)]
    if not visitor.day.roads and not now.surface_everywhere:
        names.remove("surface_everywhere")
    for name in names:
        _control(visitor, settings_of(Conditions)[name])


def _control(visitor: Visitor, field: SettingField) -> None:
    setting = field.setting
    value = getattr(visitor.day.conditions, field.name)
    if isinstance(field.kind, Number):
        _slider(visitor, field)
        return
    key = bind(visitor, field.name, value, partial(visitor.set_condition, field.name))
    if isinstance(field.kind, Choice):
        labels = field.kind.labels
        st.select_slider(setting.label, list(labels), value, labels.__getitem__, key, setting.tooltip)
    elif isinstance(field.kind, Flag):
        st.checkbox(setting.label, value, key, setting.tooltip)
    else:
        raise TypeError(f"A condition must be a number, a choice or a flag, and {field.name} is not.")


def _slider(visitor: Visitor, field: SettingField) -> None:
    setting = field.setting
    size = field.unit.size
    shown = getattr(visitor.day.conditions, field.name) / size
    loaded = getattr(visitor.workspace.loaded.conditions, field.name) / size
    # A file may go beyond the usual range, and the slider then reaches as far.
    ends = (*field.slider_ends, shown, loaded)
    st.slider(
        setting.label,
        min_value=float(math.floor(min(ends))),
        max_value=float(math.ceil(max(ends))),
        value=shown,
        step=float(setting.step),
        format=field.unit.written.replace("%", "%%").format("%g"),
        key=bind(visitor, field.name, shown, lambda typed: visitor.set_condition(field.name, typed * size)),
        help=setting.tooltip,
    )


def _compass(now: Conditions) -> Html:
    point = wording.compass_point(now.wind_from_deg)
    if now.wind_ms:
        source = f"From the {wording.compass_name(now.wind_from_deg)}"
        strength = f"{point}, {now.wind_ms:g} m/s ({now.wind_ms * _KMH_IN_MS:.0f} km/h)"
    else:
        source = "No wind"
        strength = f"If it blows: from the {point}"
    needle = tag("i", style=f"rotate:{now.wind_from_deg:g}deg")
    dial = tag("div", tag("small", "N"), needle, css="gh-dial")
    return tag("div", dial, tag("div", tag("b", source), tag("span", strength)), css="gh-compass")
