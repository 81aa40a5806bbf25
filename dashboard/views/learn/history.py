"""Choosing a history, and checking how its columns are read."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from dashboard.state.training import History
from dashboard.state.visitor import Visitor
from dashboard.ui.session import bind, take_edits
from dashboard.ui.widgets import caption, subheading
from engine import InputError
from engine.files.history import NAMES
from engine.files.history.column_units import UNITS, WRITTEN
from engine.files.spreadsheet.quoting import letter
from engine.files.spreadsheet.source import MAX_FILE_MB, File, load
from engine.reports.markup import table, tag
from sample_data import HISTORIES
from sample_data import History as SampleHistory

_KINDS = {
    "demand": "Deliveries, from past orders",
    "pickup": "Pickups, from past orders",
    "travel": "Traffic, from a log of trips",
    "fuel": "Fuel use, from a fuel log",
}
_SAMPLES = {"demand": "Past orders", "pickup": "Past pickups", "travel": "Trip log", "fuel": "Fuel log"}
_LABELS = {
    "quantity": "Amount delivered",
    "pickup": "Amount picked up",
    "unit": "Unit of the amount",
    "name": "Customer’s name",
    "customer": "Customer’s id",
    "start": "Start time",
    "end": "End time",
    "odometer_start": "Odometer at start",
    "odometer_end": "Odometer at end",
    "elevation": "Height",
    "grade": "Slope",
}
_NEEDS = {
    "demand": "It needs a customer, a date and an amount, or a date and a column for each customer.",
    "pickup": "It needs a customer, a date and an amount, or a date and a column for each customer.",
    "travel": "It needs a start time, a distance, and a duration or an end time.",
    "fuel": "It needs the fuel, and a distance for each trip or a speed for each reading.",
}
_A_ROW = 4
_LETTERS_THAT_FIT = {_A_ROW: 13, 3: 24, 2: 46}  # by pickers a row, in a window 1,440 px wide


def take_uploads(visitor: Visitor) -> None:
    """Read a file that has just arrived, and empty its field."""
    learning = visitor.learning

    def set_calendar(file: File) -> None:
        if learning.history:
            learning.history.calendar = file

    for role, take in (("history", learning.take), ("calendar", set_calendar)):
        if upload := st.session_state.get(_key(visitor, role)):
            with st.spinner("Reading the file…", show_time=True):
                try:
                    take(load(upload))
                except InputError as error:
                    learning.error = str(error)
                learning.uploads += 1
                visitor.redraw_widgets()


def sources(visitor: Visitor) -> None:
    """Draw the upload field and the samples."""
    own, samples = st.columns(2, gap="xsmall")
    with own, st.container(key="own-history", border=True, height="stretch", gap="xsmall"):
        subheading("Your own history", "A CSV, Excel or ODS table, or a model that you downloaded here.")
        _field(visitor, "history", "Your own history", "collapsed")
    with samples, st.container(border=True, height="stretch", gap="xsmall"):
        subheading(
            "Or try a sample", "Generated for the Rhineland day. They show the steps, and prove no accuracy."
        )
        with st.container(horizontal=True, gap="xsmall"):
            for sample in HISTORIES:
                pick = partial(_take_sample, visitor, sample)
                st.button(_SAMPLES[sample.kind], on_click=pick, width="stretch")


def _take_sample(visitor: Visitor, sample: SampleHistory) -> None:
    visitor.learning.take_sample(sample)
    visitor.redraw_widgets()


def _key(visitor: Visitor, role: str) -> str:
    return f"file-{role}-{visitor.learning.uploads}"


def _field(visitor: Visitor, role: str, label: str, visibility: Any = "visible") -> None:
    with st.container(key=f"upload-{role}"):
        st.file_uploader(
            label, key=_key(visitor, role), max_upload_size=MAX_FILE_MB, label_visibility=visibility
        )


def check(visitor: Visitor, history: History) -> None:
    """Draw the choice of columns, and the button that trains."""
    learning = visitor.learning

    def train() -> None:
        take_edits(visitor)  # those that came with the click
        learning.train(visitor.day)

    with st.container(key="history-columns", border=True, gap="xsmall"):
        remark = (
            _NEEDS[history.kind]
            if history.kind
            else "Its headings do not say what it holds. Choose what to learn."
        )
        subheading(f"Check how {history.file.name} is read", remark)
        _about_the_file(visitor, history)
        names = NAMES[history.kind] if history.kind else ()
        a_row = pickers_a_row(_headings(history))
        for first in range(0, len(names), a_row):
            for cell, name in zip(st.columns(a_row), names[first : first + a_row], strict=False):
                with (
                    cell,
                    st.container(horizontal=True, vertical_alignment="bottom", gap="xxsmall", wrap=False),
                ):
                    _column(visitor, history, name)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(
                "Train",
                type="primary",
                on_click=train,
                disabled=not history.kind or bool(learning.job),
                width=140,
            )
            st.button("Close", on_click=learning.close_check)
            caption("A unit on auto is the one that the file names. Training changes nothing in the plan.")
        caption("The file begins:")
        st.html(table(_headings(history), history.first_rows, text_columns=len(history.headings)))


def pickers_a_row(headings: list[str]) -> int:
    """As many as leave room for the longest heading beside a picker of units."""
    longest = max(map(len, headings), default=0)
    return next((count for count, letters in _LETTERS_THAT_FIT.items() if longest <= letters), 1)


def _headings(history: History) -> list[str]:
    return [heading or f"Column {letter(at)}" for at, heading in enumerate(history.headings)]


def _pick(
    visitor: Visitor,
    label: str,
    options: dict[Any, str],
    value: Any,
    apply: Callable[[Any], object],
    **others: Any,
) -> None:
    def change(new: Any) -> None:
        apply(new)
        visitor.redraw_widgets()  # one choice can undo another

    values = list(options)
    index = values.index(value) if value in options else None
    key = bind(visitor, f"learn-{label}", None if index is None else value, change)
    st.selectbox(label, values, index, options.__getitem__, key, **others)


def _about_the_file(visitor: Visitor, history: History) -> None:
    def set_kind(kind: str) -> None:
        history.kind = kind
        history.is_corrected = True

    def set_sheet(sheet: str) -> None:
        visitor.learning.history = History.read(history.file, sheet)

    widths = [1, 1, 2] if history.kind != "fuel" and not history.sheets[1:] else [1] * _A_ROW
    cells = iter(st.columns(widths))
    with next(cells):
        _pick(visitor, "What to learn", _KINDS, history.kind, set_kind)
    if history.sheets[1:]:
        with next(cells):
            sheets = {sheet: sheet for sheet in history.sheets}
            _pick(visitor, "Sheet", sheets, history.sheet, set_sheet, placeholder="The one that fits best")
    if history.kind == "fuel":
        fleet = {each.name: each.label for each in visitor.day.fleet}
        vehicle = history.vehicle_in(visitor.day.fleet)
        set_vehicle = partial(setattr, history, "vehicle")
        with next(cells):
            label = "Vehicle type of this log"
            _pick(visitor, label, fleet, vehicle and vehicle.name, set_vehicle, placeholder="Choose one")
        if "load" not in history.columns:
            with next(cells):
                _number(visitor, history, "load_kg", "Usual load, kg", "Half the payload", 0.0)
    elif history.kind in ("demand", "pickup"):
        with next(cells):
            _number(
                visitor, history, "kg_each", "Kg each, for pallets or boxes", "It is a weight already", 0.001
            )
        with next(cells):
            _calendar(visitor, history)


def _number(visitor: Visitor, history: History, field: str, label: str, blank: str, least: float) -> None:
    value = getattr(history, field)
    key = bind(visitor, f"learn-{field}", value, partial(setattr, history, field))
    st.session_state.setdefault(key, value)  # only a field that starts as None can be cleared
    st.number_input(label, least, value=None, step=10.0, format="%g", key=key, placeholder=blank)


def _calendar(visitor: Visitor, history: History) -> None:
    if history.calendar is None:
        _field(visitor, "calendar", "Optional: a table of dates and weather")
        return
    with st.container(key="calendar", horizontal=True, vertical_alignment="center"):
        st.html(tag("p", f"Dates and weather come from {history.calendar.name}."), width="content")
        st.button("Leave it out", on_click=setattr, args=(history, "calendar", None), type="tertiary")


def _column(visitor: Visitor, history: History, name: str) -> None:
    label = _LABELS.get(name, name.capitalize())
    headings = dict(enumerate(_headings(history)))
    at = history.columns.get(name, -1)
    _pick(
        visitor, label, {-1: "–"} | headings, at, lambda new: history.choose(name, None if new < 0 else new)
    )
    if at >= 0 and name in UNITS:
        units = {"": "auto"} | {unit: WRITTEN.get(unit, unit) for unit in UNITS[name]}
        set_unit = partial(history.choose_unit, name)
        _pick(
            visitor,
            f"Unit of {label.lower()}",
            units,
            history.units.get(name, ""),
            set_unit,
            label_visibility="collapsed",
            width=100,
            filter_mode=None,
        )
