"""The routes in detail. Only the open tab is drawn."""

import streamlit as st

from dashboard.ui.widgets import caption, chart
from dashboard.views.plan import height_profile, timeline
from engine import Day, Plan, Route
from engine.reports import colours, tables, working_day
from engine.reports.markup import Html, tag
from engine.reports.wording import Money

_ROUTES_A_PAGE = 20


def show(day: Day, plan: Plan, focus: str | None) -> None:
    """Draw the tabs for a plan with routes. `focus` is the vehicle to start with."""
    names = ["Figures by route", "Timeline", "Times and speeds"]
    if day.roads:
        names.append("Heights and speeds" if day.roads.has_heights else "Speeds along the way")
    figures, times, legs, *along = st.tabs(names, key="route-tabs", on_change="rerun")
    if figures.open:
        figures.html(tables.route_figures(day, plan, Money.of(day, plan)))
    elif times.open:
        with times:
            _timelines(day, plan, focus)
    elif legs.open:
        with legs:
            route = _pick(plan, focus)
            st.html(tables.route_legs(day, route))
            advice = "The advised speed holds wherever speed limits and traffic allow it."
            caption(advice, " ", working_day.reserve(route))
    elif along:
        with along[0]:
            route = _pick(plan, focus)
            colour = colours.route_colours(day, plan)[route.vehicle]
            chart(
                height_profile.route_profile(day, route, colour),
                "profile",
                "Height and speed along the route",
            )
            st.html(
                tag(
                    "div",
                    _stretch("Speed driven", colour, 2),
                    _stretch("Speed limit", colours.FAINT, 4),
                    css="gh-key",
                )
            )


def _pick(plan: Plan, focus: str | None) -> Route:
    routes = {route.vehicle: route for route in plan.routes}
    vehicle = st.selectbox(
        "Route",
        list(routes),
        list(routes).index(focus) if focus else 0,
        key=f"route-{focus}",
        label_visibility="collapsed",
        width=260,
        persist_state="session",
    )
    return routes.get(vehicle, plan.routes[0])


def _timelines(day: Day, plan: Plan, focus: str | None) -> None:
    palette = colours.route_colours(day, plan)
    left, right = st.columns(2, gap="medium")
    with (
        right,
        st.container(horizontal=True, vertical_alignment="center", wrap=False, height=40, border=False),
    ):
        st.html(tag("h3", "One route against its windows"))
        route = _pick(plan, focus)
    with (
        left,
        st.container(horizontal=True, vertical_alignment="center", wrap=False, height=40, border=False),
    ):
        st.html(tag("h3", "The whole fleet"))
        total = len(plan.routes)
        first = 0
        if total > _ROUTES_A_PAGE:
            first = st.selectbox(
                "Routes shown",
                range(0, total, _ROUTES_A_PAGE),
                format_func=lambda at: f"Routes {at + 1} to {min(total, at + _ROUTES_A_PAGE)} of {total}",
                label_visibility="collapsed",
                width=220,
            )
    with left:
        shown = plan.routes[first : first + _ROUTES_A_PAGE]
        chart(timeline.fleet_timeline(day, shown, palette), "fleet-timeline", "Each route’s day")
    with right:
        chart(timeline.route_timeline(day, route, palette), "route-timeline", "One route against its windows")
    key = [
        _stretch("Driving", palette[route.vehicle], 4),
        _stretch("Service", palette[route.vehicle], 14),
        _stretch("Waiting", timeline.WAITING, 9),
        *([_break_key()] if any(each.breaks for each in (*shown, route)) else []),
        _stretch("Time window", timeline.WINDOW, 16),
        tag("span", tag("i", css="gh-mark gh-mark-late"), "Late"),
    ]
    st.html(tag("div", *key, css="gh-key"))


def _break_key() -> Html:
    look = f"background:{timeline.BREAK};height:14px;border:1px solid {colours.INK}"
    return tag("span", tag("i", css="gh-stretch", style=look), "Break")


def _stretch(name: str, colour: str, height_px: int) -> Html:
    return tag("span", tag("i", css="gh-stretch", style=f"background:{colour};height:{height_px}px"), name)
