"""The workbook's Assumptions sheet."""

from collections.abc import Mapping, Sequence

from engine.problem.day import Day
from engine.problem.plan import Plan
from engine.problem.words import counted
from engine.reports import allocation, statements, wording
from engine.reports.exports.workbook.worksheet import (
    BOLD,
    RULED,
    TITLE,
    WRAPPED,
    Sheet,
)
from engine.reports.further_settings import further_settings


def write_assumptions(sheet: Sheet, day: Day, plan: Plan) -> None:
    """What the figures rest on."""
    now = plan.conditions
    topics = statements.assumptions(day)
    weather = [
        ("Wind", wording.wind(now) if now.wind_ms else "None"),
        ("Temperature", wording.condition(now, "temperature_c")),
        ("Road surface", wording.condition(now, "surface").capitalize()),
        *further_settings(day, "conditions"),
    ]
    reading = [
        ("CO₂e by stop", allocation.METHOD),
        ("Well to wheel", "CO₂e with the fuel’s production and supply"),
        ("Advised speed", "The speed to cruise at wherever limits and traffic allow it"),
        ("Times", "To the nearest minute; +1d is on the next day"),
        ("Routes", _origin(plan)),
    ]
    topics = {"Conditions": weather, **topics, "Reading this workbook": reading}
    if day.notes:
        topics["Notes on the files read"] = [("Note", note) for note in day.notes]
    write_facts(sheet, "Assumptions", topics)


def write_facts(sheet: Sheet, title: str, topics: Mapping[str, Sequence[tuple[str, object]]]) -> None:
    """Names beside their values, by topic."""
    sheet.set_widths([24, 72])
    sheet.line(title, TITLE)
    for topic, pairs in topics.items():
        sheet.section(topic, "")
        for pair in pairs:
            sheet.cells(pair, [WRAPPED | RULED | BOLD, WRAPPED | RULED])


def _origin(plan: Plan) -> str:
    if (search := plan.search) is None:
        return "Given, and then checked and priced"
    if search.stopped_by == "proof":
        return "Proven the best under the exact model, whose speeds come in levels, when it was planned"
    return (
        f"The best found in {counted(search.iterations, 'round')} and {search.seconds:.1f} s of search "
        f"({search.method}, seed {search.seed}), and not proven optimal"
    )
