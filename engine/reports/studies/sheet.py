"""What a study's report is made of, and how its figures are written."""

import re
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

from engine.problem.words import counted
from engine.research.studies.design import LEAST_TIMED_STOPS, Study

_SURE_ERRORS = 2  # standard errors
_LEAST = 5e-5  # of the cost: less is shown as nothing
NONE = "–"


class Table(NamedTuple):
    """The first row holds the headings."""

    title: str
    remark: str
    rows: list[list[str]]


class Point(NamedTuple):
    label: str
    share: float
    error: float | None = None


class Plot(NamedTuple):
    """Series of shares: as grouped `bars`, or as `panels` side by side."""

    title: str
    remark: str
    kind: Literal["bars", "panels"]
    series: dict[str, list[Point]]


class Sheet(NamedTuple):
    title: str
    about: str
    findings: list[str]
    plots: list[Plot]
    tables: list[Table]


def is_clear(share: float, error: float) -> bool:
    """Whether a difference with this standard error is taken to be real."""
    return abs(share) > max(_LEAST, _SURE_ERRORS * error)


def percent(share: float | None, digits: int = 2, sign: str = "") -> str:
    return NONE if share is None else f"{100 * share:{sign}z.{digits}f} %"


def unbroken(text: str) -> str:
    """For a page: no line ends between a number and its unit."""
    return re.sub(r"(?<=\d) (?=%|m/s|°C)", "\N{NO-BREAK SPACE}", text)


def with_error(figures: Mapping[str, Any], name: str, sign: str = "+") -> str:
    """`+1.20 ± 0.05 %`, from a share and the standard error that is named after it."""
    error = figures[f"{name}_se"]
    text = percent(figures[name], 2, sign)
    return text if error is None else f"{text.removesuffix(' %')} ± {percent(error)}"


def amount(value: float | None) -> str:
    return NONE if value is None else f"{value:,.2f}"


def budget(study: Study, times: int = 1) -> str:
    if iterations := study.settings["iterations"]:
        return f"{counted(times * iterations, 'iteration')} (not equal time)"
    return (
        f"{times * study.settings['ms_per_stop']:g} ms a stop (counting at least {LEAST_TIMED_STOPS} stops)"
    )


def sample(study: Study) -> str:
    """Such as `2 generated days of each size and 1 file, with 3 seeds each`."""
    days = study.settings["days"]
    files = len(study.settings["files"])
    parts = [
        f"{counted(days, 'generated day')} of each size" if days else "",
        counted(files, "file") if files else "",
    ]
    return f"{' and '.join(filter(None, parts))}, with {counted(study.settings['seeds'], 'seed')} each"
