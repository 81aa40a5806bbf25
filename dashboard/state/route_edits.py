"""The planner's edits to a workspace. Each is one step to undo, or raises InputError and changes nothing."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import engine
from dashboard.state.solved import Solved
from dashboard.state.workspace import Workspace
from engine import Day, InputError, Plan, Stop
from engine.editing import locking, moves, orders
from engine.editing.changes import with_own_routes
from engine.editing.fitting import fitted
from engine.editing.moves import Idle
from engine.problem.origin import RouteOrigin
from engine.problem.words import counted
from engine.reports.adjustments import some, stops_named


class Edit(NamedTuple):
    """An edit that has been priced, and can be shown before it is made."""

    what: str
    day: Day
    plan: Plan


def make(workspace: Workspace, edit: Edit) -> None:
    """Take the edit's day and plan as the work. The routes are from then on the planner's own."""
    plan = _plan(workspace)
    solved = workspace.solved
    assert solved is not None
    if workspace.job is not None:
        raise InputError("A search is running. Stop it, or wait for it to end.")
    workspace.what_if.stop()  # its base is about to change
    workspace.remember(edit.what)
    only_locks = edit.plan is plan and edit.day.fleet == solved.day.fleet
    # Lifting a lock that the routes do not keep also lifts the complaint about it.
    checked = _rechecked if edit.day.locks != workspace.day.locks else lambda _, plan: plan
    workspace.day = edit.day
    workspace.error = None
    if only_locks:  # so the routes are still those of their search
        day = replace(solved.day, locks=edit.day.locks)
        workspace.solved = replace(solved, day=day, plan=checked(day, solved.plan))
    else:
        edited = replace(checked(edit.day, edit.plan), search=None)
        workspace.solved = Solved(edit.day, edited, RouteOrigin(by_hand=True))


def move(workspace: Workspace, stop_id: str, to: str | Idle, position: int | None = None) -> Edit:
    day = workspace.day
    before = _plan(workspace)
    plan = moves.move_stop(day, before, stop_id, to, position)
    source = vehicle_of(before, stop_id)
    target = vehicle_of(plan, stop_id) or ""
    nth = locking.route_of(plan, target).stop_ids.index(stop_id) + 1
    origin = f" from {source}" if source not in (None, target) else ""
    return Edit(f"Moved {stops_named(day, [stop_id])}{origin} to {target}, as stop {nth}.", day, plan)


def take_out(workspace: Workspace, stop_id: str) -> Edit:
    day = workspace.day
    before = _plan(workspace)
    what = f"Took {stops_named(day, [stop_id])} off {vehicle_of(before, stop_id)}."
    return Edit(what, day, moves.take_out(day, before, stop_id))


def reverse(workspace: Workspace, vehicle: str) -> Edit:
    plan = moves.reverse_route(workspace.day, _plan(workspace), vehicle)
    return Edit(f"Reversed the route of {vehicle}.", workspace.day, plan)


def change_vehicle(workspace: Workspace, vehicle: str, to: str | Idle) -> Edit:
    before = _plan(workspace)
    plan = moves.change_vehicle(workspace.day, before, vehicle, to)
    taker = vehicle_of(plan, locking.route_of(before, vehicle).stop_ids[0])
    idle = isinstance(to, Idle)
    what = (
        f"Gave the route of {vehicle} to {taker}." if idle else f"Swapped the routes of {vehicle} and {to}."
    )
    return Edit(what, workspace.day, plan)


def lock(workspace: Workspace, vehicle: str) -> Edit:
    plan = _plan(workspace)
    return Edit(f"Locked the route of {vehicle}.", locking.lock_route(workspace.day, plan, vehicle), plan)


def unlock(workspace: Workspace, vehicle: str) -> Edit:
    day = locking.unlock_route(workspace.day, vehicle)
    return Edit(f"Unlocked the route of {vehicle}.", day, _plan(workspace))


def pin(workspace: Workspace, stop_id: str, moved: Edit | None = None) -> Edit:
    """Pin a stop to the vehicle that it is on, or that it is on once it has been `moved`."""
    plan = moved.plan if moved else _plan(workspace)
    label = stops_named(workspace.day, [stop_id])
    if (vehicle := vehicle_of(plan, stop_id)) is None:
        raise InputError(f"{label} is on no route. Choose a vehicle for it.")
    what = f"{moved.what} Pinned it there." if moved else f"Pinned {label} to {vehicle}."
    return Edit(what, locking.pin_stop(workspace.day, plan, stop_id, vehicle), plan)


def unpin(workspace: Workspace, stop_id: str) -> Edit:
    day = locking.unpin(workspace.day, [stop_id])
    return Edit(f"Unpinned {stops_named(day, [stop_id])}.", day, _plan(workspace))


def unlock_all(workspace: Workspace) -> Edit:
    return Edit("Removed all locks and pins.", replace(workspace.day, locks=()), _plan(workspace))


def add_orders(workspace: Workspace, new: Sequence[Stop], pins: Mapping[str, str] | None = None) -> Edit:
    """Fit in orders that `as_orders_of` has given their ids. Stops that were not served stay out."""
    before = _plan(workspace)
    known = {stop.id for stop in workspace.day.stops}
    day, on_pins = _with_pins(orders.with_orders(workspace.day, new), before, pins or {})
    waiting = {stop.id for stop in before.unassigned} - {stop.id for stop in new}
    plan = fitted(day, before, leave_out=waiting)
    kinds = (("Added", False), ("Changed", True))
    groups = [(verb, [stop.label for stop in new if (stop.id in known) == old]) for verb, old in kinds]
    done = [f"{verb} {some(labels)}." for verb, labels in groups if labels]
    if len(new) == 1 and (vehicle := vehicle_of(plan, new[0].id)):
        done.append(f"{vehicle} serves it.")
    return Edit(" ".join([*done, *on_pins, *_left_out(day, plan, waiting)]), day, plan)


def cancel_orders(workspace: Workspace, ids: Collection[str]) -> Edit:
    before = _plan(workspace)
    day = orders.without_orders(workspace.day, ids)
    if not day.stops:
        raise InputError("That would cancel every order of the day. Keep one, or upload other stops.")
    waiting = {stop.id for stop in before.unassigned}
    plan = fitted(day, before, leave_out=waiting)
    what = f"Cancelled {stops_named(workspace.day, ids)}."
    return Edit(" ".join([what, *_left_out(day, plan, waiting)]), day, plan)


def fit_in_waiting(workspace: Workspace) -> Edit:
    day = workspace.day
    before = _plan(workspace)
    plan = fitted(day, before)
    waiting = len(day.stops) - before.stops_served
    seated = sum(vehicle_of(plan, stop.id) is not None for stop in before.unassigned)
    gained = f"Fitted in {seated:,} of {counted(waiting, 'unserved stop')}."
    return Edit(" ".join([gained, *_left_out(day, plan, ())]), day, plan)


def vehicle_of(plan: Plan, stop_id: str) -> str | None:
    return next((route.vehicle for route in plan.routes if stop_id in route.stop_ids), None)


def _with_pins(day: Day, plan: Plan, pins: Mapping[str, str]) -> tuple[Day, list[str]]:
    """The day with those of the pins that can be kept, and what to say. One replaces its order's old pin."""
    refused: dict[str, str] = {}
    for stop_id, vehicle in pins.items():
        try:
            locking.check_available(day, plan, vehicle)
            day = locking.pin_stop(locking.unpin(day, [stop_id]), plan, stop_id, vehicle)
        except InputError as error:
            refused[stop_id] = str(error)
    kept = [stop_id for stop_id in pins if stop_id not in refused]
    said = [f"Pinned {stops_named(day, kept)}."] if kept else []
    if refused:
        said.append(f"Not pinned: {stops_named(day, list(refused))}. {next(iter(refused.values()))}")
    return day, said


def _left_out(day: Day, plan: Plan, as_before: Collection[str]) -> list[str]:
    out = [stop for stop in plan.unassigned if stop.id not in as_before and stop.kind != "bad_row"]
    if not out:
        return []
    reason = out[0].reason if len(out) == 1 else "The reasons are below the routes."
    return [f"Not served: {stops_named(day, [stop.id for stop in out])}. {reason}"]


def _plan(workspace: Workspace) -> Plan:
    plan = workspace.plan()
    if plan is None:
        raise InputError("There are no routes to adjust yet. Press Plan.")
    return plan


def _rechecked(day: Day, plan: Plan) -> Plan:
    if not plan.violations:
        return plan
    return replace(with_own_routes(engine.price(day, plan), plan), search=plan.search)
