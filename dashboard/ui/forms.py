"""Widgets that are tied to the fields of a day's settings."""

import datetime
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

import streamlit as st

from dashboard.state import day_edits
from dashboard.state.visitor import Visitor
from dashboard.ui.session import bind, take_edits
from engine import InputError
from engine.problem.checks import RangeError
from engine.problem.declarations import (
    Among,
    Choice,
    Flag,
    Number,
    SettingField,
    Text,
    settings_beyond,
    settings_of,
)
from engine.problem.setting_units import TIME_OF_DAY
from engine.reports import wording

_SHOWN_DECIMALS = 6
_MINUTES_A_DAY = 1_440


def attempt(visitor: Visitor, change: Callable[[], None]) -> None:
    """For a button: make the change, or say why it cannot be made."""
    take_edits(visitor)  # those that came with the click, while their rows still stand
    try:
        change()
    except InputError as error:
        visitor.edit_error = str(error)
    else:
        visitor.redraw_widgets()


def in_typed_unit(error: RangeError, field: SettingField) -> InputError:
    """The engine states a range in seconds or shares, where the planner typed hours or percent."""
    size = field.unit.size
    if size == 1 or error.field != field.name:
        return error
    span = f"from {error.low / size:,.4g} to {error.high / size:,.4g}"
    return InputError(f"“{field.caption}” must be {span}, not {error.value / size:,.10g}.", field=field.name)


def unplaced(holder: type, placed: Collection[str]) -> list[str]:
    """The settings that need a widget and that a panel's layout does not name. They follow the others."""
    return [field.name for field in settings_beyond(holder, placed) if field.setting.has_widget]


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

    def setting(self, name: str, *, may_be_cleared: bool = True) -> None:
        """The widget that a setting's declaration calls for."""
        field = self._declared(name)
        value = getattr(self.record, name)
        tooltip = field.setting.tooltip
        match field.kind:
            case Number(unit=unit) if unit is TIME_OF_DAY:
                self._time(field)
            case Number():
                self._number(field, may_be_cleared=may_be_cleared and field.is_optional)
            case Flag():
                st.toggle(field.caption, value, help=tooltip, **self.widget(name, value))
            case Text(longest=longest):
                self.text(field.caption, name, value, longest)
            case Choice() as choice:
                self.choice(name, choice.labels)
            case Among(numbers=numbers):
                self.choice(name, {number: str(number) for number in numbers})

    def settings_in_columns(
        self, names: list[str], columns: int, gap: Literal["small", "medium"] = "small"
    ) -> None:
        """Row by row, so many to a row."""
        for first in range(0, len(names), columns):
            cells = st.columns(columns, gap=gap, vertical_alignment="bottom")
            for cell, name in zip(cells, names[first : first + columns], strict=False):
                with cell:
                    self.setting(name)

    def choice(self, name: str, labels: Mapping[Any, str]) -> None:
        """A list to pick a setting's value from, with the label of each value."""
        field = self._declared(name)
        if field.is_optional:
            labels = {None: wording.sentence(field.setting.blank), **labels}
        by_label = {label: value for value, label in labels.items()}
        shown = labels[getattr(self.record, name)]
        arguments = self.widget(name, shown, by_label.get)
        st.selectbox(
            field.caption,
            list(by_label),
            list(by_label).index(shown),
            help=field.setting.tooltip,
            **arguments,
        )

    def _declared(self, name: str) -> SettingField:
        holder: type = type(self.record)
        return settings_of(holder)[name]

    def _number(self, field: SettingField, *, may_be_cleared: bool) -> None:
        value = getattr(self.record, field.name)
        shown = None if value is None else round(value / field.unit.size, _SHOWN_DECIMALS)

        def apply(entered: float | None) -> None:
            new = None if entered is None else entered * field.unit.size
            if new is not None and field.is_whole and float(new).is_integer():
                new = int(new)
            try:
                self.store(replace(self.record, **{field.name: new}))
            except RangeError as error:
                raise in_typed_unit(error, field) from None

        arguments = self.bound(field.name, shown, apply)
        if may_be_cleared:
            # Only a widget that starts as None can be cleared, so its value goes in through the session.
            st.session_state.setdefault(arguments["key"], shown)
            arguments |= {"value": None, "placeholder": field.setting.blank}
        else:
            arguments |= {"value": shown}
        st.number_input(
            field.caption,
            step=float(field.setting.step),
            format="%.10g",
            help=field.setting.tooltip,
            **arguments,
        )

    def _time(self, field: SettingField) -> None:
        minutes = round(getattr(self.record, field.name) / 60) % _MINUTES_A_DAY
        shown = datetime.time(*divmod(minutes, 60))
        arguments = self.widget(field.name, shown, lambda at: at.hour * 3_600 + at.minute * 60)
        st.time_input(field.caption, shown, help=field.setting.tooltip, **arguments)

    def text(self, label: str, field: str, shown: str, limit: int | None) -> None:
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

    def remove_button(self, *, disabled: bool = False, remove: Callable[[], None] | None = None) -> None:
        """`remove` is for a row that takes other parts of the day with it."""
        arguments = self.visitor, remove or (lambda: self.store(None))
        key = f"remove-{self.part}-{self.row}-{self.visitor.edition}"
        st.button("Remove", key, on_click=attempt, args=arguments, type="tertiary", disabled=disabled)
