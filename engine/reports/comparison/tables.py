"""A comparison's tables as HTML."""

from engine.problem.plan import Plan
from engine.reports.comparison import maps, rows, words
from engine.reports.markup import Html, swatch, table, tag
from engine.whatif.results import Comparison

_TONES = {"replan": "gh-better", "must_replan": "gh-worse", "other_stops": "gh-worse"}


def three_figures(comparison: Comparison) -> Html:
    """Each scenario with what differs, its three costs and the advice."""

    def noted(main: str, remark: str) -> Html:
        bad = any(word in remark for word in ("breaks", "late", "serves"))
        return tag("span", main, tag("small", remark, css="gh-bad" if bad else ""), css="gh-noted")

    body = [
        [
            tag(
                "span",
                tag("b", each.name),
                tag("small", words.described(comparison.day, each.day)),
                css="gh-noted",
            ),
            *(noted(*cell) for cell in rows.costs_and_remarks(comparison, each)),
            tag("span", words.VERDICTS[each.verdict], css=f"gh-verdict {_TONES.get(each.verdict, '')}"),
        ]
        for each in comparison.outcomes
    ]
    return table(["Scenario", *words.STEPS.values(), "Advice"], body)


def route_changes(comparison: Comparison, plan: Plan) -> Html:
    """Each vehicle whose route differs from the base's, with the stops that it gains and loses."""
    labels = {stop.id: stop.label for stop in comparison.day.stops}
    before, after = (
        {route.vehicle: route.stop_ids for route in one.routes} for one in (comparison.base, plan)
    )
    body = []
    for vehicle, colour in maps.shared_colours(comparison.day, comparison.base, plan).items():
        old, new = before.get(vehicle, ()), after.get(vehicle, ())
        gained, lost = (
            [labels[s] for s in ours if s not in theirs] for ours, theirs in ((new, old), (old, new))
        )
        told = [
            f"{verb} {', '.join(stops)}." for verb, stops in (("Takes", gained), ("Gives up", lost)) if stops
        ]
        if not told:
            told = [
                "Drives its route the other way round."
                if new == old[::-1]
                else "Serves its stops in another order."
            ]
        if old != new:
            body.append([swatch(colour, vehicle), " ".join(told) if new else "Stays at the depot."])
    return (
        table(["Vehicle", "Change"], body, text_columns=2)
        if body
        else tag("p", "Every route stays as it is.")
    )


def plain(listed: rows.Rows) -> Html:
    """One of the tables in `rows`."""
    return table(listed[0], listed[1:])
