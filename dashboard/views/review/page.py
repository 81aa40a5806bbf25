"""The review of an upload, which stands in for the page until it is accepted or left."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from dashboard.state import uploading
from dashboard.state.intake import doubtful_rows, guesses
from dashboard.state.visitor import Visitor
from dashboard.ui.notices import folded
from dashboard.ui.session import bind
from dashboard.ui.widgets import caption, heading
from dashboard.views.review import cells, columns, depot_map
from engine.files.day_review import Choices, Question, Review, TableReview
from engine.files.orders.depot_finding import NoDepotQuestion
from engine.files.spreadsheet.guess_notes import ColumnGuess, SheetGuess
from engine.problem.words import counted
from engine.reports import wording
from engine.reports.markup import Html, bullets, facts, notice, tag

_ASKED = {
    "sheet": "Which sheet holds the table?",
    "columns": "Which column is which?",
    "coordinates": "Coordinates are needed.",
    "date": "Which date is to be planned?",
    "depot": "Where is the depot?",
    "rows": "Some cells need correcting.",
}


def show(visitor: Visitor) -> None:
    """Draw the review of the table that the visitor is looking at."""
    intake = visitor.intake
    found = intake.found
    assert found is not None
    role = intake.table if intake.table in found.tables else next(iter(found.tables), "stops")
    table = found.tables.get(role)

    with st.container(key="review", horizontal=True, vertical_alignment="center", wrap=False):
        st.html(tag("div", tag("h1", "Check your file"), tag("p", _size(visitor, found)), css="gh-title"))
        if intake.choices[role] != Choices():
            undo = partial(uploading.revise, visitor, partial(intake.choose, role, Choices()), redraw=True)
            st.button("Undo my changes", on_click=undo, type="tertiary")
        st.button("Cancel", on_click=uploading.close_review, args=(visitor,))
        st.button(
            "Accept and plan",
            on_click=uploading.accept_review,
            args=(visitor,),
            type="primary",
            disabled=not found.day,
        )
    st.html(tag("div", *_notices(visitor, found), css="gh-verdicts"))
    with st.container(key="review-choices", horizontal=True, vertical_alignment="bottom"):
        _pickers(visitor, found, role)

    # The style sheet works out the cards' height from the number of columns.
    st.html(f"<style>:root {{ --columns: {len(table.columns) if table else 0}; }}</style>")
    left, right = st.columns([6, 5])
    with left, st.container(key="review-columns", border=True, gap="xsmall"):
        if table:
            columns.show(visitor, role, table)
        else:
            caption("These files have no columns to choose. The notes below say how they were read.")
    with right, st.container(key="review-map", border=True, gap="xsmall"):
        if role == "fleet" and found.day:
            fleet = facts((kind.label, wording.vehicles(kind)) for kind in found.day.fleet)
            st.html(tag("div", tag("h3", "The fleet as it was read"), fleet))
        else:
            depot_map.show(visitor, found)
    if table:
        cells.show(visitor, role, table)
    if found.notes:
        heading("Notes", "All that was assumed or left out in reading the files.")
        st.html(tag("div", bullets(found.notes), css="gh-notes"))


def _size(visitor: Visitor, found: Review) -> str:
    parts = [visitor.intake.title]
    if found.stops:
        parts.append(counted(len(found.stops), "stop"))
        parts += [counted(len(found.depots), "depot")] if len(found.depots) > 1 else []
        delivered = sum(stop.delivery_kg for stop in found.stops.values())
        parts.append(f"{wording.number(delivered)} kg to deliver" if delivered else "no weights to deliver")
    return " · ".join(parts)


def _notices(visitor: Visitor, found: Review) -> Iterator[Html]:
    if visitor.upload_error:
        yield notice("error", "The day was not opened.", folded(visitor.upload_error.splitlines()))
    if visitor.edit_error:
        yield notice("error", "Nothing was changed.", visitor.edit_error)
    doubts = [doubt for role, table in found.tables.items() for doubt in _doubts(found, role, table)]
    remarks = [_in_brief(found, table, note) for table in found.tables.values() for note in table.doubts]
    if found.question:
        asked = _ASKED[found.question.topic]
        yield notice("warning", asked, folded(_detail(found, found.question).splitlines()))
    elif doubts or remarks:
        brief = (tag("span", doubt, " ") for doubt in doubts)
        yield notice("info", "Ready to plan. Check first:", *brief, *([bullets(remarks)] if remarks else []))
    else:
        yield notice("info", "Ready to plan.", "Check that the stops are where you expect them.")


def _detail(found: Review, question: Question) -> str:
    if isinstance(question, NoDepotQuestion):
        return "The file does not say. Click its place on the map, type its coordinates, or pick its row."
    text = str(question)
    if found.asked_of == "stops" and "stops" in found.tables:  # the title names the file
        text = text.removeprefix(f"{found.tables['stops'].name}: ")
    return text.removeprefix(f"{_ASKED[question.topic]} ")


def _in_brief(found: Review, table: TableReview, note: str) -> str:
    """Without the name of the stops' file, which the title gives."""
    if table is not found.tables.get("stops"):
        return note
    rest = note.removeprefix(table.name).lstrip(":, ")
    return rest[0].upper() + rest[1:]


