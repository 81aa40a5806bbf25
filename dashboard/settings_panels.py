"""The panels one level down: fleet, prices, traffic, rules and the search's own settings."""

import datetime
import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

import streamlit as st

from dashboard.session import bind, take_edits
from dashboard.state import Visitor
from dashboard.widgets import caption
from engine import PRESETS, SURFACES, TrafficPeriod, VehicleType
from engine.problem.units import in_file_units
from engine.reports import wording
from engine.reports.markup import notice, tag

_METHODS = {"gwo-mlp": "Grey wolf search, guided by a neural network", "gwo": "Grey wolf search alone"}


@dataclass(frozen=True)
class _Form:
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

        def convert(entered: float | None) -> float | None:
            if entered is not None and field == "count" and entered.is_integer():
                return int(entered)
            return None if entered is None else entered * scale

        arguments = self.widget(field, shown, convert)
        if blank:  # only a field that starts as None can be cleared, so its value goes in through the session
            st.session_state.setdefault(arguments["key"], shown)
        start = None if blank else shown
        st.number_input(label, value=start, step=step, format="%.10g", placeholder=blank, **arguments)

    def text(self, label: str, field: str, shown: str, limit: int) -> None:
        st.text_input(label, shown, limit, **self.widget(field, shown, str.strip))

    def toggle(self, label: str, field: str) -> None:
        st.toggle(label, getattr(self.record, field), **self.widget(field, getattr(self.record, field)))

    def time(self, label: str, field: str) -> None:
        shown = datetime.time(*divmod(round(getattr(self.record, field) / 60) % 1_440, 60))
        st.time_input(label, shown, **self.widget(field, shown, lambda at: at.hour * 3_600 + at.minute * 60))

    def remove_button(self, *, disabled: bool = False) -> None:
        def remove() -> None:
            take_edits(self.visitor)  # those that came with the click, while their rows still stand
            self.store(None)
            self.visitor.redraw_widgets()

        key = f"remove-{self.part}-{self.row}-{self.visitor.edition}"
        st.button("Remove", key, on_click=remove, type="tertiary", disabled=disabled)


def show(visitor: Visitor) -> None:
    """Draw a button for each panel, and the panel that is open."""
    panels = (
        ("Fleet", _fleet, 820, ("fleet",)),
        ("Prices", _prices, 420, ("prices",)),
        ("Traffic", _traffic, 700, ("traffic",)),
        ("Rules", _rules, 480, ("rules", "surface_factors")),
    )
    fixed = in_file_units(visitor.day)  # a benchmark's rules are its file's
    cells = [*st.columns(2, gap="xsmall"), *st.columns(2, gap="xsmall")]
    for cell, (title, draw, width, parts) in zip(cells, panels, strict=True):
        panel = cell.popover(
            title,
            key=f"panel-{parts[0]}",
            on_change=_forget,
            args=(visitor,),
            width="stretch",
            disabled=fixed,
        )
        if panel.open and not fixed:
            with panel, st.container(width=width):
                st.html(tag("h3", title))
                draw(visitor)
                if visitor.edit_error:
                    st.html(notice("error", "Not changed.", visitor.edit_error))
                if set(parts) & set(visitor.workspace.edited):
                    st.button("Undo my changes", f"reset-{title}", on_click=visitor.reset, args=parts)
    with st.container(horizontal=True, horizontal_alignment="distribute", key="small-print"):
        panel = st.popover("Search settings", key="panel-search", on_change="rerun", type="tertiary")
        if panel.open:
            with panel, st.container(width=380):
                st.html(tag("h3", "Search settings"))
                _search(visitor)
        if visitor.day.conditions != visitor.workspace.loaded.conditions:
            st.button("Reset conditions", on_click=visitor.reset, args=("conditions",), type="tertiary")


def _forget(visitor: Visitor) -> None:
    visitor.edit_error = None


def _fleet(visitor: Visitor) -> None:
    fleet = visitor.day.fleet
    for row, kind in enumerate(fleet):
        form = _Form(visitor, "fleet", row)
        heights = [1.2] if visitor.day.roads else []  # only a street map has low bridges
        widths = [2.2, 2.8, 1.35, 1.35, 1.35, 1.35, *heights, 0.9]
        cells = st.columns(widths, gap="xsmall", vertical_alignment="bottom")
        with cells[0]:
            form.text("Name", "name", kind.label, max(60, len(kind.label)))
        with cells[1]:
            _preset_picker(form, kind)
        with cells[2]:
            form.number("Available", "count", 1.0, blank="no limit")
        with cells[3]:
            form.number("Payload, kg", "payload_kg", 100.0)
        with cells[4]:
            form.number("Top km/h", "top_kmh", 5.0)
        with cells[5]:
            form.number("Cost a day", "fixed_cost", 5.0)
        if heights:
            with cells[6]:
                form.number("Height, m", "height_m", 0.1)
        with cells[-1]:
            form.remove_button(disabled=len(fleet) == 1)

    def add() -> None:
        taken = {kind.label for kind in visitor.day.fleet}
        name = next(name for number in count(1) if (name := f"New type {number}") not in taken)
        visitor.edit(fleet=(*visitor.day.fleet, VehicleType.from_preset("truck_7.5t", name=name)))

    st.button("Add a vehicle type", on_click=add, icon=":material/add:")
    caption("The model sets weight, drag and engine. “Cost a day” is paid for each vehicle used.")


