"""The Taguchi study in words and tables."""

from operator import itemgetter

from engine.problem.words import listed
from engine.reports.studies.sheet import NONE, Plot, Point, Sheet, Table, budget, percent, sample, with_error
from engine.studies.design import FACTORS, Study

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
    nth, best = min(enumerate(rows, 1), key=lambda each: each[1]["gap"])
    ranges = {name: max(map(_GAP, levels)) - min(map(_GAP, levels)) for name, levels in factors.items()}
    ranked = sorted(ranges, key=lambda name: -ranges[name])
    effects = [f"{FACTORS[name].title.lower()} ({100 * ranges[name]:.2f} points)" for name in ranked[:3]]
    least = [
        f"{FACTORS[name].title.lower()} {min(levels, key=_GAP)['level']:g}"
        for name, levels in factors.items()
    ]
    findings = [
        f"The best row, number {nth}, costs {with_error(best, 'gap', '')} above the best plans found. "
        "Today’s "
        f"defaults, with {defaults['wolves']} wolves and the shipped guide, cost "
        f"{with_error(defaults, 'gap', '')} "
        "above them. The best of 27 rows is flattered by chance.",
        f"The factors that move the cost most are {listed(effects)}. "
        "A range of a few standard errors may be noise.",
        f"The levels with the least mean are {listed(least)}.",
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
            *(f"{each['level']:g}: {percent(each['gap'])}" for each in levels),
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
    trials.append(["Now", *usual, percent(defaults["gap"]), f"{defaults['seconds']:.2f}"])
    tables = [
        Table("Means by level", "", [["Factor", "Level 1", "Level 2", "Level 3", "Range"], *means]),
        Table(
            "The 27 rows",
            "The last row has today’s defaults.",
            [["Row", *_HEADINGS, "Above", "Secs"], *trials],
        ),
    ]
    return Sheet(
        "Taguchi tuning", about, findings, [Plot("Means of means", remark, "panels", series)], tables
    )
