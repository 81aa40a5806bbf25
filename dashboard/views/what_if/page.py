"""The what-if page: its frame, its status strip and its messages. Only the open view is drawn."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import streamlit as st

import engine
from dashboard.state.comparing import CompareJob
from dashboard.state.solved import Solved
from dashboard.state.visitor import Visitor
from dashboard.ui import status
from dashboard.ui.notices import on_input
from dashboard.ui.session import bind, current_visitor
from dashboard.views.what_if import pinning, tabs
from engine import Comparison, Day, InputError
from engine.problem.difference import other_places, staleness
from engine.problem.words import counted, duration
from engine.reports import differences, wording
from engine.reports.comparison import findings, words
from engine.reports.markup import Html, notice, tag


def show() -> None:
    """Draw the page, and start the searches that its scenarios still need."""
    visitor = current_visitor()
    workspace = visitor.workspace
    what_if = visitor.workspace.what_if
    solved = workspace.solved
    comparison = None
    trouble = None
    if solved is not None and solved.plan.routes:
        try:
            comparison = what_if.comparison(solved)
        except InputError as error:
            trouble = str(error)
    if solved and comparison and workspace.job is None and not what_if.is_asked(solved):
        what_if.stop()
        if what_if.pins or visitor.view == tabs.TRADE_OFF:
            what_if.start(solved, visitor.options)

    title, strip = st.columns([2, 3], vertical_alignment="center")
    title.html(tag("div", tag("h1", "What if"), tag("p", workspace.title), css="gh-title"))
    with strip:
        if workspace.job or solved is None or comparison is None:
            status.show(visitor)
        else:
            st.fragment(_strip, run_every=status.POLL_S if what_if.job else None)(visitor, comparison, [True])
    st.html(tag("div", *_notices(visitor, trouble)))
    if solved is None or not solved.plan.routes:
        _nothing_to_compare(visitor)
        return

    with st.container(horizontal=True, vertical_alignment="center"):
        st.segmented_control(
            "View",
            list(tabs.VIEWS),
            default=visitor.view,
            required=True,
            key=bind(visitor, "view", visitor.view, lambda view: setattr(visitor, "view", view)),
            label_visibility="collapsed",
        )
        st.space("stretch")
        if comparison:
            _downloads(visitor, comparison)
    if comparison is None:
        pinning.show(visitor)
        return
    _better_base(visitor, solved, comparison)
    tabs.VIEWS[visitor.view](visitor, solved, comparison)


def _notices(visitor: Visitor, trouble: str | None) -> Iterator[Html]:
    what_if = visitor.workspace.what_if
    yield from on_input(visitor)
    if what_if.outdated:
        yield notice(
            "warning",
            "The pinned results are stale.",
            f"They were for other stops (“{what_if.outdated}”), so they are no longer shown. "
            "The scenarios are kept, and are compared again once these stops are planned.",
        )
    solved = visitor.workspace.solved
    if solved and (difference := other_places(solved.day, visitor.day)):
        changed = differences.phrases(difference)
        text = f"The base was planned for {wording.listed(changed)}. Plan again to compare with your changes."
        yield notice("warning", "No scenario has your changes to the depots or stops.", text)
    if trouble or what_if.error:
        yield notice("error", "These scenarios cannot be compared.", trouble or what_if.error or "")
    if visitor.remarks:
        yield notice("info", "", " ".join(visitor.remarks))


def _nothing_to_compare(visitor: Visitor) -> None:
    workspace = visitor.workspace
    need = "This plan serves no stop: mend that first." if workspace.solved else "Press Plan in the sidebar."
    need = "The day is being planned." if workspace.job else need
    kept = f" Pinned: {words.quoted(workspace.what_if.names)}." if workspace.what_if.pins else ""
    text = f"{need} This page then shows what other weather, roads and prices would cost.{kept}"
    st.html(notice("info", "A comparison starts from planned routes.", text))


def _strip(visitor: Visitor, comparison: Comparison, with_page: list[bool]) -> None:
    # A rerun from within the page's own run would leave the rest of the page undrawn.
    alone = not (with_page and with_page.pop())
    what_if = visitor.workspace.what_if
    solved = visitor.workspace.solved
    if alone and (what_if.has_news or visitor.wants_plan):
        st.rerun()
    job = what_if.job
    search = comparison.search
    with st.container(key="status", horizontal=True, vertical_alignment="center", wrap=False):
        if job and not (job.stopping and solved and not what_if.is_asked(solved)):
            st.html(_progress(job, comparison))
            st.button("Stop", on_click=job.stop, disabled=job.stopping, help="Keeps what has been found")
            return
        title, base = base_in_words(comparison, visitor.day, by_hand=bool(solved and solved.origin.by_hand))
        if search is None:
            st.html(status.message("priced", title, base))
        else:
            how = "Stopped after" if search.stopped_by == "user" else "Compared in"
            st.html(status.message("compared", title, f"{base} {how} {duration(search.seconds)}."))
        if solved and (search or what_if.error):
            help_text = "Normal or Thorough, in the sidebar, searches longer and narrows the noise"
            if st.button("Compare again", help=help_text):
                what_if.start(solved, visitor.options)
                st.rerun()


def base_in_words(comparison: Comparison, now: Day, *, by_hand: bool) -> tuple[str, str]:
    """The strip's title and text. The plan page prices the routes for `now`, so what differs is named."""
    then = replace(comparison.day, locks=())
    origin = "adjusted by hand and priced" if by_hand else "planned"
    now = replace(now, locks=())
    cost = words.money_for(comparison)(comparison.base.total_cost)
    if difference := staleness(then, now):
        named = words.changes(now, then) + differences.phrases(other_places(then, now))
        named = named or differences.phrases(difference)
        return (
            "The base is your plan before your changes:",
            f"{cost}, {origin} with {wording.listed(named, 3)}.",
        )
    return "The base is your plan:", f"{cost}, {origin} for {wording.weather(then.conditions)}."