def _doubts(found: Review, role: str, table: TableReview) -> Iterator[Html]:
    where = f" in the {role}" if len(found.tables) > 1 else ""
    bad = {problem.row for problem in table.problems if problem.severity == "error"}
    if guessed := sum(column.guessed for column in table.columns):
        yield tag("span", f"{counted(guessed, 'column')}{where} {'is' if guessed == 1 else 'are'} guessed.")
    for note in guesses(table):
        if isinstance(note, SheetGuess):
            yield tag("span", f"The sheet “{table.sheet}” is a guess.")
        elif not (isinstance(note, ColumnGuess) or note in table.doubts):  # shown otherwise
            yield tag("span", note)
    if bad:
        yield tag("a", f"{counted(len(bad), 'row')}{where} cannot be used.", href="#problems")
    if odd := doubtful_rows(table) - bad:
        yield tag(
            "a",
            f"{counted(len(odd), 'row')}{where} {'is' if len(odd) == 1 else 'are'} worth a look.",
            href="#problems",
        )


def _pickers(visitor: Visitor, found: Review, role: str) -> None:
    intake = visitor.intake
    table = found.tables.get(role)

    def key(name: str, value: Any, choices: Callable[[Any], Choices]) -> str:
        def apply(new: Any) -> None:
            uploading.revise(visitor, lambda: intake.choose(role, choices(new)), redraw=True)

        return bind(visitor, f"review-{role}-{name}", value, apply)

    if len(found.tables) > 1:
        shown = bind(visitor, "review-table", role, partial(setattr, intake, "table"))
        st.segmented_control(
            "Table", list(found.tables), default=role, format_func=str.capitalize, required=True, key=shown
        )
    if table is None:
        return
    if len(table.sheets) > 1:
        # Columns and cells that were chosen on one sheet mean nothing on another.
        picked = key("sheet", table.sheet, lambda sheet: Choices(sheet=sheet))
        st.selectbox("Sheet", table.sheets, table.sheets.index(table.sheet), key=picked, width=170)
    if role == "stops" and len(found.dates) > 1:
        dates = list(found.dates)
        date = found.date if found.date in dates else None
        st.selectbox(
            "Date to plan",
            dates,
            None if date is None else dates.index(date),
            lambda day: f"{day:%a} {day.day} {day:%b %Y} ({counted(found.dates[day], 'row')})",
            key("date", date, lambda day: replace(intake.choices[role], date=day)),
            placeholder="Choose a date",
            width=240,
        )
    if role == "stops" and (found.stops or found.depot):
        depot_map.depot_fields(visitor, found)
    picked = key("header", table.header_row, lambda row: replace(intake.choices[role], header_row=row))
    help_text = "0 if the file has no headings"
    st.number_input("Headings in row", 0, None, table.header_row, key=picked, help=help_text, width=135)
