"""The map of a day and its plan, built with Folium and free of Streamlit."""

import json
import os
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple
from urllib.parse import quote

import folium
from branca.element import MacroElement
from folium.template import Template

from engine import SURFACES, Day, Leg, Plan, Route, Stop
from engine.pricing.tracing import Trace, trace
from engine.problem.plan import legs_to_stops
from engine.problem.units import PLANNERS_UNITS, Units, in_file_units, plain
from engine.reports import break_marks, colours, map_script, street_lines, wording, working_day
from engine.reports.markup import Html, escape, lines, tag

_OPENSTREETMAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
_MANY_ROUTES = 25
ROUTES_IN_KEY = 16

Shape = dict[str, Any]


class Stress(NamedTuple):
    """What alone is drawn in colour: these legs, by their ends, and the `moved` stops, each with a remark."""

    palette: Mapping[str, str]
    legs: Collection[tuple[str, str]]
    moved: Mapping[str, str]


def is_on_plane(day: Day) -> bool:
    """Whether the day's places have an x and a y in place of map coordinates."""
    return not day.has_coordinates and all(place.plane_xy for place in day.places)


def base_map(*, plane: bool = False) -> folium.Map:
    """The background, which is the same for every day so that the page never has to reload it.

    GREENHAUL_TILES gives another tile address, or, when empty, no tiles. With `plane` it is blank and flat,
    for a day that `is_on_plane`.
    """
    crs = "Simple" if plane else "EPSG3857"
    base = folium.Map(tiles=None, crs=crs, prefer_canvas=True, zoom_snap=0.1, scroll_wheel_zoom=False)
    base.default_js = list(map_script.scripts())
    base.default_css = list(map_script.styles())
    hidden = ".gh-panel:empty" + (", .leaflet-control-scale" if plane else "")
    base.default_css.append(("hidden_css", f"data:text/css,{quote(hidden + '{display:none}')}"))
    if not plane and (tiles := os.environ.get("GREENHAUL_TILES", _OPENSTREETMAP)):
        folium.TileLayer(tiles, attr=map_script.CREDIT, referrer_policy="origin").add_to(base)
    return base


def layer(shapes: Shape) -> folium.FeatureGroup:
    """A `drawing`, to add to `base_map`."""
    group = folium.FeatureGroup()
    _Drawing(shapes).add_to(group)
    return group


def drawing(
    day: Day,
    plan: Plan | None,
    *,
    focus: str | None = None,
    colour_by: str = "route",
    stress: Stress | None = None,
    palette: Mapping[str, str] | None = None,
) -> Shape:
    """The shapes for a day on a map or a plane: its plan's routes, or with no plan its stops alone.

    `focus` is a vehicle whose route stands out. `colour_by` is `route` or `wind`, or on a street map also
    `slope`, `surface` or `fuel`. `palette` replaces the vehicles' usual colours.
    """
    plane = is_on_plane(day)
    units = Units.of(day)
    day = _laid_flat(day) if plane else day
    places = {place.id: place for place in day.places}
    legs: list[Shape] = []
    stops: list[Shape] = []
    breaks: list[Shape] = []
    framed = day.places
    if plan is None:
        stops = [_mark(day, stop, colours.BRAND) for stop in day.stops]
    else:
        palette = palette or colours.route_colours(day, plan)
        traces = traces_of(day, plan.routes)
        bands: list[Trace] = []
        few = len(plan.routes) <= _MANY_ROUTES
        for route in sorted(plan.routes, key=lambda route: route.vehicle == focus):
            first = len(legs)
            if stress is not None:
                _add_stressed(day, route, places, stress, legs, stops)
            elif focus not in (None, route.vehicle):
                legs += [_faded(leg, places) for leg in route.legs]
                stops += [
                    _mark(day, places[stop], colours.FAINT, route.vehicle) | {"faded": True}
                    for stop in route.stop_ids
                ]
            else:
                colour = palette[route.vehicle] if colour_by == "route" else None
                thin = focus is None and not few
                legs += _legs(route, places, units, colour, thin=thin)
                stops += _served(day, route, places, colour or colours.MUTED, always=focus is not None)
                bands += traces.get(route, ()) if colour_by not in ("route", "wind") else ()
                if focus is not None:
                    framed = tuple(places[leg.to_id] for leg in route.legs)
            for shape, leg in zip(legs[first:], traces.get(route, ()), strict=False):
                _onto_streets(shape, leg, under_bands=colour_by not in ("route", "wind"))
            if route.breaks and stress is None and (route.vehicle == focus or (focus is None and few)):
                breaks += break_marks.roadside(route, [shape["path"] for shape in legs[first:]], places)
        legs.sort(key=lambda leg: "html" in leg)  # faded legs underneath
        legs += street_lines.banded(plan, bands, colour_by) if bands else ()
        stops.sort(key=lambda stop: bool(stop.get("ring")))  # late stops on top
        for left in (left for left in plan.unassigned if left.id in places):
            mark = {"text": "×", "ink": "#FFFFFF", "always": True}
            stops.append(_mark(day, places[left.id], colours.ALERT, f"Not served. {left.reason}") | mark)
    # Streets can lead far round the stops, and a stop that is off the map would shrink the rest to a dot.
    driven = [
        point
        for leg in legs
        if "walk" in leg and (focus is None or "html" in leg)
        for point in (*leg["path"], *leg["walk"])
    ]
    lats, lons = zip(*(driven or map(_at, framed)), strict=True)
    return {
        "legs": legs,
        "stops": stops,
        "breaks": breaks,
        "depots": [depot_mark(depot, units, named=len(day.depots) > 1) for depot in day.depots],
        "wind": "" if in_file_units(day) else _wind_panel(day),
        "plane": plane,
        "streets": street_lines.background(day),
        "bounds": [[min(lats), min(lons)], [max(lats), max(lons)]],
    }