def _progress(job: CompareJob, comparison: Comparison) -> Html:
    title = f"Re-planning {counted(len(comparison.outcomes), 'scenario')}…"
    if comparison.noise is None:
        title = "Measuring the search’s own noise…"
    elif not comparison.outcomes:
        title = "Planning at higher carbon prices…"
    left = duration(max(1, job.task.seconds - job.progress.seconds))
    detail = f"About {left} to go. Figures fill in as it runs, and may still fall."
    return status.message(
        "comparing", "Stopping…" if job.stopping else title, detail, status.meter(job.progress.fraction)
    )


def _downloads(visitor: Visitor, comparison: Comparison) -> None:
    what_if = visitor.workspace.what_if
    title = visitor.workspace.title
    title += " (generated orders)" if visitor.workspace.is_generated else ""
    with suppress(InputError):  # the forecast's own view says what is wrong with the likelihoods
        comparison = what_if.with_likelihoods(comparison)
    for label, form, mime in (("Report", "html", "text/html"), ("JSON", "json", "application/json")):
        st.download_button(
            label,
            lambda form=form: engine.report(comparison, form, title=title),  # type: ignore[misc]
            f"what-if.{form}",
            mime,
            on_click="ignore",
            icon=":material/download:",
            disabled=what_if.job is not None,
            help="One file for stakeholders, which reads offline and prints" if form == "html" else None,
        )


def _better_base(visitor: Visitor, solved: Solved, comparison: Comparison) -> None:
    remark = findings.on_the_base(comparison)
    with st.container(key="better-base", horizontal=True, vertical_alignment="center", wrap=False):
        if remark:
            st.html(notice("info", "", remark))
            st.button(
                "Use them on the Plan page",
                on_click=visitor.adopt_routes,
                args=(Solved(solved.day, comparison.base),),
                disabled=visitor.workspace.what_if.job is not None,
            )
