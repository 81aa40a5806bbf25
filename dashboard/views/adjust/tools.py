"""The Adjust page's tools for a stop, a route and the locks."""

from collections.abc import Mapping
from functools import partial
from typing import TypeVar

import streamlit as st

from dashboard.state import route_edits
from dashboard.state.visitor import Visitor
from dashboard.ui.widgets import caption
from dashboard.views.adjust import summaries
from dashboard.views.adjust.controls import button, overview, preview, reference, work_on
from engine import Day, Plan, Route, Stop
from engine.editing import locking
from engine.editing.moves import Idle, idle_types
from engine.problem.plan import legs_to_stops
from engine.problem.units import Units
from engine.problem.words import clock, counted, duration, kilograms
from engine.reports import adjustments, wording, working_day
from engine.reports.markup import tag

T = TypeVar("T")
_BEST = -1
_PIN = "Keeps the stop on this vehicle when you re-plan"
_TAKE_OFF = "The order stays in the day, unserved"
_STAYS = "It is here already. Pick another vehicle or position to see what a move would cost."


def stop(visitor: Visitor, plan: Plan) -> None:
    """Pick a stop, then move it, pin it, take it off its route or cancel it."""
    workspace = visitor.workspace
    day = visitor.day
    picked = visitor.workspace.picked
    picked.stop_id = _pick(
        visitor, "Stop", stop_names(day, plan), picked.stop_id, "Pick one, or type its name"
    )
    if picked.stop_id is None:
        caption(
            "Pick a stop here or on the map. You can then move it to another vehicle or position, "
            "and see what that would cost before you do."
        )
        fit_in_button(visitor, plan)
        overview(visitor, plan)
        return
    chosen = locking.stop_of(day, picked.stop_id)
    vehicle = route_edits.vehicle_of(plan, chosen.id)
    pinned_to = locking.pins(day).get(chosen.id)
    caption(_about_stop(day, plan, chosen, pinned_to))
    if vehicle and locking.is_locked(day, vehicle):
        st.html(
            tag("div", f"The route of {vehicle} is locked, so its stops stay as they are.", css="gh-preview")
        )
        button(visitor, "Unlock the route", partial(route_edits.unlock, workspace, vehicle))
        _visits(day, plan, chosen.id)
        return
    to, position = _destination(visitor, plan, chosen, vehicle)
    moved = None
    if to is not None:
        editor = partial(route_edits.move, workspace, chosen.id, to, position)
        moved = preview(visitor, plan, "move", (chosen.id, to, position), editor, _STAYS)
    with st.container(horizontal=True, gap="xsmall"):
        button(visitor, "Move", moved, type="primary", key="move")
        if pinned_to:
            button(visitor, "Unpin", partial(route_edits.unpin, workspace, chosen.id))
        elif moved and to != vehicle:
            button(visitor, "Move and pin", lambda: route_edits.pin(workspace, chosen.id, moved()), help=_PIN)
        else:
            button(
                visitor, "Pin", partial(route_edits.pin, workspace, chosen.id) if vehicle else None, help=_PIN
            )
        if vehicle:
            button(
                visitor,
                "Take off",
                partial(route_edits.take_out, workspace, chosen.id),
                key="take-off",
                help=_TAKE_OFF,
            )
        button(visitor, "Cancel order", partial(route_edits.cancel_orders, workspace, [chosen.id]))
    if moved:
        _visits(day, moved().plan, chosen.id, " after the move")
    elif vehicle:
        _visits(day, plan, chosen.id)
    else:
        overview(visitor, plan)


