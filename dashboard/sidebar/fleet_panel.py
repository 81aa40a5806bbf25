"""The fleet's panel. Its first tab is all that a plain day needs; the others hold each type's working day."""

from collections.abc import Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.sidebar.place_panels import warn_of_unmet_skills
from dashboard.state import day_edits
from dashboard.state.visitor import Visitor
from dashboard.ui.forms import Form, unplaced
from dashboard.ui.widgets import caption
from engine import PRESETS, VehicleType
from engine.reports import wording, working_day
from engine.reports.markup import tag

_BREAKS = {"If over 3.5 t": None, "Yes": True, "No": False}
# A type's other settings, such as its caps, end its row on the last tab.
_PLACED = ("count", "payload_kg", "top_kmh", "fixed_cost", "height_m", "volume")


def show(visitor: Visitor) -> None:
    """Only the open tab is drawn."""
    views = {"Vehicles": _vehicles, "Depot, hours and breaks": _hours, "Volume, skills and caps": _limits}
    tabs = st.tabs(list(views), key="fleet-tabs", on_change="rerun")
    for tab, draw in zip(tabs, views.values(), strict=True):
        if tab.open:
            with tab:
                draw(visitor)


def _cells(widths: Sequence[float]) -> Sequence[DeltaGenerator]:
    return st.columns(widths, gap="xsmall", vertical_alignment="bottom")


def _vehicles(visitor: Visitor) -> None:
    fleet = visitor.day.fleet
    for row, kind in enumerate(fleet):
        form = Form(visitor, "fleet", row)
        heights = [1.2] if visitor.day.roads else []  # only a street map has low bridges
        cells = _cells([2.7, 2.4, 1.3, 1.3, 1.3, 1.3, *heights, 0.9])
        with cells[0]:
            form.text("Name", "name", kind.label, max(60, len(kind.label)))
        with cells[1]:
            _preset_picker(form, kind)
        with cells[2]:
            form.setting("count")
        with cells[3]:
            form.setting("payload_kg")
        with cells[4]:
            form.setting("top_kmh")
        with cells[5]:
            form.setting("fixed_cost")
        if heights:
            with cells[6]:
                form.setting("height_m")
        with cells[-1]:
            form.remove_button(disabled=len(fleet) == 1)

    def add() -> None:
        visitor.edit(fleet=(*visitor.day.fleet, day_edits.new_type(visitor.day)))

    st.button("Add a vehicle type", on_click=add, icon=":material/add:")
    corrected = wording.listed([kind.label for kind in fleet if kind.fuel_correction], 4)
    caption(
        "The model sets weight, drag and engine. “Cost a day” is paid for each vehicle used.",
        f" Fuel is corrected from your logs for {corrected}, whatever the model." if corrected else "",
    )


def _preset_picker(form: Form, kind: VehicleType) -> None:
    def change(preset: str) -> None:
        form.store(day_edits.of_model(form.record, preset))
        form.visitor.redraw_widgets()

    presets = list(PRESETS)
    shown = kind.preset if kind.preset in PRESETS else None
    st.selectbox(
        "Model",
        presets,
        None if shown is None else presets.index(shown),
        lambda preset: PRESETS[preset].label,
        placeholder="From the file",
        **form.bound("preset", shown, change),
    )


def _hours(visitor: Visitor) -> None:
    for row, kind in enumerate(visitor.day.fleet):
        form = Form(visitor, "fleet", row)
        name, depot, hours, breaks = _cells([2.7, 3, 2.8, 2.2])
        name.html(tag("div", kind.label, css="gh-row-name"))
        with depot:
            _depot_picker(form, kind)
        with hours:
            form.hours("Working hours", "shift_start_s", "shift_end_s")
        with breaks:
            choices = list(_BREAKS)
            at = list(_BREAKS.values()).index(kind.takes_breaks)
            st.selectbox("Takes breaks", choices, at, **form.widget("takes_breaks", choices[at], _BREAKS.get))
    rule = working_day.break_rule(visitor.day.rules)
    caption(
        "A route starts and ends at its home depot, within the working hours (such as 06:00-14:00) and the "
        "depot’s own. ",
        f"A break is {rule}, as set under Rules." if rule else "Breaks are switched off under Rules.",
    )


def _depot_picker(form: Form, kind: VehicleType) -> None:
    visitor = form.visitor
    labels = {depot.id: depot.label for depot in visitor.day.depots}
    shown = visitor.day.depot_of(kind).id

    def move(depot_id: str) -> None:
        form.store(day_edits.moved_to(visitor.day, form.record, depot_id))
        visitor.redraw_widgets()  # its name may have changed

    st.selectbox(
        "Home depot",
        list(labels),
        list(labels).index(shown),
        labels.__getitem__,
        disabled=len(labels) == 1,
        **form.bound("depot", shown, move),
    )


def _limits(visitor: Visitor) -> None:
    day = visitor.day
    limits = unplaced(VehicleType, _PLACED)
    for row, kind in enumerate(day.fleet):
        form = Form(visitor, "fleet", row)
        name, room, skills, *cells = _cells([2.7, 1.5, 3.5, *[1.5] * len(limits)])
        name.html(tag("div", kind.label, css="gh-row-name"))
        with room:
            form.setting("volume")
        with skills:
            shown = ", ".join(kind.skills)
            arguments = form.widget("skills", shown, day_edits.skills)
            st.text_input("Skills", shown, placeholder="none", **arguments)
        for cell, limit in zip(cells, limits, strict=True):
            with cell:
                form.setting(limit)
    caption(
        f"Volume is the room in one vehicle, in {day.volume_unit}. Skills are what it has, with commas "
        "between: tail lift, chilled. Under Stops, say what each order takes up and needs."
    )
    warn_of_unmet_skills(day)
