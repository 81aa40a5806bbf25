"""A trained model: how well it predicts, what it would change, and putting it into the plan."""

import datetime
from contextlib import suppress
from functools import partial

import streamlit as st

from dashboard.state.learned import Use, part_of, written
from dashboard.state.learning import SAMPLE_DAY, is_generated
from dashboard.state.solved import reprice
from dashboard.state.visitor import Visitor
from dashboard.ui.downloads import file_stem
from dashboard.ui.session import bind, take_edits
from dashboard.ui.widgets import caption, chart, subheading
from dashboard.views.learn import previews
from engine import Day, InputError, Predictor
from engine.problem.words import counted
from engine.reports import learning as words
from engine.reports.markup import bullets, facts, notice, tag
from engine.reports.wording import Money

_DATES = (datetime.date(1970, 1, 1), datetime.date(2200, 1, 1))


def show(visitor: Visitor, predictor: Predictor) -> None:
    """Draw the model's bar, its test and its use."""
    use = visitor.learning.in_use(visitor.chosen, visitor.day).get(predictor.title)
    _bar(visitor, predictor, use)
    left, right = st.columns(2, gap="xsmall")
    with left, st.container(key="model-test", border=True, height="stretch", gap="xsmall"):
        subheading("How well it predicts", "The MLP, a small neural network, against a simple rule.")
        st.html(tag("p", words.verdict(predictor), css="gh-lead"))
        if is_generated(predictor):
            st.html(notice("warning", "This history is generated,", "so these errors prove no accuracy."))
        chart(words.chart(predictor), "learned-chart", "Predicted against actual")
        st.html(facts(words.figures(predictor)))
    with right, st.container(key="model-use", border=True, height="stretch", gap="xsmall"):
        _use(visitor, predictor, use)
    if predictor.notes:
        notes = [note.removeprefix(f"{predictor.source}: ") for note in predictor.notes]
        st.html(tag("div", tag("h3", "How the history was read"), bullets(notes), css="gh-notes"))


def _bar(visitor: Visitor, predictor: Predictor, use: Use | None) -> None:
    learning = visitor.learning

    def remove() -> None:
        learning.remove(predictor.title)
        visitor.redraw_widgets()

    with st.container(key="model-bar", horizontal=True, vertical_alignment="center", gap="xsmall"):
        titles = list(learning.models)
        if titles[1:]:
            st.selectbox(
                "Model",
                titles,
                titles.index(predictor.title),
                key=bind(
                    visitor, f"model-{titles}-{predictor.title}", predictor.title, partial(_show, visitor)
                ),
                label_visibility="collapsed",
                filter_mode=None,
                width=260,
            )
        else:
            st.html(tag("h2", predictor.title), width="content")
        caption(f"learned from {predictor.source}")
        if learning.history and learning.history.file.name == predictor.source:
            st.button("Check the columns", on_click=setattr, args=(learning, "is_checking", True))
        name = f"{file_stem(predictor.title).lower()}-model.json"
        st.download_button(
            "Download the model",
            predictor.to_json,
            name,
            "application/json",
            on_click="ignore",
            icon=":material/download:",
        )
        st.button(
            "Remove",
            on_click=remove,
            disabled=use is not None,
            help="Take it out of the plan first" if use else None,
        )


def _show(visitor: Visitor, title: str) -> None:
    visitor.learning.shown = title
    visitor.redraw_widgets()