def route(visitor: Visitor, plan: Plan) -> None:
    """Pick a route, then lock it, reverse it or give it another vehicle."""
    workspace = visitor.workspace
    day = visitor.day
    picked = visitor.workspace.picked
    names = {each.vehicle: _route_name(day, each) for each in plan.routes}
    vehicle = picked.vehicle = _pick(visitor, "Route", names, picked.vehicle, "Pick a vehicle")
    if vehicle is None:
        caption("Pick a route here or on the map, to lock it, reverse it or give it another vehicle.")
        overview(visitor, plan)
        return
    locked = locking.is_locked(day, vehicle)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        caption(_about_route(day, plan, locking.route_of(plan, vehicle)))
        editor = partial(route_edits.unlock if locked else route_edits.lock, workspace, vehicle)
        button(
            visitor,
            "Unlock" if locked else "Lock",
            editor,
            key="lock",
            type="secondary" if locked else "primary",
        )
    if locked:
        text = "Locked: re-planning and new orders leave its stops and their order alone."
        st.html(tag("div", text, css="gh-preview"))
    else:
        _change_route(visitor, plan, vehicle)
    reference(summaries.visits(day, locking.route_of(plan, vehicle), f"{vehicle} now"))


def _change_route(visitor: Visitor, plan: Plan, vehicle: str) -> None:
    workspace = visitor.workspace
    day = visitor.day
    options: dict[str | Idle, str] = {vehicle: "Reverse the order of its stops"}
    for other, name in _vehicles(day, plan).items():
        options.setdefault(
            other, f"Give it to a{name[1:]}" if isinstance(other, Idle) else f"Swap with {other}"
        )
    key = f"adjust-change-{workspace.history.count}-{[each.vehicle for each in plan.routes].index(vehicle)}"
    row = st.container(horizontal=True, vertical_alignment="center", wrap=False)
    to = row.selectbox("Change", list(options), 0, options.__getitem__, key, label_visibility="collapsed")
    if to == vehicle:
        editor = partial(route_edits.reverse, workspace, vehicle)
    else:
        editor = partial(route_edits.change_vehicle, workspace, vehicle, to)
    ready = preview(
        visitor, plan, "route", (vehicle, to), editor, "With one stop, there is no order to reverse."
    )
    with row:
        button(visitor, "Reverse" if to == vehicle else "Change", ready, key="change-route")


def locks(visitor: Visitor, plan: Plan) -> None:
    """List the locks and pins, each with a button that removes it."""
    workspace = visitor.workspace
    day = visitor.day
    if not day.locks:
        caption(
            "Nothing is locked. Lock a route under Route, or pin a stop to its vehicle under Stop. "
            "Re-planning, what-if and new orders then work round them."
        )
    rows = [
        (
            f"{lock.vehicle} is locked:",
            lock.stop_ids,
            "Unlock",
            partial(route_edits.unlock, workspace, lock.vehicle),
        )
        for lock in day.locks
        if lock.whole_route
    ]
    rows += [
        (f"Pinned to {vehicle}:", (stop_id,), "Unpin", partial(route_edits.unpin, workspace, stop_id))
        for stop_id, vehicle in locking.pins(day).items()
    ]
    for nth, (title, stop_ids, label, editor) in enumerate(rows):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.html(
                tag("p", tag("b", title), " ", adjustments.stops_named(day, stop_ids) or "it stays at home")
            )
            button(visitor, label, editor, key=f"lift-{nth}")
    if rows[1:]:
        button(visitor, "Remove all", partial(route_edits.unlock_all, workspace))
    overview(visitor, plan)


def fit_in_button(visitor: Visitor, plan: Plan) -> None:
    """Offer to fit in the stops that are on no route, if there are any."""
    waiting = len(visitor.day.stops) - plan.stops_served
    busy = visitor.workspace.job is not None
    if waiting and st.button(f"Fit in {counted(waiting, 'unserved stop')}", disabled=busy):
        work_on(visitor, partial(route_edits.fit_in_waiting, visitor.workspace))


def stop_names(day: Day, plan: Plan) -> dict[str, str]:
    """The unserved stops, then the others in driving order, each under a name that no other has."""
    stops = {stop.id: stop for stop in day.stops}
    where = {stop.id: "not served" for stop in plan.unassigned if stop.id in stops}
    for each in plan.routes:
        where |= {stop_id: f"{each.vehicle}, stop {nth}" for nth, stop_id in enumerate(each.stop_ids, 1)}
    return {stop_id: f"{_with_id(stops[stop_id])} · {text}" for stop_id, text in where.items()}


