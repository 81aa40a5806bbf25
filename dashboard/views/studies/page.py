"""The page that runs the paper's experiments on small generated days."""

from functools import partial

import streamlit as st

import engine
from dashboard.state.studies import OFFERS, StudyJob
from dashboard.ui import status
from dashboard.ui.notices import on_input
from dashboard.ui.session import bind, current_visitor
from dashboard.ui.widgets import caption, chart, heading, subheading
from engine import Study
from engine.problem.words import counted
from engine.reports.markup import bullets, facts, notice, table, tag
from engine.reports.studies import charts, sheet_of
from engine.reports.studies.sheet import unbroken


def show() -> None:
    """Draw the page."""
    visitor = current_visitor()
    studies = visitor.studies
    studies.collect()
    title, strip = st.columns([2, 3], vertical_alignment="center")
    about = tag("p", "The research paper’s experiments, on small generated days")
    title.html(tag("div", tag("h1", "Studies"), about, css="gh-title"))
    with strip:
        if studies.job:
            status.follow(studies.job, partial(_strip, studies.job), to_the_end=True)
        elif visitor.workspace.job or visitor.workspace.is_stale:
            status.show(visitor)
    failed = [notice("error", "The study failed.", studies.error)] if studies.error else []
    st.html(tag("div", *on_input(visitor), *failed))

    name = studies.shown
    offer = OFFERS[studies.shown]
    found = studies.found.get(studies.shown)
    st.segmented_control(
        "Study",
        list(OFFERS),
        default=name,
        format_func=str.capitalize,
        required=True,
        key=bind(visitor, "study", name, studies.show),
        label_visibility="collapsed",
    )
    heading(offer.question)
    st.html(tag("p", offer.explanation))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            f"Run{' again' if found else ''} · about {offer.takes}",
            type="secondary" if found else "primary",
            on_click=studies.start,
            disabled=studies.job is not None,
        )
        if found and found.figures:
            page = partial(engine.report, found)
            st.download_button("Download the report", page, f"{name}.html", "text/html", on_click="ignore")
        caption(
            "Your own day is not used. For the full size, run ", tag("code", f"greenhaul study {name}"), "."
        )
    if found:
        _results(found)
    else:
        _introduction()


def _introduction() -> None:
    remark = (
        "Greenhaul follows a research paper on routes that burn less fuel. "
        "The studies test its claims on this computer. You need none of them to plan."
    )
    heading("The four studies", remark)
    topics = (
        tag(
            "div",
            tag("h3", name.capitalize()),
            facts([("The paper says", one.claim), ("You get", one.gives)]),
        )
        for name, one in OFFERS.items()
    )
    st.html(tag("div", *topics, css="gh-topics gh-studies"))


def _strip(job: StudyJob) -> None:
    progress = job.progress
    title = f"Running the {job.task} study…"
    done = (
        f"{counted(progress.iterations, 'run')} done, {progress.fraction:.0%} of the work, "
        if progress.phase == "searching"
        else ""
    )
    if progress.phase == "compiling":
        title = "Compiling the planner for this computer…"
    detail = f"{done}{job.elapsed_s:.0f} s so far."
    meter = status.meter(0 if progress.phase == "loading" else progress.fraction)
    with st.container(key="status", horizontal=True, vertical_alignment="center", wrap=False):
        st.html(status.message("studying", "Stopping…" if job.stopping else title, detail, meter))
        st.button("Stop", on_click=job.stop, disabled=job.stopping, help="Shows the results so far")


def _results(study: Study) -> None:
    sheet = sheet_of(study)
    with st.container(key="study-findings", border=True):
        subheading("Findings", sheet.about)
        st.html(bullets(map(unbroken, sheet.findings)))
    for nth, plot in enumerate(sheet.plots):
        with st.container(border=True):
            subheading(plot.title, plot.remark)
            chart(charts.chart(plot), f"study-plot-{nth}", plot.title)
    for title, remark, rows in sheet.tables:
        subheading(title, remark)
        st.html(table(rows[0], rows[1:]))