def traces_of(day: Day, routes: tuple[Route, ...]) -> dict[Route, list[Trace]]:
    """Each route's legs along the streets, or nothing on a day without a street map."""
    return dict(zip(routes, trace(day, routes), strict=True)) if day.roads else {}


def _onto_streets(shape: Shape, leg: Trace, *, under_bands: bool) -> None:
    """`walk` joins the leg's end to its stop."""
    path = street_lines.line(leg)
    shape |= {"path": path, "walk": [path[-1], shape["path"][-1]]}
    if under_bands and "html" in shape:
        shape |= {"color": colours.INK, "weight": 5.5, "opacity": 0.5, "dashArray": None}


class _Drawing(MacroElement):
    _template = Template(
        "{% macro script(this, kwargs) %}"
        "drawDay({{ this._parent.get_name() }}, {{ this.data }});"
        "{% endmacro %}"
    )

    def __init__(self, shapes: Shape) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self.data = json.dumps(shapes, separators=(",", ":"))


def _laid_flat(day: Day) -> Day:
    """The day with its y and x as coordinates, both scaled alike to within 0 to 1, where the zooms suit."""
    xs, ys = zip(*(place.plane_xy or (0.0, 0.0) for place in day.places), strict=True)
    left = min(xs)
    bottom = min(ys)
    span = max(max(xs) - left, max(ys) - bottom) or 1.0
    flat = tuple(
        replace(place, lat=(y - bottom) / span, lon=(x - left) / span)
        for place, x, y in zip(day.places, xs, ys, strict=True)
    )
    return replace(day, depots=flat[: len(day.depots)], stops=flat[len(day.depots) :])


def _at(place: Stop) -> list[float]:
    return [round(place.lat or 0.0, 6), round(place.lon or 0.0, 6)]


def depot_mark(depot: Stop, units: Units, *, named: bool) -> Shape:
    """A depot's square, and if `named` its name beside it."""
    return {
        "at": _at(depot),
        "name": escape(depot.label) if named else "",
        "html": lines(depot.label, f"Depot, open {wording.window(depot, units)}"),
    }


def stop_mark(stop: Stop, units: Units, fill: str, *remarks: str, volume_unit: str = "") -> Shape:
    """A stop's dot, with these remarks in its tooltip."""
    about = (
        f"Window: {wording.window(stop, units)}",
        wording.sentence(wording.order(stop, units, volume_unit)),
        wording.sentence(working_day.needs(stop)),
    )
    return {
        "at": _at(stop),
        "fill": fill,
        "name": escape(stop.label),
        "html": lines(stop.label, *remarks, *about),
    }