def _visits(day: Day, plan: Plan, stop_id: str, when: str = "") -> None:
    own = next(each for each in plan.routes if stop_id in each.stop_ids)
    reference(summaries.visits(day, own, f"{own.vehicle}{when}", stop_id))


def _with_id(place: Stop) -> str:
    return place.id if place.label == place.id else f"{place.label} ({place.id})"


def _pick(visitor: Visitor, label: str, names: Mapping[T, str], now: T | None, hint: str) -> T | None:
    """A list that is drawn afresh after an edit or a click on the map, either of which may outdate it."""
    workspace = visitor.workspace
    options = list(names)
    key = f"adjust-{label}-{visitor.edition}-{workspace.history.count}-{workspace.picked.clicks}"
    if key not in st.session_state or st.session_state[key] not in (None, *options):
        st.session_state[key] = now if now in names else None
    return st.selectbox(
        label, options, None, names.__getitem__, key, placeholder=hint, label_visibility="collapsed"
    )


def _destination(
    visitor: Visitor, plan: Plan, chosen: Stop, vehicle: str | None
) -> tuple[str | Idle | None, int | None]:
    day = visitor.day
    vehicles = _vehicles(visitor.day, plan)
    key = f"adjust-to-{visitor.edition}-{visitor.workspace.history.count}-{day.stops.index(chosen)}"
    left, right = st.columns(2, gap="xsmall")
    start = list(vehicles).index(vehicle) if vehicle in vehicles else None
    to = left.selectbox("Vehicle", list(vehicles), start, vehicles.__getitem__, key, placeholder="Pick one")
    ids = locking.route_of(plan, to).stop_ids if isinstance(to, str) else ()
    others = [locking.stop_of(day, stop_id).label for stop_id in ids if stop_id != chosen.id]
    places = {_BEST: "The best one"}
    if others:
        places |= {0: "1. First"} | {nth: f"{nth + 1}. After {name}" for nth, name in enumerate(others, 1)}
    key += f"-{list(vehicles).index(to) if to in vehicles else ''}"
    position = right.selectbox("Position", list(places), 0, places.__getitem__, key, disabled=not others)
    return to, None if position == _BEST else position


def _vehicles(day: Day, plan: Plan) -> dict[str | Idle, str]:
    """Those whose routes may change, and one of each type that is idle."""
    names: dict[str | Idle, str] = {
        each.vehicle: each.vehicle for each in plan.routes if not locking.is_locked(day, each.vehicle)
    }
    return names | {Idle(kind.name): f"An idle {kind.label}" for kind in idle_types(day, plan)}


def _route_name(day: Day, each: Route) -> str:
    name = f"{each.vehicle} · {counted(len(each.stop_ids), 'stop')}"
    return f"{name} · locked" if locking.is_locked(day, each.vehicle) else name


def _about_stop(day: Day, plan: Plan, chosen: Stop, pinned_to: str | None) -> str:
    order = wording.order(chosen, Units.of(day), day.volume_unit), working_day.needs(chosen)
    facts = [f"Window: {wording.window(chosen)}", *(text[:1].upper() + text[1:] for text in order)]
    for leg in (leg for each in plan.routes for leg in legs_to_stops(each) if leg.to_id == chosen.id):
        facts.append(
            f"Served at {clock(leg.start_s)}" + (f", {duration(leg.late_s)} late" if leg.late_s else "")
        )
    facts += [left.reason.removesuffix(".") for left in plan.unassigned if left.id == chosen.id]
    facts.append(f"Pinned to {pinned_to}" if pinned_to else "")
    return ". ".join(filter(None, facts)) + "."


def _about_route(day: Day, plan: Plan, chosen: Route) -> str:
    kind = next(kind for kind in day.fleet if kind.name == chosen.vehicle_type)
    load = f"{wording.number(max(leg.load_kg for leg in chosen.legs))} of {kilograms(kind.payload_kg)}"
    cost = wording.Money.of(day, plan)(chosen.cost.total)
    return (
        f"{clock(chosen.depart_s)} to {clock(chosen.return_s)}, with up to {load} on board. It costs {cost}."
    )
