"""The plan as files to hand on, and the whole day as one to take up again."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import PurePath

import streamlit as st

import engine
from dashboard.state.saving import saved_of
from dashboard.state.visitor import Visitor
from dashboard.ui.widgets import caption
from engine import InputError
from engine.files.output import check_form
from engine.problem.units import in_file_units
from engine.reports.markup import tag

_FORMS = {
    "xlsx": ("Workbook", "For Excel: a summary, a printable sheet for each driver, and CO₂e by customer."),
    "csv": ("CSV", "The stops in driving order, for other systems."),
    "geojson": ("GeoJSON", "Routes and stops, for maps and GIS."),
    "gpx": ("GPX", "The routes, for sat-navs."),
    "json": ("JSON", "Every figure, unrounded, for programs."),
}
_SAVE = "The day, its settings, plan, scenarios and learned models. Upload this file to carry on."
_TABLE_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods", ".vrp", ".greenhaul")


def show(visitor: Visitor) -> None:
    """Draw the button and its panel. A file is built on a click, from the figures then on screen."""
    workspace = visitor.workspace
    day = visitor.day
    try:
        plan = workspace.plan()
    except InputError:  # the page says why
        plan = None
    saved = visitor.learning.added_to(saved_of(workspace, plan), visitor.chosen)
    stem = file_stem(workspace.title)
    panel = st.popover("Download or save", key="panel-downloads", icon=":material/download:", width="stretch")
    with panel, st.container(width=500, key="downloads"):
        st.html(tag("h3", "Download the plan"))
        for form, (label, use) in _FORMS.items():
            build = partial(engine.export, day, plan, form) if plan else None
            if form == "xlsx" and in_file_units(day):
                use = "For Excel: a summary and the stops in driving order."
            try:
                check_form(day, form)
            except InputError:
                build = None
                use = "Needs map coordinates, which this day does not have."
            _offer(visitor, label, use, f"{stem}-plan.{form}", build)
        if plan is None:
            caption("Press Plan first: there are no routes to download yet.")
        st.html(tag("h3", "Keep your work"))
        _offer(visitor, "Save", _SAVE, f"{stem}.greenhaul", partial(engine.save, saved))


def file_stem(title: str) -> str:
    """A day's title as the start of a file's name that every system allows."""
    name = PurePath(title)
    stem = title.removesuffix(name.suffix) if name.suffix.lower() in _TABLE_ENDINGS else title
    return re.sub(r"\W+", "-", stem)[:60].strip("-") or "day"


def _offer(visitor: Visitor, label: str, use: str, name: str, build: Callable[[], bytes] | None) -> None:
    def content() -> bytes:
        try:
            return build() if build else b""
        except InputError as error:  # Streamlit says only that it failed
            visitor.download_error = str(error)
            raise

    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.download_button(
            label, content, name, key=f"download-{label}", on_click="ignore", disabled=not build, width=110
        )
        caption(use)
