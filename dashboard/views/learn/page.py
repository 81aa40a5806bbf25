"""The page that learns from a fleet's history: its frame, its status strip and its messages."""

from collections.abc import Iterator
from functools import partial

import streamlit as st

from dashboard.state.training import TrainJob
from dashboard.state.visitor import Visitor
from dashboard.ui import status
from dashboard.ui.notices import folded, on_input, on_learned
from dashboard.ui.session import current_visitor
from dashboard.views.learn import history, model
from engine.reports.markup import Html, facts, notice, tag

_WHAT_IT_LEARNS = {
    "Past orders": (
        ("You give", "Customer, date and amount, for some months. Temperature and wind help."),
        ("You get", "Each stop’s likely order on the planning date, and how much it varies."),
        ("It must beat", "The customer’s average on that weekday."),
    ),
    "A trip log": (
        ("You give", "The start time, duration and distance of each trip."),
        ("You get", "The slow hours of the planning date, in place of the traffic that you set."),
        ("It must beat", "The usual speed at that hour."),
    ),
    "A fuel log": (
        ("You give", "Fuel, distance and duration by trip, or a telematics log. Load helps."),
        ("You get", "A correction to the fuel model for one vehicle type."),
        ("It must beat", "The physical model times one fixed factor."),
    ),
}


def show() -> None:
    """Draw the page."""
    visitor = current_visitor()
    learning = visitor.learning
    with st.container(key="working-history"):
        history.take_uploads(visitor)
    learning.collect()

    title, strip = st.columns([2, 3], vertical_alignment="center")
    title.html(
        tag(
            "div",
            tag("h1", "Learn"),
            tag("p", "Orders, traffic and fuel, from your own history"),
            css="gh-title",
        )
    )
    with strip:
        if learning.job:
            status.follow(learning.job, partial(_strip, visitor, learning.job))
        else:
            status.show(visitor)
    st.html(tag("div", *_notices(visitor)))
    history.sources(visitor)
    if learning.history and learning.is_checking:
        history.check(visitor, learning.history)
    elif learning.models and not learning.job:
        model.show(visitor, learning.models[learning.shown])
    else:
        _introduction()


def _notices(visitor: Visitor) -> Iterator[Html]:
    yield from on_input(visitor)
    if error := visitor.learning.error:
        yield notice("error", "Nothing was learned, and the plan is unchanged.", folded(error.splitlines()))
    yield from on_learned(visitor)


def _strip(visitor: Visitor, job: TrainJob) -> None:
    source = job.task.history.file.name
    progress = job.progress
    title = f"Training on {source}…"
    done = f"{100 * progress.fraction:.0f} % done, "
    if progress.phase == "loading":
        title = f"Reading {source}…"
        done = ""
    detail = f"{done}{job.elapsed_s:.0f} s so far."
    with st.container(key="status", horizontal=True, vertical_alignment="center", wrap=False):
        st.html(status.message("training", title, detail, status.meter(progress.fraction)))
        st.button("Cancel", on_click=visitor.learning.cancel)


def _introduction() -> None:
    remark = (
        "Greenhaul trains a small neural network on the older part of a history and tests it on the latest. "
        "It uses the network only if that beats a simple rule, and the rule otherwise. You see what would "
        "change before anything goes into the plan."
    )
    topics = (tag("div", tag("h3", name), facts(lines)) for name, lines in _WHAT_IT_LEARNS.items())
    st.html(tag("div", tag("h2", "What it can learn"), tag("p", remark), css="gh-heading"))
    st.html(tag("div", *topics, css="gh-topics"))
