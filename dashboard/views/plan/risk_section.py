"""The plan page's part on uncertain demand. It is filled last, so that nothing waits for a simulation."""

import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.state.risk import AveragesJob
from dashboard.state.solved import Solved
from dashboard.state.visitor import Visitor
from dashboard.ui import status
from dashboard.ui.widgets import chart, heading, subheading
from dashboard.views.plan import risk_figures
from engine import Day, InputError, Plan
from engine.problem.simulation import Simulation
from engine.problem.units import in_file_units
from engine.problem.words import counted, duration
from engine.reports import risk
from engine.reports.markup import notice, tag
from engine.reports.risk import Gain, Outlook
from engine.reports.wording import Money

_MOST_LATE_STOPS = 200


def begin(visitor: Visitor, plan: Plan | None) -> Callable[[], None]:
    """Take the section's place, with no earlier figures left in it. Call the result to fill it."""
    day = visitor.day
    if plan is None or not plan.routes or in_file_units(day) or not day.is_uncertain:
        return lambda: None
    heading(
        "When orders vary",
        f"{risk.spreads(day)} A vehicle that runs out, or fills up, makes a return trip to its depot and "
        "then carries on.",
        anchor="risk",
    )
    section = st.container(key="risk")
    if visitor.workspace.risk.is_simulated("plan", day, plan):
        gain = _draw(section, visitor, plan)
        return lambda: _gain(gain, visitor, plan)
    slot = section.empty()
    _say_simulating(slot, day, 0)

    def fill() -> None:
        _await(slot, day, visitor.workspace.risk.simulation("plan", day, plan))
        _gain(_draw(slot, visitor, plan), visitor, plan)

    return fill


def _say_simulating(slot: DeltaGenerator, day: Day, seconds: float) -> None:
    so_far = f" {seconds:.0f} s so far." if seconds >= 1 else ""
    text = f"Simulating {risk.days_to_simulate(day):,} days…{so_far}"
    slot.html(tag("div", tag("i"), text, css="gh-waiting", role="status"))


def _await(slot: DeltaGenerator, day: Day, future: Future[Simulation]) -> None:
    """Each message gives Streamlit the chance to cut this run short for a newer one."""
    began = time.monotonic()
    while not wait([future], 0.1).done:
        _say_simulating(slot, day, time.monotonic() - began)


def _draw(place: DeltaGenerator, visitor: Visitor, plan: Plan) -> DeltaGenerator | None:
    """All but the gain, whose card is returned."""
    day = visitor.day
    money = Money.of(visitor.day, plan)
    with place.container(gap="xsmall"):
        try:
            simulation = visitor.workspace.risk.simulation("plan", day, plan).result()
        except InputError as error:
            st.html(notice("error", "These routes cannot be simulated.", str(error)))
            return None
        outlook = Outlook.of(simulation)
        st.html(risk_figures.cards(outlook, money))
        left, right = st.columns(2, gap="xsmall")
        with left, st.container(border=True, height="stretch", gap="xsmall"):
            subheading(
                "Share of days at each cost",
                f"The cost at the top of the page, {money(plan.total_cost)}, is the average by calculation. "
                f"Varying orders account for {money(plan.cost.recourse)} of it.",
            )
            chart(
                risk_figures.histogram(simulation, outlook, money), "risk-chart", "Share of days at each cost"
            )
        card = right.container(key="gain", border=True, height="stretch", gap="xsmall")
        left, right = st.columns(2, gap="xsmall")
        with left, st.container(key="risky-routes", border=True, height="stretch", gap="xsmall"):
            subheading("Chances for each route", "The reserve is stock to load on top of the orders.")
            st.html(risk_figures.routes(day, plan, simulation, money))
        with right, st.container(key="late-stops", border=True, height="stretch", gap="xsmall"):
            _late_stops(day, plan, simulation)
    return card


