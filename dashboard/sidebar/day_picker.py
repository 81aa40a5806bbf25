"""Choosing a sample, or uploading a day."""

from functools import partial

import streamlit as st

from dashboard.state import uploading
from dashboard.state.intake import EXTRAS, Files
from dashboard.state.visitor import UPLOAD, Visitor
from dashboard.ui.session import bind
from dashboard.ui.widgets import caption
from engine.files.spreadsheet.source import MAX_FILE_MB
from engine.files.templates import TEMPLATES, template
from engine.reports.markup import tag
from sample_data import SAMPLES

_STOPS = """
**Stops**: your own CSV, Excel or ODS table, with a row for each order. It needs latitudes and longitudes,
and may have names, weights, time windows, service times, pallets, skills, priorities and several depots.
The same field opens a saved `.greenhaul` scenario, and Solomon, VRPLIB, PRPLIB and Dabia benchmark files.
"""
_TABLES = {
    "fleet": "**Fleet**: a row for each vehicle or type",
    "legs": "**Legs**: known distances and times",
    "settings": "**Settings**: prices, traffic, rules (TOML)",
}
_WHERE = """
For real streets, download your area as `.osm.pbf` from [Geofabrik](https://download.geofabrik.de) or
[BBBike](https://extract.bbbike.org). Heights add the hills.
"""
_ENDINGS = {"csv": "CSV", "xlsx": "Excel", "toml": "TOML"}


def take_uploads(visitor: Visitor) -> None:
    """Read the files if they have changed, and open a day that was accepted, with a spinner meanwhile."""
    files = _files(visitor)
    intake = visitor.intake
    with st.container(key="working"):
        if files != intake.files:
            with st.spinner("Reading the files…", show_time=True):
                uploading.take_files(visitor, files)
        if visitor.wants_upload:
            text = "Opening the day…"
            if intake.files.keys() & {"roads", "heights"}:
                text = "Putting the stops on the streets and hills. A first map takes longest…"
            with st.spinner(text, show_time=True):
                uploading.open_files(visitor)


def show(visitor: Visitor) -> None:
    """Draw the picker and the upload fields."""
    intake = visitor.intake
    titles = {sample.key: sample.title for sample in SAMPLES}
    if UPLOAD in visitor.workspaces:
        titles[UPLOAD] = visitor.workspaces[UPLOAD].title
    keys = list(titles)
    with st.container(key="day"):
        if not intake.reviewing:
            key = bind(visitor, "day", visitor.chosen, visitor.choose)
            st.selectbox(
                "Day to plan", keys, keys.index(visitor.chosen), titles.__getitem__, key=key, filter_mode=None
            )
    _field(visitor, "stops", "Your own stops")
    added = sum(role in intake.files for role in EXTRAS)
    label = f"More files, templates ({added})" if added else "More files, templates"
    with st.container(key="file-links", horizontal=True, horizontal_alignment="distribute", wrap=False):
        with st.popover(label, type="tertiary", key="more-files"), st.container(width=700):
            _more_files(visitor)
        if intake.found and intake.found.tables and not intake.reviewing:
            help_text = "How your file was read: columns, problems and cells"
            st.button(
                "Review", on_click=uploading.open_review, args=(visitor,), type="tertiary", help=help_text
            )


def _more_files(visitor: Visitor) -> None:
    st.markdown(_STOPS)
    with st.container(key="templates", horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.html(tag("b", "Templates:"), width="content")
        for name in TEMPLATES:
            table, _, ending = name.partition(".")
            label = f"{table.capitalize()} {_ENDINGS[ending]}"
            st.download_button(label, partial(template, name), name, on_click="ignore")
    caption("These files are optional, and go with your stops. Keep this panel open until they are received.")
    left, right = st.columns(2)
    with left:
        for role, label in _TABLES.items():
            _field(visitor, role, label)
    with right:
        _field(visitor, "roads", "**Street map**: an OpenStreetMap extract")
        _field(visitor, "heights", "**Heights**: SRTM `.hgt` or GeoTIFF files")
        st.markdown(_WHERE)
    with st.container(key="received"):
        if names := [file.name for role in EXTRAS for file in visitor.intake.files.get(role, ())]:
            caption(f"Received: {', '.join(names)}")


def _field(visitor: Visitor, role: str, label: str) -> None:
    with st.container(key=f"upload-{role}"):
        st.file_uploader(
            label,
            key=_key(visitor, role),
            accept_multiple_files=role == "heights",
            max_upload_size=None if role in ("roads", "heights") else MAX_FILE_MB,
            label_visibility="collapsed" if role == "stops" else "visible",
        )


def _key(visitor: Visitor, role: str) -> str:
    return "file-stops" if role == "stops" else f"file-{role}-{visitor.intake.edition}"


def _files(visitor: Visitor) -> Files:
    held = {role: st.session_state.get(_key(visitor, role)) for role in ("stops", *EXTRAS)}
    return {role: tuple(each) if isinstance(each, list) else (each,) for role, each in held.items() if each}
