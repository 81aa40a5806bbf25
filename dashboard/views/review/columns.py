"""Which of a file's columns is read as what, and in which unit."""

from typing import Any

import streamlit as st

from dashboard.state import uploading
from dashboard.state.visitor import Visitor
from dashboard.ui.session import bind
from dashboard.ui.widgets import page_of
from engine.files.common import volumes
from engine.files.day_review import ColumnReview, TableReview
from engine.files.orders import priorities
from engine.files.spreadsheet import times
from engine.files.spreadsheet.column_spec import Column
from engine.reports.markup import Html, escape, tag

_COLUMNS_A_PAGE = 30
_UNITS = {
    "": "as written",
    "t": "tonnes",
    "min": "minutes",
    "h": "hours",
    "s": "seconds",
    "m": "metres",
    "ft": "feet",
    "mi": "miles",
    "kmh": "km/h",
    "ms": "m/s",
    "c": "°C",
    "latlon": "lat, lon",
    "lonlat": "lon, lat",
    "percent": "%",
    "share": "0.25 = 25 %",
    **{name: unit.label for name, unit in volumes.UNITS.items()},
}
_PRIORITY_UNITS = {"": "higher wins", priorities.RANK: "lower wins"}
_TIME_UNITS = _UNITS | {"": "clock time", "day": "days", "hhmm": "830 = 8:30", "hhmmss": "hhmmss"}
_WITH_FACTOR = ("delivery_kg", "pickup_kg", "payload_kg")
_VOLUMES = (*volumes.OF_STOPS, "volume")


def show(visitor: Visitor, role: str, table: TableReview) -> None:
    """Draw a line for each of the file's columns."""
    unused = sum(not column.read_as for column in table.columns)
    count = f"{len(table.columns) - unused} read, {unused} not used"
    st.html(tag("h3", "Your columns, and what they are read as", tag("span", count, css="gh-caption")))
    for column in page_of(table.columns, _COLUMNS_A_PAGE, "Columns", f"review-{role}-columns"):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False, gap="xsmall"):
            st.html(_about(column))
            _fields(visitor, role, table, column)


def _about(column: ColumnReview) -> Html:
    words = (column.heading or f"Column {column.letter}").split("_")
    name = tag("b", Html("_<wbr>".join(map(escape, words))))  # so that a long one breaks between its words
    badge = [tag("span", "guess", css="gh-change gh-worse")] if column.guessed else []
    why = [tag("small", f"{column.why[0].upper()}{column.why[1:]}.", css="gh-why")] if column.why else []
    samples = tag("small", " · ".join(sample[:40] for sample in column.samples) or "empty")
    css = "gh-column" if column.read_as else "gh-column gh-unused"
    return tag("div", tag("div", name, *badge), samples, *why, css=css)


def _fields(visitor: Visitor, role: str, table: TableReview, column: ColumnReview) -> None:
    intake = visitor.intake
    letter = column.letter
    offered = {each.name: each for each in table.offered}

    def bound(field: str, value: Any, **others: Any) -> dict[str, Any]:
        def apply(new: Any) -> None:
            assert intake.found is not None
            others[field] = 1 if new is None else new  # only the factor can be left blank
            choices = intake.found.tables[role].with_column(letter, **others)
            uploading.revise(visitor, lambda: intake.choose(role, choices), redraw=True)

        key = bind(visitor, f"review-{role}-{letter}-{field}", value, apply)
        return {"key": key, "label_visibility": "collapsed"}

    names = ["", *offered]
    st.selectbox(
        f"Read column {letter} as",
        names,
        names.index(column.read_as),
        lambda name: _label(offered[name]) if name else "Not used",
        width=185,
        **bound("read_as", column.read_as),
    )
    ours = offered.get(column.read_as)
    with st.container(width=125, gap="xxsmall"):
        if ours is None or not ours.units:
            st.html(tag("span"))  # keeps the width, so that the fields line up
            return
        unit = column.unit or ours.unit
        units = list(dict.fromkeys([*([] if ours.unit else [""]), *ours.units, unit]))
        words = _TIME_UNITS if ours.units is times.UNITS else _UNITS
        words = _PRIORITY_UNITS if ours is priorities.COLUMN else words
        st.selectbox(
            f"Unit of column {letter}",
            units,
            units.index(unit),
            lambda each: words.get(each, each),
            filter_mode=None,
            **bound("unit", unit, read_as=ours.name, factor=column.factor),
        )
        # For a column that counts pallets or boxes.
        if ours.name in _WITH_FACTOR or (ours.name in _VOLUMES and column.unit):
            factor = None if column.factor == 1 else column.factor
            arguments = bound("factor", factor, read_as=ours.name, unit=unit)
            st.number_input(
                f"Multiply column {letter} by",
                1e-6,
                value=factor,
                format="%g",
                placeholder="multiply by…",
                **arguments,
            )


def _label(column: Column) -> str:
    return column.label or column.name.replace("_", " ").capitalize()
