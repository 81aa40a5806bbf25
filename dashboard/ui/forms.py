"""Widgets that are tied to the fields of a day's settings."""

import datetime
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from dashboard.state import day_edits
from dashboard.state.visitor import Visitor
from dashboard.ui.session import bind, take_edits
from engine import InputError
from engine.reports import wording

_WHOLE = ("count", "max_stops")
_RANGE = re.compile(r"must be from (\S+) to ([\d.,e+]*\d)")


def attempt(visitor: Visitor, change: Callable[[], None]) -> None:
    """For a button: make the change, or say why it cannot be made."""
    take_edits(visitor)  # those that came with the click, while their rows still stand
    try:
        change()
    except InputError as error:
        visitor.edit_error = str(error)
    else:
        visitor.redraw_widgets()


def in_shown_units(error: InputError, label: str, entered: float, scale: float) -> InputError:
    """The engine states a range in seconds or shares, where the planner typed hours or percent."""
    found = _RANGE.search(str(error))
    if found is None or scale == 1:
        return error
    low, high = (float(bound.replace(",", "")) / scale for bound in found.groups())
    return InputError(
        f"“{label}” must be from {low:,.4g} to {high:,.4g}, not {entered:,.10g}.", field=error.field
    )


@dataclass(frozen=True)
class Form:
    """Widgets for the fields of one part of the day, or of one `row` of a part that is a tuple."""

    visitor: Visitor
    part: str
    row: int | None = None

    @property
    def record(self) -> Any:
        whole = getattr(self.visitor.day, self.part)
        return whole if self.row is None else whole[self.row]

    def store(self, record: Any) -> None:
        """Put this in the record's place. None removes a row."""
        if self.row is not None:
            rows = getattr(self.visitor.day, self.part)
            record = (*rows[: self.row], *([] if record is None else [record]), *rows[self.row + 1 :])
        self.visitor.edit(**{self.part: record})

    def widget(
        self, field: str, shown: Any, convert: Callable[[Any], Any] = lambda value: value
    ) -> dict[str, Any]:
        """The arguments that tie a widget showing `shown` to the field."""
        return self.bound(
            field, shown, lambda value: self.store(replace(self.record, **{field: convert(value)}))
        )

    def bound(self, name: str, shown: Any, apply: Callable[[Any], None]) -> dict[str, Any]:
        key = bind(self.visitor, f"{self.part}-{self.row}-{name}", shown, apply)
        return {"key": key, "label_visibility": "collapsed" if self.row else "visible"}

    def number(
        self, label: str, field: str, step: float, *, scale: float = 1, blank: str | None = None
    ) -> None:
        """A number shown in units of `scale`. With `blank`, the field may be left empty, which means that."""
        value = getattr(self.record, field)
        shown = None if value is None else round(value / scale, 6)

        def apply(entered: float | None) -> None:
            new = None if entered is None else entered * scale
            if new is not None and field in _WHOLE and float(new).is_integer():
                new = int(new)
            try:
                self.store(replace(self.record, **{field: new}))
            except InputError as error:
                raise in_shown_units(error, label, entered or 0, scale) from None

        arguments = self.bound(field, shown, apply)
        if blank:  # only a field that starts as None can be cleared, so its value goes in through the session
            st.session_state.setdefault(arguments["key"], shown)
        start = None if blank else shown
        st.number_input(label, value=start, step=step, format="%.10g", placeholder=blank, **arguments)

    def text(self, label: str, field: str, shown: str, limit: int) -> None:
        st.text_input(label, shown, limit, **self.widget(field, shown, str.strip))

    def hours(self, label: str, start: str, end: str) -> None:
        """Two times in one field, written as in the tables."""
        bounds = getattr(self.record, start), getattr(self.record, end)
        shown = "" if bounds == (None, None) else wording.hours(*bounds)

        def apply(text: str) -> None:
            start_s, end_s = day_edits.hours(text)
            self.store(replace(self.record, **{start: start_s, end: end_s}))
            if (start_s, end_s) != bounds:  # this field goes, and may come back at its old hours
                self.visitor.bindings.pop(arguments["key"])

        # With the hours in its key, the field is drawn afresh after an edit, and so shows how it was read.
        arguments = self.bound(f"{start}-{shown}", shown, apply)
        st.text_input(label, shown, placeholder="any time", **arguments)

    def toggle(self, label: str, field: str) -> None:
        st.toggle(label, getattr(self.record, field), **self.widget(field, getattr(self.record, field)))

    def time(self, label: str, field: str) -> None:
        shown = datetime.time(*divmod(round(getattr(self.record, field) / 60) % 1_440, 60))
        st.time_input(label, shown, **self.widget(field, shown, lambda at: at.hour * 3_600 + at.minute * 60))

    def remove_button(self, *, disabled: bool = False, remove: Callable[[], None] | None = None) -> None:
        """`remove` is for a row that takes other parts of the day with it."""
        arguments = self.visitor, remove or (lambda: self.store(None))
        key = f"remove-{self.part}-{self.row}-{self.visitor.edition}"
        st.button("Remove", key, on_click=attempt, args=arguments, type="tertiary", disabled=disabled)
