"""The map with its controls and its key."""

import streamlit as st
from streamlit_folium import st_folium

from engine import Day, Plan
from engine.problem.units import in_file_units
from engine.reports import colours, route_map, street_lines, tables, wording
from engine.reports.markup import Html, swatch, tag

_COLOURINGS = {
    "route": "Colour by route",
    "wind": "Colour by headwind",
    "slope": "Colour by slope",
    "surface": "Colour by surface",
    "fuel": "Colour by fuel per km",
}


def show(day: Day, plan: Plan | None, key: str) -> str | None:
    """Draw the map of a day with coordinates or on a plane, and return the vehicle in focus, if any."""
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.html(tag("h3", "Routes" if plan else "Stops"))
        vehicles = [route.vehicle for route in plan.routes] if plan else []
        picked = st.selectbox(
            "Route in focus",
            ["", *vehicles],
            format_func=lambda vehicle: vehicle or "All routes",
            key=f"{key}-focus",
            label_visibility="collapsed",
            disabled=not vehicles,
            width=210,
        )
        colour_by = _colour_by(day, key, disabled=not vehicles)
    focus = picked if picked in vehicles else None
    drawing = route_map.drawing(day, plan, focus=focus, colour_by=colour_by)
    draw(drawing, key)
    st.html(key_of(day, plan, focus, colour_by, drawing))
    return focus


def _colour_by(day: Day, key: str, *, disabled: bool) -> str:
    if day.roads is not None:
        offered = [each for each in _COLOURINGS if each != "slope" or day.roads.has_heights]
        return st.selectbox(
            "Colour by",
            offered,
            format_func=_COLOURINGS.__getitem__,
            key=f"{key}-colour",
            label_visibility="collapsed",
            disabled=disabled,
            width=210,
        )
    has_wind = day.has_coordinates and not in_file_units(day)
    return (
        "wind"
        if has_wind and st.toggle("Head and tail wind", key=f"{key}-wind", disabled=disabled)
        else "route"
    )


def draw(drawing: route_map.Shape, key: str, height: int = 440) -> None:
    """Draw a map with no controls. A new drawing under the same key does not reload it."""
    st_folium(
        route_map.base_map(plane=drawing["plane"]),
        key=f"{key}-plane" if drawing["plane"] else key,
        feature_group_to_add=route_map.layer(drawing),
        returned_objects=[],
        use_container_width=True,
        height=height,
        render=False,
    )


def key_of(
    day: Day,
    plan: Plan | None,
    focus: str | None,
    colour_by: str,
    drawing: route_map.Shape,
) -> Html:
    """What the drawing's marks and colours mean."""
    items = [tag("span", tag("i", "D", css="gh-mark gh-mark-depot"), "Depot")]
    if plan is None:
        return tag("div", *items, swatch(colours.BRAND, "Stop"), css="gh-key")
    if plan.stops_on_time < plan.stops_served:
        items.append(tag("span", tag("i", css="gh-mark gh-mark-late"), "Late"))
    if plan.unassigned:
        items.append(tag("span", tag("i", "×", css="gh-mark gh-mark-left"), "Not served"))
    if drawing["breaks"]:
        items.append(tag("span", tag("i", "B", css="gh-mark gh-mark-break"), "Roadside break"))
    palette = colours.route_colours(day, plan)
    if colour_by == "wind":
        items += [swatch(colour, name) for _, name, colour in colours.WIND_BANDS]
    elif colour_by != "route":
        bands = {leg.get("band") for leg in drawing["legs"]}
        named = street_lines.key(plan, colour_by)
        items += [swatch(colour, name) for name, colour in named if name in bands or colour_by != "surface"]
    elif focus:
        items.append(swatch(palette[focus], focus))
        items += [swatch(colours.FAINT, "Other routes")] if plan.routes[1:] else []
    elif len(palette) <= route_map.ROUTES_IN_KEY:
        items += [tables.vehicle_name(day, route, palette[route.vehicle]) for route in plan.routes]
    else:
        items.append(tag("span", f"{len(palette)} routes share the colours: pick one, or zoom in."))
    if colour_by in ("slope", "fuel"):
        items.append(tag("span", "Where a road is driven both ways, the higher shows."))
    elif day.roads and plan.routes:
        items.append(tag("span", wording.tagged(plan)))
    return tag("div", *items, css="gh-key")
