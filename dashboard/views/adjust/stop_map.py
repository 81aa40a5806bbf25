"""The Adjust page's map, on which a click picks a stop."""

import streamlit as st
from streamlit_folium import st_folium

from dashboard.state.selection import NEW_ORDER, ORDERS, ROUTE, STOP, Picked
from dashboard.state.workspace import Workspace
from dashboard.ui import map_card
from dashboard.ui.widgets import caption
from engine import Day, InputError, Plan, Stop
from engine.files.common.coordinates import pair
from engine.problem.units import PLANNERS_UNITS
from engine.reports import colours, route_map, tables
from engine.reports.markup import tag

_KEY = "adjust-map"


def show(workspace: Workspace, plan: Plan) -> None:
    """Draw the routes, with what is picked standing out."""
    day = workspace.day
    picked = workspace.picked
    if not day.has_coordinates:
        st.html(tag("h3", "Stops"))
        caption("This file gives no positions, so there is no map. Pick stops from the list.")
        st.html(tables.stop_list(day, plan))
        return
    placing = (picked.tool, picked.order_task) == (ORDERS, NEW_ORDER)
    aim = (
        "to place the new order"
        if placing
        else f"a stop to pick {'its route' if picked.tool == ROUTE else 'it'}"
    )
    st.html(tag("h3", "Routes", tag("span", f"Click {aim}", css="gh-caption")))

    def clicked() -> None:
        if point := st.session_state[_KEY].get("last_clicked"):
            picked.click(day, plan, point["lat"], point["lng"])

    shapes = drawing(day, plan, picked)
    st_folium(
        route_map.base_map(),
        key=_KEY,
        feature_group_to_add=route_map.layer(shapes),
        returned_objects=["last_clicked", "last_object_clicked_count"],  # the count tells of a second click
        on_change=clicked,
        wrap_longitude=True,
        use_container_width=True,
        height=400,
        render=False,
    )
    st.html(map_card.key_of(day, plan, _focus(plan, picked), "route", shapes))


def drawing(day: Day, plan: Plan, picked: Picked) -> route_map.Shape:
    """The view stays that of all the routes, so that picking never moves the map under the pointer."""
    shapes = route_map.drawing(day, plan)
    if focus := _focus(plan, picked):
        shapes = route_map.drawing(day, plan, focus=focus) | {"bounds": shapes["bounds"]}
    if stop := _marked(day, picked):
        own = route_map.stop_mark(stop, PLANNERS_UNITS, colours.BRAND)
        same = [mark for mark in shapes["stops"] if (mark["at"], mark["name"]) == (own["at"], own["name"])]
        mark = same[0] if same else own | {"text": "+", "ink": "#FFFFFF"}
        others = [each for each in shapes["stops"] if each is not mark]
        shapes["stops"] = [*others, mark | {"ring": colours.INK, "always": True}]
    return shapes


def _focus(plan: Plan, picked: Picked) -> str | None:
    has_route = any(route.vehicle == picked.vehicle for route in plan.routes)
    return picked.vehicle if picked.tool == ROUTE and has_route else None


def _marked(day: Day, picked: Picked) -> Stop | None:
    if picked.tool == STOP:
        return next((stop for stop in day.stops if stop.id == picked.stop_id), None)
    if (picked.tool, picked.order_task) != (ORDERS, NEW_ORDER):
        return None
    try:
        lat, lon = pair(picked.position)
        return Stop(id="New order", lat=lat, lon=lon)
    except InputError:  # nothing, or not yet a position
        return None