def _preset_picker(form: _Form, kind: VehicleType) -> None:
    def change(preset: str) -> None:
        old = form.record
        name = preset if old.name in PRESETS else old.name
        new = VehicleType.from_preset(preset, name=name, count=old.count)
        own_height = old.preset in PRESETS and old.height_m != PRESETS[old.preset].height_m
        form.store(replace(new, height_m=old.height_m) if own_height else new)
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


def _prices(visitor: Visitor) -> None:
    form = _Form(visitor, "prices")
    left, right = st.columns(2)
    with left:
        form.number("Fuel, a litre", "fuel_per_l", 0.05)
        form.number("Late, a minute", "late_per_min", 0.5)
        form.number("Carbon, a tonne of CO₂e", "carbon_per_tonne", 10.0)
    with right:
        form.number("Wage, an hour", "wage_per_h", 1.0)
        form.number("Early, a minute", "early_per_min", 0.5, blank="always waits")
        form.number("Tyres and upkeep, a km", "per_km", 0.05)
    with left:
        form.text("Currency", "currency", visitor.day.prices.currency, 8)
    caption(f"Prices are in {visitor.day.prices.currency or 'one currency'}. Renaming it converts nothing.")


def _traffic(visitor: Visitor) -> None:
    classes = list(wording.ROAD_CLASSES.values())
    by_name = {name: road_class for road_class, name in wording.ROAD_CLASSES.items()}
    for row, period in enumerate(visitor.day.traffic):
        form = _Form(visitor, "traffic", row)
        cells = st.columns([1.3, 1.3, 2, 1.8, 1.8, 1], gap="xsmall", vertical_alignment="bottom")
        with cells[0]:
            form.time("From", "from_s")
        with cells[1]:
            form.time("Until", "to_s")
        with cells[2]:
            shown = wording.ROAD_CLASSES[period.road_class]
            st.selectbox("On", classes, classes.index(shown), **form.widget("road_class", shown, by_name.get))
        with cells[3]:
            form.number("Speed, % of limit", "factor", 5.0, scale=0.01)
        with cells[4]:
            form.number("At most, km/h", "cap_kmh", 5.0, blank="no cap")
        with cells[5]:
            form.remove_button()

    def add() -> None:
        visitor.edit(
            traffic=(*visitor.day.traffic, TrafficPeriod(from_s=7 * 3_600, to_s=9 * 3_600, factor=0.7))
        )

    st.button("Add a slow period", on_click=add, icon=":material/add:")
    caption("Outside slow periods, traffic flows at the speed limit. Where two overlap, the slower holds.")


def _rules(visitor: Visitor) -> None:
    form = _Form(visitor, "rules")
    left, right = st.columns(2)
    with left:
        form.number("Most lateness allowed, minutes", "max_late_s", 5.0, scale=60)
        form.number("Service at a stop, minutes", "service_s", 1.0, scale=60)
    with right:
        form.number("Longest shift, hours", "max_shift_s", 0.5, scale=3_600, blank="no limit")
        form.number("Extra service, minutes a tonne", "service_s_per_tonne", 1.0, scale=60)
    form.toggle("Finish deliveries before pickups", "deliveries_first")
    caption("0 minutes of lateness makes windows strict. A stop’s own service time wins.")
    with st.expander("Rolling resistance of each surface, as a factor"):
        cells = st.columns(3)
        for at, (surface, name) in enumerate(SURFACES.items()):
            with cells[at % 3]:
                _Form(visitor, "surface_factors").number(name, surface, 0.05)


def _search(visitor: Visitor) -> None:
    options = visitor.options

    def key(field: str, shown: Any, convert: Callable[[Any], Any] = lambda value: value) -> str:
        def apply(value: Any) -> None:
            visitor.options = replace(visitor.options, **{field: convert(value)})

        return bind(visitor, field, shown, apply)

    methods, cores = list(_METHODS), os.cpu_count() or 1
    st.radio(
        "Method", methods, methods.index(options.method), _METHODS.__getitem__, key("method", options.method)
    )
    left, right = st.columns(2)
    left.number_input("Random seed", 0, 1_000_000, options.seed, key=key("seed", options.seed))
    threads = options.threads or cores
    right.number_input("Processor cores", 1, cores, threads, key=key("threads", threads))
    early = options.convergence is not None
    convergence = key("convergence", early, lambda on: 1e-4 if on else None)
    st.toggle("Stop early once the cost has settled", early, key=convergence)