def _use(visitor: Visitor, predictor: Predictor, use: Use | None) -> None:
    learning = visitor.learning
    day = visitor.day
    subheading("What it changes", f"In {visitor.workspace.title}.")
    if is_generated(predictor) and visitor.chosen != SAMPLE_DAY.key:
        with st.container(key="other-day", horizontal=True, vertical_alignment="center", wrap=False):
            st.html(notice("info", "", "This sample was generated for the Rhineland day."))
            st.button("Open that day", on_click=visitor.choose, args=(SAMPLE_DAY.key,))
    controls = st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall")
    if date := learning.date_for(predictor):
        key = bind(
            visitor, f"date-{predictor.title}-{predictor.last_date}", date, partial(_set_date, visitor)
        )
        controls.date_input(f"Planning date, a {date:%A}", date, *_DATES, key, format="YYYY-MM-DD", width=200)
    try:
        plain, applied = learning.preview(visitor.chosen, day, predictor)
    except InputError as error:
        st.html(notice("warning", "It cannot be used on this day.", str(error)))
        applied = None
    differs = applied is not None and applied.day != day
    with controls:
        _buttons(visitor, predictor, use, differs=differs)
    if use:
        st.html(_standing(use, differs=differs))
    elif differs:
        st.html(notice("info", "A preview.", "Nothing below is in the plan yet."))
    if applied is None:
        return
    if applied.day != plain:
        st.html(tag("p", applied.changed, " ", _cost(visitor, plain, applied.day), css="gh-lead"))
    elif use is None:
        st.html(notice("info", "It would change nothing on this day.", ""))
    if applied.left:
        st.html(tag("div", *(notice("warning", "", line) for line in applied.left)))
    if applied.day != plain or use:
        _preview(predictor, plain, applied.day)


def _set_date(visitor: Visitor, date: datetime.date | None) -> None:
    visitor.learning.date = date
    visitor.redraw_widgets()


def _buttons(visitor: Visitor, predictor: Predictor, use: Use | None, *, differs: bool) -> None:
    learning = visitor.learning
    part = part_of(predictor)

    def change(*, put: bool) -> None:
        take_edits(visitor)  # a date that came with the click
        key = visitor.chosen
        day = visitor.day
        try:
            changed = (
                learning.put_into(key, day, predictor)
                if put
                else learning.take_out(key, day, predictor.title)
            )
            visitor.edit(**{part: getattr(changed, part)})
        except InputError as error:
            visitor.edit_error = str(error)
        visitor.redraw_widgets()

    if use is None or differs:
        label = "Update the plan" if use else "Use in the plan"
        st.button(label, type="primary", on_click=partial(change, put=True), disabled=not differs)
    if use and use.before:
        st.button("Take it out", on_click=partial(change, put=False))


def _standing(use: Use, *, differs: bool) -> str:
    text = f"For {written(use.date)}." if use.date else ""
    if differs:
        text += " The figures below differ from those in the plan."
    if use.before is None:
        text += " It was saved with the day, so to go back to your own figures, upload your files again."
    return notice("warning" if differs else "info", "In use.", text)


def _cost(visitor: Visitor, plain: Day, learned: Day) -> str:
    """What the present routes cost either way, if there are any."""
    solved = visitor.workspace.solved
    if solved is None or not solved.plan.routes:
        return ""
    with suppress(InputError):
        without, priced = (
            visitor.learning.memo.get(name, (day, solved.plan), partial(reprice, day, solved))
            for name, day in (("without", plain), ("with", learned))
        )
        money = Money.of(plain, without)
        broken = len(priced.violations)
        after = money(priced.total_cost)
        before = money(without.total_cost)
        text = f"The present routes cost {after} with it and {before} without."
        if broken > len(without.violations):
            text += f" With it they break {counted(broken, 'rule')}, so re-plan."
        return text
    return ""


def _preview(predictor: Predictor, plain: Day, learned: Day) -> None:
    if predictor.kind == "travel":
        capped = any(jam.cap_kmh for day in (plain, learned) for jam in day.traffic)
        remark = "Caps in km/h are not drawn." if capped else ""
        subheading("Speed by the hour, as a share of the limit", remark)
        chart(previews.traffic(plain, learned), "preview-chart", "Speed by the hour")
    elif predictor.kind == "fuel":
        earlier = {each.name: each.fuel_correction for each in plain.fleet}
        changed = (
            each.fuel_correction for each in learned.fleet if each.fuel_correction != earlier[each.name]
        )
        if correction := next(changed, None):
            subheading("Fuel on top of the physical model", "Outside the log’s range, nothing is added.")
            chart(previews.fuel(correction), "preview-chart", "The fuel correction")
    elif plain != learned:
        st.html(previews.orders(plain, learned, pickups=predictor.kind == "pickup"))
