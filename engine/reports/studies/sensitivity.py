"""The sensitivity study in words and tables."""

from collections.abc import Iterator, Mapping
from typing import Any

from engine.problem.words import counted, listed
from engine.reports.studies.sheet import Plot, Point, Sheet, Table, budget, percent, with_error
from engine.research.studies.design import Study
from engine.research.studies.sensitivity import BUDGETS, CHANGES, CONTROL, STRONGEST_WIND

_PAPER_S_LARGE = 150  # stops


def sheet(study: Study) -> Sheet:
    bands = study.figures["bands"]
    worth = percent(study.figures["worthwhile"], 1)
    about = (
        f"Generated days: {listed(list(map(_days, bands)))}. Each is planned with no wind, at "
        "15 °C, on new asphalt, and again with one thing changed. "
        f"All of a day’s searches share {budget(study, BUDGETS)}."
    )

    def plot(title: str, remark: str, name: str) -> Plot:
        series = {
            _stops(band): [
                Point(key, band["changes"][key][name], band["changes"][key][f"{name}_se"]) for key in CHANGES
            ]
            for band in bands
        }
        return Plot(title, remark, "bars", series)

    plots = [
        plot("Change in cost, f", "After re-planning.", "f"),
        plot("Days on which any route differs, p", "With search noise taken out.", "p"),
        plot("Days on which re-planning pays", f"By more than {worth} of the cost.", "p_worthwhile"),
    ]
    remark = (
        "f: the change in cost after re-planning. Found: a search from the calm day’s routes found cheaper "
        "ones, as it also does in the control, where nothing changed. p: a route differs because it suits "
        f"the new conditions, and not the calm day too. Pays: the new routes save over {worth}. "
        "Saving: what they save on average. ± is a standard error."
    )
    tables = [_table(band, remark if band is bands[0] else "") for band in bands]
    return Sheet(
        "What wind, temperature and surface change", about, list(_findings(bands[-1], worth)), plots, tables
    )


def _stops(band: Mapping[str, Any]) -> str:
    return f"{band['from_stops']} to {band['to_stops']} stops"


def _days(band: Mapping[str, Any]) -> str:
    return f"{counted(band['days'], 'day')} of {_stops(band)}"


def _findings(band: Mapping[str, Any], worth: str) -> Iterator[str]:
    changes = band["changes"]
    wind = changes[STRONGEST_WIND]
    yield (
        "The paper’s abstract says that wind changes over 80 % of large plans, while its "
        "Table 10 tops out at 31 % "
        f"(27 % for wind). Here, on {_days(band)}, {STRONGEST_WIND.lower()} changes some route on "
        f"{percent(wind['p'], 0)} of days. The change saves over "
        f"{worth} on {percent(wind['p_worthwhile'], 0)} of "
        f"days, and {percent(wind['saving'])} on average."
    )
    if band["from_stops"] <= _PAPER_S_LARGE:
        yield f"The paper’s large days have over {_PAPER_S_LARGE} stops, so this does not test its claim."
    else:
        yield (
            f"Counting any change, that is {_beside(wind['p'])}. Counting "
            f"those that pay, it is {_beside(wind['p_worthwhile'])}."
        )
    yield (
        "With nothing changed, searching again found cheaper routes "
        f"{percent(changes[CONTROL]['p_found'], 0)} of the "
        "time. Routes that are cheaper on the calm day too are not put down to the weather."
    )
    costs = [f"{name[0].lower()}{name[1:]}: {percent(changes[name]['f'], 1, '+')}" for name in CHANGES]
    yield (
        "In the paper, cost rises by about 5 % for wind, 4.5 % for heat and 5 % for the surface. "
        f"Here, on days of {_stops(band)}, it changes with {'; '.join(costs)}."
    )
    if any(changes[name]["f"] < 0 for name, change in CHANGES.items() if "temperature_c" in change):
        yield "Heat can lower the cost here: these trucks feel it in their tyres, which roll better warm."


def _beside(share: float) -> str:
    if share > 0.8:
        return "in line with the abstract"
    return "between the table and the abstract" if share > 0.31 else "within Table 10’s range"


def _table(band: Mapping[str, Any], remark: str) -> Table:
    rows = [
        [
            name,
            with_error(own, "f"),
            *(percent(own[measure], 0) for measure in ("p_found", "p", "p_worthwhile")),
            with_error(own, "saving", ""),
        ]
        for name, own in band["changes"].items()
    ]
    return Table(_days(band), remark, [["Change", "f", "Found", "p", "Pays", "Saving"], *rows])
