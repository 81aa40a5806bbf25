"""A table's problems by row, and its cells to correct in place."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from dashboard.state import uploading
from dashboard.state.intake import doubtful_rows
from dashboard.state.visitor import Visitor
from dashboard.ui.session import bind
from dashboard.ui.widgets import caption, heading, page_of
from engine.files.day_review import Edit, TableReview
from engine.files.spreadsheet.quoting import rows_named
from engine.reports import markup

_PROBLEMS_SHOWN = 100
_ROWS_A_PAGE = 10_000
_EFFECTS = {"error": "Cannot be used", "warning": "Worth a look", "skipped": "Skipped"}
_UNTOUCHED: dict[str, Any] = {"edited_rows": {}, "added_rows": [], "deleted_rows": []}


def show(visitor: Visitor, role: str, table: TableReview) -> None:
    """Draw the problems, if there are any, and the editor."""
    intake = visitor.intake
    doubtful = doubtful_rows(table)
    with st.container(key="review-problems"):
        if listed := problem_lines(table):
            remark = "Correct them in the cells below."
            if role == "stops":
                remark += " A row that cannot be used is listed as not served, and the rest are planned."
            heading("Problems", remark if doubtful else "", anchor="problems")
            headings = ["Where", "Column", "Effect", "What is the matter"]
            st.html(markup.table(headings, listed[:_PROBLEMS_SHOWN], text_columns=4))
            if len(listed) > _PROBLEMS_SHOWN:
                caption(f"{len(listed) - _PROBLEMS_SHOWN:,} more are named beside their cells below.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        heading("Cells", "Double-click a cell to change it. Your file itself stays as it is.")
        if doubtful:
            key = bind(visitor, "review-all-rows", intake.all_rows, partial(setattr, intake, "all_rows"))
            st.toggle("Show all rows", intake.all_rows, key)
    numbers = [row for row in table.rows if intake.all_rows or not doubtful or row in doubtful]
    _editor(visitor, role, table, page_of(numbers, _ROWS_A_PAGE, "Rows", f"review-{role}-rows"))


def problem_lines(table: TableReview) -> list[list[str]]:
    """Rows, column, effect and cause, the gravest first. Rows with the very same problem share a line."""
    rows: dict[tuple[str, int | None, str], list[int]] = {}
    for problem in sorted(table.problems, key=lambda problem: list(_EFFECTS).index(problem.severity)):
        rows.setdefault((problem.severity, problem.column, problem.text), []).append(problem.row)
    names = dict(enumerate(column.heading or column.letter for column in table.columns))
    return [
        [rows_named(these).capitalize(), "" if at is None else names.get(at, ""), _EFFECTS[severity], text]
        for (severity, at, text), these in rows.items()
    ]


def _editor(visitor: Visitor, role: str, table: TableReview, numbers: Sequence[int]) -> None:
    # Columns go by their letters, since headings may be blank or repeated.
    letters = [column.letter for column in table.columns]
    frame = pd.DataFrame([table.rows[row] for row in numbers], pd.Index(numbers, name="Row"), letters, str)
    config = {each.letter: st.column_config.TextColumn(each.heading or each.letter) for each in table.columns}
    if table.problems:
        texts = {problem.row: problem.text for problem in reversed(table.problems)}
        frame["Problem"] = [texts.get(row, "") for row in numbers]

    def apply(state: dict[str, Any]) -> None:
        edits = [
            Edit(numbers[int(at)], letters.index(letter), text or "")
            for at, cells in state["edited_rows"].items()
            for letter, text in cells.items()
        ]
        uploading.revise(visitor, lambda: visitor.intake.edit(role, edits))

    # The editor reports cells by position, so other rows need another editor.
    key = bind(visitor, f"review-{role}-cells-{hash(tuple(numbers)):x}", _UNTOUCHED, apply)
    with st.container(key="review-cells"):
        st.data_editor(
            frame, key=key, column_config=config, disabled=["_index", "Problem"], alt="The file’s cells"
        )
