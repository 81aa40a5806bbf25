"""A comparison for a terminal."""

from engine.reports import wording
from engine.reports.comparison import findings, rows, words
from engine.reports.terminal import aligned, listing, wrapped
from engine.whatif.results import Comparison

_ADVICE = {
    "unsearched": "–",
    "keep": "keep routes",
    "replan": "re-plan",
    "must_replan": "must re-plan",
    "other_stops": "other stops",
}


def as_text(comparison: Comparison) -> str:
    """The three figures, the findings, each scenario's story, and the other tables."""
    day = comparison.day
    money = words.money_for(comparison)
    outcomes = comparison.outcomes
    stories = [
        f"{each.name} ({', '.join(words.changes(day, each.day)) or 'no change'}): "
        + findings.story(comparison, each)
        for each in outcomes
    ]
    noise = [findings.on_noise(comparison)] if comparison.search else []
    sections = [
        wrapped(f"Base: {money(comparison.base.total_cost)} with {wording.weather(day.conditions)}"),
        _three_figures(comparison) if outcomes else [],
        listing("Findings", [*findings.findings(comparison), *noise]),
        listing("Scenarios", stories),
        _table("Each scenario's best plan", rows.figures(comparison)),
        _table("What adds to the cost of the same plan", rows.causes(comparison)),
        _table("The paper's measures", rows.measures(comparison)) if comparison.search else [],
        _table("Cost against CO2e, without any carbon charge", rows.trade_off(comparison)),
        listing("One plan for an uncertain forecast, and its regrets", _forecast(comparison)),
    ]
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def _three_figures(comparison: Comparison) -> list[str]:
    """A figure that cannot be compared with the base's has a star."""
    table = [["Scenario", "Kept", "Re-tuned", "Re-planned", "Advice"]]
    starred = False
    for outcome in comparison.outcomes:
        cells = rows.costs_and_remarks(comparison, outcome)
        stars = ["*" if "serves" in remark or "breaks" in remark else "" for _, remark in cells]
        starred |= any(stars)
        costs = [star + cost for star, (cost, _) in zip(stars, cells, strict=True)]
        table.append([outcome.name, *costs, _ADVICE[outcome.verdict]])
    return aligned(table) + ["* breaks a rule, or serves other stops than the base"] * starred


def _forecast(comparison: Comparison) -> list[str]:
    """A line for each candidate, since scenarios' names are too long for headings."""
    (_, _, *likely), *bets = rows.forecast(comparison)
    return [
        f"Routes for {whose}: {'no average' if cost == '–' else f'{cost} on average'}; "
        + ", ".join(map(" ".join, zip(likely, regrets, strict=True)))
        for whose, cost, *regrets in bets
    ]


def _table(title: str, table: rows.Rows) -> list[str]:
    return [title, *aligned(table)] if len(table) > 1 else []
