"""The stops of a file under review on a map, and the ways to say where its depots are."""

from collections.abc import Sequence
from functools import partial

import streamlit as st
from streamlit_folium import st_folium

from dashboard.state import uploading
from dashboard.state.day_edits import position
from dashboard.state.visitor import Visitor
from dashboard.ui.session import bind
from dashboard.ui.widgets import caption
from engine import Stop
from engine.files.common.coordinates import Position
from engine.files.day_review import Review
from engine.problem.units import PLANNERS_UNITS
from engine.reports import colours, route_map
from engine.reports.markup import swatch, table, tag

_KEY = "review-map-frame"
_EXAMPLE = ["name", "lat", "lon"], [["York", "53.9576", "-1.0827"], ["Harrogate", "53.9908", "-1.5373"]]


def show(visitor: Visitor, found: Review) -> None:
    """Draw the map, or say why there is none."""
    stops = {row: stop for row, stop in visitor.intake.mapped.items() if stop.lat is not None}
    placing = found.depot is None or visitor.intake.choices["stops"].depot is not None
    hint = f"Click to {'move' if found.depot else 'place'} the depot" if stops and placing else ""
    st.html(tag("h3", "Stops", tag("span", hint, css="gh-caption")))
    if not stops:
        caption("The map appears once each order has a latitude and a longitude in degrees, like these:")
        st.html(table(*_EXAMPLE))
        return

    def clicked() -> None:
        if placing and (point := st.session_state[_KEY].get("last_clicked")):
            _set_depot(visitor, (round(point["lat"], 5), round(point["lng"], 5)))

    problems = found.tables["stops"].problems if "stops" in found.tables else ()
    odd = {problem.row for problem in problems if problem.severity == "warning"}
    st_folium(
        route_map.base_map(),
        key=_KEY,
        feature_group_to_add=route_map.layer(drawing(stops, list(found.depots.values()), odd)),
        returned_objects=["last_clicked"],
        on_change=clicked,
        wrap_longitude=True,
        use_container_width=True,
        height=400,
        render=False,
    )
    key = [swatch(colours.BRAND, "Stop")]
    if odd & stops.keys():
        key.append(tag("span", tag("i", css="gh-mark gh-mark-late"), "Worth a look"))
    for depot in found.depots.values():
        name = f" ({depot.name})" if depot.name else ""
        text = f"Depot at {depot.lat:.7g}, {depot.lon:.7g}{name}"
        key.append(tag("span", tag("i", "D", css="gh-mark gh-mark-depot"), text))
    st.html(tag("div", *key, css="gh-key"))


def drawing(stops: dict[int, Stop], depots: Sequence[Stop], odd: set[int]) -> route_map.Shape:
    """The shapes for stops by row, which may have no depot yet. The `odd` rows get a ring."""
    marks = [
        route_map.stop_mark(stop, PLANNERS_UNITS, colours.BRAND, f"Row {row}")
        | {"ring": colours.ALERT if row in odd else None}
        for row, stop in stops.items()
    ]
    home = [route_map.depot_mark(depot, PLANNERS_UNITS, named=len(depots) > 1) for depot in depots]
    lats, lons = zip(*(mark["at"] for mark in (*marks, *home)), strict=True)
    return {
        "legs": [],
        "stops": marks,
        "depots": home,
        "wind": "",
        "bounds": [[min(lats), min(lons)], [max(lats), max(lons)]],
    }


def depot_fields(visitor: Visitor, found: Review) -> None:
    """Draw a picker of rows and a field for coordinates."""
    asked = found.question.options if found.question and found.question.topic == "depot" else ()
    names: dict[object, str] = {
        each: f"At {each[0]:.7g}, {each[1]:.7g}" if isinstance(each, tuple) else str(each) for each in asked
    }
    names |= {f"row {row}": f"Row {row}: {stop.name or stop.id}" for row, stop in found.stops.items()}
    given = visitor.intake.choices["stops"].depot
    now = found.depot.label if found.depot and not isinstance(given, tuple) else ""
    if now and isinstance(given, str) and given.startswith("row "):
        now = f"{given.capitalize()}: {now}"
    if len(found.depots) > 1:
        now = f"{len(found.depots)} depots. Use just one…"
    st.selectbox(
        "Depot",
        list(names),
        None,
        names.__getitem__,
        bind(visitor, "review-depot-row", None, partial(_use_only, visitor)),
        placeholder=now or ("Pick one" if asked else "Pick its row"),
        width=220,
    )
    typed = f"{given[0]:.10g}, {given[1]:.10g}" if isinstance(given, tuple) else ""
    st.text_input(
        "or its latitude, longitude",
        typed,
        key=bind(visitor, "review-depot-position", typed, lambda text: _set_depot(visitor, position(text))),
        placeholder="such as 50.85, 4.35",
        width=190,
    )
    if found.depots and "stops" in found.tables:
        st.selectbox(
            "Another depot",
            list(names),
            None,
            names.__getitem__,
            bind(visitor, "review-depot-more", None, partial(_add_depot, visitor, found)),
            placeholder="Pick its row",
            width=170,
        )


def _use_only(visitor: Visitor, depot: Position | str | None) -> None:
    uploading.revise(
        visitor, lambda: visitor.intake.change("stops", depot=depot, more_depots=()), redraw=True
    )


def _add_depot(visitor: Visitor, found: Review, depot: Position | str | None) -> None:
    first, *more = (f"row {row}" if row > 0 else (at.lat, at.lon) for row, at in found.depots.items())
    others = (*more, depot) if depot else tuple(more)
    uploading.revise(
        visitor, lambda: visitor.intake.change("stops", depot=first, more_depots=others), redraw=True
    )


def _set_depot(visitor: Visitor, depot: Position | str | None) -> None:
    uploading.revise(visitor, lambda: visitor.intake.change("stops", depot=depot), redraw=True)
