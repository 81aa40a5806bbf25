"""The panels for the day's places: its depots, and what each stop needs."""

from typing import Any

import pandas as pd
import streamlit as st

from dashboard.state import day_edits
from dashboard.state.day_edits import position
from dashboard.state.visitor import Visitor
from dashboard.ui.forms import Form, attempt
from dashboard.ui.session import bind
from dashboard.ui.widgets import caption
from engine import Day, Stop
from engine.problem.day import LONGEST_UNIT
from engine.reports import wording
from engine.reports.markup import notice
from engine.reports.working_day import uses_volume

_DEPOT_WIDTHS = [3, 2.8, 2.8, 1.1]
_UNTOUCHED: dict[str, Any] = {"edited_rows": {}, "added_rows": [], "deleted_rows": []}


def depots(visitor: Visitor) -> None:
    """A row for each depot, and one to add another."""
    day = visitor.day
    # A street map is cut to the places that it was read with, and a file without positions has only its legs.
    movable = day.has_coordinates and day.roads is None
    for row, depot in enumerate(day.depots):
        _depot_row(Form(visitor, "depots", row), depot, movable=movable)
    if not movable:
        caption("On these legs, add or move a depot in the stops file. Hours are written like 06:00-18:00.")
        return
    _new_depot(visitor)
    caption(
        "A position is a latitude and a longitude, and hours are written like 06:00-18:00. Vehicle types "
        "with no limit on their number serve a new depot too. The search chooses which depot serves a stop."
    )
    homes = {day.depot_of(kind).id for kind in day.fleet if kind.count != 0}
    if idle := [depot.label for depot in day.depots if depot.id not in homes]:
        advice = "Under Fleet, make it the home depot of a vehicle type."
        st.html(notice("warning", f"No vehicle is based at {wording.listed(idle, 4)}.", advice))


def _depot_row(form: Form, depot: Stop, *, movable: bool) -> None:
    visitor = form.visitor

    def move(text: str) -> None:
        form.store(day_edits.placed(visitor.day, form.record, position(text)))

    def remove() -> None:
        others = [other for other in visitor.day.depots if other.id != depot.id]
        visitor.edit(**day_edits.with_depots(visitor.day, others))

    name, where, hours, last = st.columns(_DEPOT_WIDTHS, gap="xsmall", vertical_alignment="bottom")
    naming = form.widget("name", depot.label, lambda text: day_edits.depot_name(visitor.day, text, depot.id))
    name.text_input("Name", depot.label, max(60, len(depot.label)), **naming)
    shown = "" if depot.lat is None else f"{depot.lat:.7g}, {depot.lon:.7g}"
    where.text_input("Position", shown, disabled=not movable, **form.bound("position", shown, move))
    with hours:
        form.hours("Opening hours", "window_start_s", "window_end_s")
    with last:
        form.remove_button(disabled=len(visitor.day.depots) == 1, remove=remove)


def _new_depot(visitor: Visitor) -> None:
    hints = {"name": "Another depot’s name", "position": "latitude, longitude", "hours": "any time"}
    # With the number of depots in their keys, the fields are empty again once one is added.
    keys = {field: f"new-depot-{field}-{len(visitor.day.depots)}" for field in hints}

    def add() -> None:
        name, where, hours = (st.session_state[key] for key in keys.values())
        depot = day_edits.new_depot(visitor.day, name, position(where), hours)
        visitor.edit(**day_edits.with_depots(visitor.day, (*visitor.day.depots, depot)))

    with st.form("new-depot", border=False):
        *cells, last = st.columns(_DEPOT_WIDTHS, gap="xsmall")
        for cell, (field, hint) in zip(cells, hints.items(), strict=True):
            cell.text_input(
                f"New depot’s {field}", key=keys[field], placeholder=hint, label_visibility="collapsed"
            )
        last.form_submit_button("Add", on_click=attempt, args=(visitor, add), width="stretch")


def depots_undone(day: Day, loaded: Day) -> dict[str, Any]:
    """The depots as the files gave them, and the fleet to go with them."""
    return day_edits.with_depots(day, loaded.depots)


def stops(visitor: Visitor) -> None:
    """A table of what each stop needs, how much it matters and how much room it takes."""
    day = visitor.day
    ids = [stop.id for stop in day.stops]

    def apply(state: dict[str, Any]) -> None:
        cells = {ids[int(at)]: values for at, values in state["edited_rows"].items()}
        visitor.edit(stops=day_edits.with_cells(visitor.day.stops, cells))

    column = st.column_config
    config = {
        "stop": column.TextColumn("Stop", width=165),
        "order": column.TextColumn("Order", width=130),
        "skills": column.TextColumn("Skills needed", width=150),
        "priority": column.NumberColumn("Priority", width=85),
        "delivery_volume": column.NumberColumn("Deliver, volume", width=130),
        "pickup_volume": column.NumberColumn("Pick up, volume", width=130),
    }
    rows = [
        (
            stop.label,
            wording.sentence(wording.order(stop)),
            ", ".join(stop.skills),
            stop.priority,
            float(stop.delivery_volume),
            float(stop.pickup_volume),
        )
        for stop in day.stops
    ]
    # The editor reports cells by position, so other stops need another editor.
    key = bind(visitor, f"stop-cells-{hash(tuple(ids)):x}", _UNTOUCHED, apply)
    with st.container(key="stop-cells"):
        st.data_editor(
            pd.DataFrame(rows, columns=list(config)),
            key=key,
            column_config=config,
            disabled=["stop", "order"],
            hide_index=True,
            height=min(320, 38 + 35 * len(rows)),
            alt="Each stop’s skills, priority and volume",
        )
    unit, remark = st.columns([1, 4.5], vertical_alignment="bottom")
    key = bind(visitor, "volume-unit", day.volume_unit, lambda text: visitor.edit(volume_unit=text.strip()))
    unit.text_input("Unit of volume", day.volume_unit, LONGEST_UNIT, key)
    with remark:
        caption(
            "Double-click a cell to change it. A stop goes only to a vehicle that has all its skills, such "
            "as “tail lift, chilled”. Where not all stops fit, a higher priority stays in. Renaming the unit "
            "converts nothing."
        )
    warn_of_unmet_skills(day)
    if uses_volume(day) and all(kind.volume is None for kind in day.fleet):
        st.html(notice("info", "Volume limits nothing yet.", "Under Fleet, give the vehicles their room."))


def stops_undone(day: Day, loaded: Day) -> dict[str, Any]:
    """What the stops' panel edits, as the files gave it."""
    return {"stops": day_edits.as_loaded(day.stops, loaded.stops), "volume_unit": loaded.volume_unit}


def warn_of_unmet_skills(day: Day) -> None:
    """Name the skills that stops need and no vehicle has."""
    if unmet := [f"“{skill}”" for skill in day_edits.unmet_skills(day)]:
        advice = (
            "Stops that need it cannot be served. Check the spelling, or give it to a vehicle under Fleet."
        )
        st.html(notice("warning", f"No vehicle has {wording.listed(unmet, 4)}.", advice))
