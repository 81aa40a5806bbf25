"""A study as findings, tables and plots, and as a file."""

import json
from dataclasses import asdict

from engine.problem.words import counted
from engine.reports.studies import ablation, methods, sensitivity, tuning
from engine.reports.studies.sheet import Sheet
from engine.reports.terminal import aligned, listing, wrapped
from engine.research.studies.design import Study

FORMAT = 1
_SHEETS = {"methods": methods, "tuning": tuning, "sensitivity": sensitivity, "ablation": ablation}


def sheet_of(study: Study) -> Sheet:
    """All that is said of a study, in any form."""
    if not study.figures:
        return Sheet(
            f"The {study.name} study", _cut_short(study), ["Too few runs are done to compare any."], [], []
        )
    sheet: Sheet = _SHEETS[study.name].sheet(study)
    if unsearched := study.figures.get("unsearched"):
        sheet.findings.append(
            f"In {counted(unsearched, 'run')}, time ran out before the first iteration, so the result is "
            "only a first plan. The budget is very short, or the computer was busy."
        )
    if cut_short := _cut_short(study):
        return sheet._replace(about=f"As planned: {sheet.about}", findings=[cut_short, *sheet.findings])
    return sheet


def _cut_short(study: Study) -> str:
    if study.runs_done == study.runs:
        return ""
    return f"The study was stopped after {study.runs_done:,} of {study.runs:,} runs, so it is incomplete."


def report_study(study: Study, form: str, title: str) -> str:
    sheet = sheet_of(study)
    if form == "json":
        return json.dumps({"format": FORMAT, **asdict(study), "findings": sheet.findings}, indent=2)
    if form == "html":
        from engine.reports.studies.page import as_page  # which waits for Plotly and Folium

        return as_page(sheet, title)
    sections = [
        [sheet.title, *wrapped(sheet.about)],
        listing("Findings", sheet.findings),
        *([table.title, *aligned(table.rows), *wrapped(table.remark)] for table in sheet.tables),
    ]
    return "\n\n".join(map("\n".join, sections))
