"""The ablation in words and tables."""

from collections.abc import Mapping
from typing import Any

from engine.problem.words import listed
from engine.reports.studies.sheet import (
    Plot,
    Point,
    Sheet,
    Table,
    amount,
    budget,
    is_clear,
    sample,
    with_error,
)
from engine.research.studies.design import LONGER_TIMES, Study

_PARTS = {"pack": "The pack", "pool": "The route pool", "guide": "The MLP guide"}
_HEADINGS = ["Days, budget", "One wolf", "+ pack", "+ pool", "+ guide"]


def sheet(study: Study) -> Sheet:
    cells = study.figures["cells"]
    about = (
        f"{sample(study)}, on one thread. The short budget is {budget(study)}, and the longer one "
        f"{LONGER_TIMES} times that. Each part is added to those before it."
    )
    findings = [_finding(part, cells) for part in _PARTS]
    if dropped := sum(cell["dropped"] for cell in cells):
        findings.append(
            f"Left out, because the variants served different numbers of stops: {dropped} of the pairs."
        )
    remark = "The change in cost on the same day and seed, with its standard error. Below zero is a gain."
    series = {
        title: [
            Point(_name(c), c["variants"][part]["change"], c["variants"][part]["change_se"]) for c in cells
        ]
        for part, title in _PARTS.items()
    }
    changes = [
        [
            _name(c),
            amount(c["variants"]["wolf"]["cost"]),
            *(with_error(c["variants"][p], "change") for p in _PARTS),
        ]
        for c in cells
    ]
    seconds = [
        [_name(cell), *(amount(own["seconds"]) for own in cell["variants"].values())] for cell in cells
    ]
    tables = [
        Table(
            "One wolf’s cost, and each part’s change to it",
            "The pool is not used above 300 stops.",
            [_HEADINGS, *changes],
        ),
        Table(
            "Seconds taken",
            "A first plan is always finished, so a short budget can be overrun.",
            [_HEADINGS, *seconds],
        ),
    ]
    return Sheet(
        "What each part of the search adds",
        about,
        findings,
        [Plot("Each part’s effect", remark, "bars", series)],
        tables,
    )


def _name(cell: Mapping[str, Any]) -> str:
    return f"{cell['days']}, {cell['budget']}"


def _finding(part: str, cells: list[dict[str, Any]]) -> str:
    clear: dict[str, list[str]] = {"lowers": [], "raises": []}
    judged = [cell for cell in cells if cell["variants"][part]["change_se"] is not None]
    if not judged:
        return f"{_PARTS[part]} cannot be judged from a single pair of runs."
    for cell in judged:
        own = cell["variants"][part]
        if is_clear(own["change"], own["change_se"]):
            where = f"{cell['days']} with the {cell['budget']} budget ({with_error(own, 'change')})"
            clear["lowers" if own["change"] < 0 else "raises"].append(where)
    said = [f"{verb} the cost on {listed(places)}" for verb, places in clear.items() if places]
    if not said:
        return f"{_PARTS[part]} makes no difference that so many runs can show, beyond two standard errors."
    rest = " Elsewhere its effect is within two standard errors." * (
        sum(map(len, clear.values())) < len(judged)
    )
    return f"{_PARTS[part]} {', but '.join(said)}.{rest}"
