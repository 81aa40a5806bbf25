"""Choosing a sample, or uploading a day."""

from typing import TYPE_CHECKING

import streamlit as st

import engine
from dashboard.session import bind
from dashboard.state import UPLOAD, Visitor
from engine import InputError
from engine.reports import wording
from engine.reports.markup import tag
from sample_data import SAMPLES

if TYPE_CHECKING:
    from streamlit.runtime.uploaded_file_manager import UploadedFile

_COLUMNS = """
**Stops**: a CSV or Excel table with a row for each customer. It needs `lat` and `lon`, and may have
`id`, `name`, `delivery_kg`, `pickup_kg`, `window_start`, `window_end`, `service_min` and `elevation_m`.
The depot is the row with `depot` under `type`. PRPLIB files open too.
"""
_EXTRAS = {
    "fleet": "**Fleet**: `name`, `preset`, `count`",
    "legs": "**Legs**: `from`, `to`, then `distance_km`, `duration_min`, `surface` or `grade`",
    "settings": "**Settings**: prices, traffic and rules, as TOML",
}


def take_uploads(visitor: Visitor) -> None:
    """Read the uploaded files if they have changed. Bad ones leave the day on screen as it is."""
    files: dict[str, UploadedFile | None] = {
        role: st.session_state.get(f"upload-{role}") for role in ("stops", *_EXTRAS)
    }
    depot = st.session_state.get("upload-depot", "").strip()
    now = (*(file.file_id if file else None for file in files.values()), depot)
    before, visitor.uploaded = visitor.uploaded, now
    if now == before:
        return
    stops, extras = files["stops"], {role: file for role in _EXTRAS if (file := files[role])}
    if stops is None:
        visitor.needs_depot = False
        visitor.upload_error = "Upload the stops that these files go with." if extras else None
        return
    try:
        day = _read(visitor, stops, extras, depot)
    except InputError as error:
        visitor.upload_error = str(error)
        return
    sources = wording.listed([f"{role} from {file.name}" for role, file in extras.items()])
    new_settings = "settings" in extras and (extras["settings"].file_id not in before or now[0] not in before)
    description = f"Stops from {stops.name}" + (f", {sources}." if extras else ".")
    visitor.open_upload(stops.name, description, day, new_settings=new_settings)


def _read(
    visitor: Visitor, stops: "UploadedFile", extras: "dict[str, UploadedFile]", depot: str
) -> engine.Day:
    """A typed depot is used only for a file that has none of its own."""

    def read(position: tuple[float, float] | None) -> engine.Day:
        fleet, legs, settings = map(extras.get, _EXTRAS)
        return engine.read_day(stops, depot=position, fleet=fleet, legs=legs, settings=settings)

    visitor.needs_depot = False
    try:
        return read(None)
    except InputError as error:
        if error.field != "depots":
            raise
    visitor.needs_depot = True
    if not depot:
        raise InputError(
            f'{stops.name} has no depot. Type its position in the sidebar, or add a row with "depot" in a '
            "column headed type."
        )
    return read(parse_position(depot))


def parse_position(text: str) -> tuple[float, float]:
    """`50.85, 4.35`, also with a space or a semicolon between the two, and then with decimal commas."""
    parts = [part.strip(",") for part in text.replace(";", " ").split() if part != ","]
    if len(parts) == 1 and "." in text:  # without a point, 50,5 may well be one number
        parts = text.split(",")
    try:
        lat, lon = (float(part.replace(",", ".")) for part in parts)
    except ValueError:
        raise InputError(
            f'The depot\'s position "{text}" is not a latitude and a longitude. Write it like 50.85, 4.35.'
        ) from None
    return lat, lon


def show(visitor: Visitor) -> None:
    """Draw the picker and the upload fields."""
    titles = {sample.key: sample.title for sample in SAMPLES}
    if UPLOAD in visitor.workspaces:
        titles[UPLOAD] = visitor.workspaces[UPLOAD].title
    keys = list(titles)
    key = bind(visitor, "day", visitor.chosen, visitor.choose)
    st.selectbox(
        "Day to plan", keys, keys.index(visitor.chosen), titles.__getitem__, key=key, filter_mode=None
    )
    st.file_uploader("Your own stops", key="upload-stops", label_visibility="collapsed")
    with st.container(key="depot"):
        if visitor.needs_depot:
            st.text_input(
                "Depot’s latitude, longitude",
                key="upload-depot",
                placeholder="50.85, 4.35",
                persist_state="session",
            )
    added = sum(bool(st.session_state.get(f"upload-{role}")) for role in _EXTRAS)
    label = f"Columns, example, more files ({added})" if added else "Columns, example, more files"
    with st.popover(label, type="tertiary", key="more-files"), st.container(width=460):
        st.markdown(_COLUMNS)
        st.download_button(
            "Download an example",
            (SAMPLES[0].folder / "stops.csv").read_bytes,
            "example-stops.csv",
            "text/csv",
            on_click="ignore",
            icon=":material/download:",
        )
        st.html(tag("p", "These are optional, and go with your uploaded stops:", css="gh-caption"))
        for role, description in _EXTRAS.items():
            st.file_uploader(description, key=f"upload-{role}")