def _mark(day: Day, stop: Stop, fill: str, *remarks: str) -> Shape:
    return stop_mark(stop, Units.of(day), fill, *remarks, volume_unit=day.volume_unit)


def _served(
    day: Day, route: Route, places: Mapping[str, Stop], colour: str, *, always: bool
) -> Iterator[Shape]:
    units = Units.of(day)
    pinned = {stop for lock in day.locks if lock.vehicle == route.vehicle for stop in lock.stop_ids}
    held = " (route locked)" if working_day.lock(day, route) == "locked" else " (pinned)"
    for number, leg in enumerate(legs_to_stops(route), 1):
        late = f", {units.duration(leg.late_s)} late" if leg.late_s else ""
        timing = f"Served at {units.clock(leg.start_s)}{late}"
        whose = f"{route.vehicle}, stop {number}{held * (leg.to_id in pinned)}"
        rests = working_day.breaks_at_stop(route, number - 1)
        resting = [f"Break {working_day.break_times(rest)}" for rest in (*rests.before, *rests.after)]
        yield _mark(day, places[leg.to_id], colour, whose, timing, *resting) | {
            "text": str(number),
            "ink": colours.text_on(colour),
            "ring": colours.ALERT if leg.late_s else None,
            "always": always,
        }


def _legs(
    route: Route, places: Mapping[str, Stop], units: Units, colour: str | None, *, thin: bool
) -> Iterator[Shape]:
    """Legs to and from the depot are lighter, since they all overlap there."""
    for leg in route.legs:
        home = leg is route.legs[-1]
        trunk = (home or leg is route.legs[0]) and (thin or colour is not None)
        origin = places[leg.from_id]
        destination = places[leg.to_id]
        yield {
            "path": [_at(origin), _at(destination)],
            "color": colour or colours.wind_colour(leg.headwind_ms),
            "weight": (2 if trunk else 3) / (2 if thin else 1),
            "opacity": (0.25 if thin else 0.7) if trunk else 1,
            "dashArray": "5 6" if home and not thin else None,
            "arrow": not (thin and trunk),
            "html": lines(route.vehicle, f"{origin.label} → {destination.label}", *_about_leg(leg, units)),
        }


def _about_leg(leg: Leg, units: Units) -> list[str]:
    if units is not PLANNERS_UNITS:
        return [f"Distance {plain(1_000 * leg.distance_km)}"]
    return [
        f"{leg.distance_km:,.1f} km at up to {leg.cruise_kmh:.0f} km/h, {leg.fuel_l:,.1f} L",
        ", ".join(filter(None, [SURFACES.get(leg.surface), wording.headwind(leg.headwind_ms)])),
    ]


def _add_stressed(
    day: Day,
    route: Route,
    places: Mapping[str, Stop],
    stress: Stress,
    legs: list[Shape],
    stops: list[Shape],
) -> None:
    colour = stress.palette[route.vehicle]
    units = Units.of(day)
    touched = {end for ends in stress.legs for end in ends}
    for leg, shape in zip(route.legs, _legs(route, places, units, colour, thin=False), strict=True):
        stressed = (leg.from_id, leg.to_id) in stress.legs
        legs.append(
            shape | {"weight": 3.5, "opacity": 1} if stressed else _faded(leg, places) | {"opacity": 0.9}
        )
    for stop, shape in zip(route.stop_ids, _served(day, route, places, colour, always=False), strict=True):
        if stop in stress.moved:
            remark = f"{shape['html']}<br>{tag('b', stress.moved[stop])}"
            shape |= {"ring": shape["ring"] or colours.INK, "html": remark}
        elif stop not in touched:
            shape |= {"fill": colours.FAINT, "text": None, "faded": True}
        stops.append(shape)


def _faded(leg: Leg, places: Mapping[str, Stop]) -> Shape:
    path = [_at(places[leg.from_id]), _at(places[leg.to_id])]
    return {"path": path, "color": colours.FAINT, "weight": 1, "opacity": 0.45}


def _wind_panel(day: Day) -> Html:
    now = day.conditions
    arrow = [tag("div", css="gh-arrow", style=f"rotate:{now.wind_from_deg:g}deg")] if now.wind_ms else []
    return tag("div", *arrow, tag("div", lines("Wind", wording.wind(now))), css="gh-wind")
