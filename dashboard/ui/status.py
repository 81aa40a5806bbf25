"""The strip at the top of a page: the search's progress, or whether the routes still fit the settings."""

from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from dashboard.state.jobs import Job
from dashboard.state.planning import PlanJob, share_done
from dashboard.state.visitor import Visitor
from dashboard.state.workspace import Workspace
from engine.problem.difference import staleness
from engine.problem.units import in_file_units
from engine.problem.words import counted, duration
from engine.reports import wording
from engine.reports.markup import Html, tag
from engine.reports.wording import Money

POLL_S = 0.4


def show(visitor: Visitor) -> None:
    """Draw the strip. While a job runs it redraws itself alone, and reruns the page when there is news."""
    st.fragment(_strip, run_every=POLL_S if visitor.workspace.job else None)(visitor, [True])


def _strip(visitor: Visitor, with_page: list[bool]) -> None:
    # A rerun from within the page's own run would leave the rest of the page undrawn.
    alone = not (with_page and with_page.pop())
    workspace = visitor.workspace
    if alone and (workspace.has_news or visitor.wants_plan):
        st.rerun()
    job = workspace.job
    with st.container(key="status", horizontal=True, vertical_alignment="center", wrap=False):
        st.html(_progress(job, workspace) if job else _standing(workspace))
        if job:
            st.button("Stop", on_click=job.stop, disabled=job.stopping, help="Keeps the best plan so far")
        elif workspace.is_stale:
            st.button("Re-plan", type="primary", on_click=visitor.ask_for_plan)
        elif workspace.error and workspace.day.locks and workspace.solved is None:  # pins may be the cause
            st.button("Remove all pins and plan", on_click=visitor.plan_without_locks)


def follow(job: Job[Any, Any], draw: Callable[[], None], *, to_the_end: bool = False) -> None:
    """Redraw a job's progress alone while it runs, and then rerun the page.

    A job that is stopping counts as over, unless it is followed `to_the_end`.
    """

    def part(with_page: list[bool]) -> None:
        if not (with_page and with_page.pop()) and ((job.stopping and not to_the_end) or not job.running):
            st.rerun()
        draw()

    st.fragment(part, run_every=POLL_S)([True])


def message(state: str, title: str, detail: str, *extras: Html) -> Html:
    """The strip's content. With `extras`, such as a meter, it has two lines."""
    text = tag("div", tag("b", title), " ", tag("span", detail), css="gh-status-text")
    return tag(
        "div",
        text,
        *extras,
        css="gh-status gh-busy" if extras else "gh-status",
        data_state=state,
        role="status",
    )


def _standing(workspace: Workspace) -> Html:
    has_weather = not in_file_units(workspace.day)
    if workspace.solved is None:
        steps = "Check the stops, set the conditions and press Plan." if has_weather else "Press Plan."
        return message("unplanned", "Not planned yet.", steps)
    if workspace.is_stale:
        verb = "adjusted" if workspace.solved.origin.by_hand else "planned"
        detail = f"They were {verb} for {wording.listed(workspace.differences)}."
        return message("stale", "Same routes, re-priced.", detail)
    if workspace.solved.origin.by_hand:
        return message(
            "adjusted", "Adjusted by hand,", f"and priced for {wording.weather(workspace.day.conditions)}."
        )
    search = workspace.solved.plan.search
    how = ""
    if search:
        verb = "Stopped after" if search.stopped_by == "user" else "Searched for"
        how = f" {verb} {duration(search.seconds)}."
    aim = wording.weather(workspace.day.conditions) if has_weather else "the file’s own objective"
    return message("planned", "Planned", f"for {aim}.{how}")


def _progress(job: PlanJob, workspace: Workspace) -> Html:
    progress = job.progress
    costs = job.costs[:]
    state = "searching"
    title = "Searching for the cheapest routes…"
    detail = "Building the first plan."
    if progress.phase == "compiling":
        state = "compiling"
        title = "Compiling the planner for this computer…"
        detail = f"About a minute, on first use only: {job.elapsed_s:.0f} s so far."
    elif job.result is not None:
        state = "baseline"
        title = "Plan ready. Working out the baseline…"
        detail = "The shortest routes, to compare with."
    elif progress.phase == "loading":
        title = "Starting the planner…"
        detail = "This takes a few seconds."
    elif progress.phase == "routing":
        title = "Finding the streets between all stops…"
        detail = f"{progress.fraction:.0%} done."
    elif progress.phase == "preparing":
        title = "Pricing every possible leg…"
        detail = f"{progress.fraction:.0%} done."
    elif costs:
        best = Money(job.task.day.prices.currency)(costs[-1][1])
        left_out = f" with {counted(progress.unassigned, 'stop')} left out" if progress.unassigned else ""
        left = duration(max(1, job.task.seconds - progress.seconds))
        detail = f"Best so far {best}{left_out}, about {left} to go."
    if job.stopping and job.result is None:
        title = "Stopping once the compile is done…" if state == "compiling" else "Stopping…"
    if staleness(job.task.day, workspace.day):
        detail += " Your latest changes are not in this search."
    elif workspace.solved and job.result is None:
        detail += " The earlier routes show meanwhile."
    return message(state, title, detail, *([cost_curve(costs)] if costs else []), meter(share_done(job)))


def meter(fraction: float) -> Html:
    """A bar along the strip's lower edge."""
    return tag("div", tag("i", style=f"width:{100 * fraction:.0f}%"), css="gh-meter")


def cost_curve(costs: Sequence[tuple[float, float]]) -> Html:
    """The best cost over the search, as a clipped box, which redraws without a flicker."""
    low = min(cost for _, cost in costs)
    high = max(cost for _, cost in costs)
    points = [(0.0, costs[0][1]), *costs[:: len(costs) // 60 + 1], costs[-1]]
    outline = [f"{100 * at:.1f}% {85 * (high - cost) / (high - low or 1):.1f}%" for at, cost in points]
    corners = ["0 100%", *outline, f"{100 * points[-1][0]:.1f}% 100%"]
    area = tag("i", style=f"clip-path:polygon({','.join(corners)})")
    return tag(
        "div", area, tag("small", "cost"), css="gh-curve", role="img", aria_label="The best cost so far"
    )