def _late_stops(day: Day, plan: Plan, simulation: Simulation) -> None:
    late = risk.late_stops(day, plan, simulation)
    shown = late[:_MOST_LATE_STOPS]
    never = plan.stops_served - len(late)
    remark = (
        "Worst first. Even a minute counts." if shown == late else f"The worst {len(shown)} of {len(late):,}."
    )
    if never:
        remark += f" Never late in the simulation: {counted(never, 'other stop')}."
    subheading(
        "Each stop’s chance of being late", remark if late else "No stop was late on any simulated day."
    )
    if late:
        st.html(risk_figures.late_stops(day, plan, shown))


def _gain(card: DeltaGenerator | None, visitor: Visitor, plan: Plan) -> None:
    workspace = visitor.workspace
    solved = visitor.workspace.solved
    if card is None or solved is None:
        return
    with card:
        subheading(
            "Gain over planning on averages",
            "Against routes planned as if every order were exact, on the same simulated days.",
        )
        job = workspace.risk.job_for(solved)
        search = solved.plan.search
        if workspace.job:
            st.html(
                notice("info", "", "This is worked out once the search at the top of the page has ended.")
            )
        elif not solved.day.is_uncertain:
            text = (
                "They were planned before orders had a spread. Re-plan to allow for it, and to see the gain."
            )
            st.html(notice("info", "These routes were planned on averages.", text))
            st.button("Plan for varying orders", type="primary", on_click=visitor.ask_for_plan)
            _own_figures(visitor, plan)
        elif job and job.result and not job.running:
            _verdict(visitor, plan, job.result)
        elif job and job.running and not job.stopping:
            status.follow(job, partial(_progress, job))
        elif job is None and search and search.stopped_by != "user" and not workspace.is_saved:
            job = workspace.risk.compare(solved, visitor.options)
            status.follow(job, partial(_progress, job))
        else:
            if job and job.error:
                st.html(notice("error", "Planning on averages failed.", job.error))
            else:
                st.html(
                    notice("info", "Not compared yet.", "It takes a second search, as long as the first.")
                )
            if st.button("Compare with averages"):
                workspace.risk.compare(solved, visitor.options)
                st.rerun()
            _own_figures(visitor, plan)


def _own_figures(visitor: Visitor, plan: Plan) -> None:
    """The half of the comparison that is known without a second search."""
    ours = visitor.workspace.risk.simulation("plan", visitor.day, plan).result()
    st.html(risk_figures.side_by_side({"This plan": (plan, ours)}, Money.of(visitor.day, plan)))


def _progress(job: AveragesJob) -> None:
    searched = job.progress.fraction if job.progress.phase == "searching" else 0.0
    st.progress(
        searched, f"Planning on averages: about {duration(max(1, job.task.seconds * (1 - searched)))} to go."
    )
    st.button("Skip this comparison", on_click=job.stop)


def _verdict(visitor: Visitor, plan: Plan, averages: Solved) -> None:
    day = visitor.day
    work = visitor.workspace.risk
    money = Money.of(visitor.day, plan)
    slot = st.empty()
    try:
        other = work.priced(day, averages)
        future = work.simulation("averages", day, other)
        _await(slot, day, future)
        ours = work.simulation("plan", day, plan).result()
        theirs = future.result()
    except InputError as error:
        slot.html(notice("warning", "No fair comparison.", f"{error} Re-plan."))
        return
    gain = Gain.of(plan, ours, other, theirs)
    finding, rest = gain.words(money)
    if visitor.workspace.is_stale and gain.verdict in ("gain", "loss", "noise"):
        rest += " Both were planned for the earlier settings, and are priced for the present ones."
    slot.html(tag("p", tag("b", finding), " ", rest, css="gh-lead", data_verdict=gain.verdict))
    st.html(risk_figures.side_by_side({"This plan": (plan, ours), "On averages": (other, theirs)}, money))
    if gain.verdict == "loss":
        st.button("Use the cheaper routes", on_click=visitor.adopt_routes, args=(averages,))
