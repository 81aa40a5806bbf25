"""The Taguchi study in words and tables."""

import math
from collections.abc import Mapping
from operator import itemgetter
from typing import Any

from engine.problem.words import listed
from engine.reports.studies.sheet import (
    NONE,
    Plot,
    Point,
    Sheet,
    Table,
    budget,
    is_clear,
    percent,
    sample,
    with_error,
)
from engine.research.studies.design import FACTORS, Study

_GAP = itemgetter("gap")
_HEADINGS = ("Layers", "Neurons", "Rate", "Epochs", "Wolves", "Iter.", "Threshold")


def sheet(study: Study) -> Sheet:
    rows, factors, defaults = (study.figures[part] for part in ("rows", "factors", "defaults"))
    cap = (
        f"The rows have no time cap, and the defaults have {budget(study)}."
        if study.settings["iterations"]
        else f"Every search is capped at {budget(study)} on one thread."
    )
    about = (
        f"27 settings and today’s defaults on {sample(study)}. Sizes: "
        f"{listed(study.settings['sizes'])} stops. {cap}"
    )
    ranges = {name: max(map(_GAP, levels)) - min(map(_GAP, levels)) for name, levels in factors.items()}
    findings = [
        _effects(factors, ranges),
        f"Today’s defaults, with up to {defaults['wolves']} wolves and the shipped guide, cost "
        f"{with_error(defaults, 'gap', '')} above the best plans found. The 27 rows cost from "
        f"{percent(min(map(_GAP, rows)))} to {percent(max(map(_GAP, rows)))} above them, and the least of "
        "so many is flattered by chance.",
    ]
    if capped := sum(row["capped"] for row in rows) / len(rows):
        findings.append(
            f"The time cap ended {percent(capped, 0)} of the rows’ searches before their last iteration."
        )
    series = {
        FACTORS[name].title: [Point(f"{each['level']:g}", each["gap"], each["gap_se"]) for each in levels]
        for name, levels in factors.items()
    }
    remark = "Cost above the best plan found, over the nine rows at each level, with standard errors."
    means = [
        [
            FACTORS[name].title,
            *(f"{percent(each['gap'])} at {each['level']:g}" for each in levels),
            percent(ranges[name]),
        ]
        for name, levels in factors.items()
    ]
    trials = [
        [
            str(at),
            *(f"{level:g}" for level in row["levels"].values()),
            percent(row["gap"]),
            f"{row['seconds']:.2f}",
        ]
        for at, row in enumerate(rows, 1)
    ]
    usual = [str(defaults["wolves"]) if name == "wolves" else NONE for name in FACTORS]
    trials.append(["Default", *usual, percent(defaults["gap"]), f"{defaults['seconds']:.2f}"])
    tables = [
        Table("Means by level", "", [["Factor", "Level 1", "Level 2", "Level 3", "Range"], *means]),
        Table(
            "The 27 rows",
            "The gap is the cost above the best plan found for the day.",
            [["Row", *_HEADINGS, "Gap", "Secs"], *trials],
        ),
    ]
    return Sheet(
        "Taguchi tuning", about, findings, [Plot("Means of means", remark, "panels", series)], tables
    )


def _effects(factors: Mapping[str, list[dict[str, Any]]], ranges: Mapping[str, float]) -> str:
    """Names a factor only if its best and worst levels are clearly apart."""
    clear = []
    for name in sorted(ranges, key=lambda name: -ranges[name]):
        best = min(factors[name], key=_GAP)
        worst = max(factors[name], key=_GAP)
        if best["gap_se"] is None:
            return "One day with one seed cannot tell a factor’s effect from luck."
        if is_clear(ranges[name], math.hypot(best["gap_se"], worst["gap_se"])):
            title = FACTORS[name].title.lower()
            clear.append(f"{title} ({100 * ranges[name]:.2f} points, best at {best['level']:g})")
    if not clear:
        return "No factor moves the cost by more than two standard errors."
    return f"The factors that move the cost by more than two standard errors: {listed(clear)}."
