"""A comparison's tables as HTML."""

from collections.abc import Mapping

from engine.problem.plan import Plan
from engine.reports.comparison import maps, rows, words
from engine.reports.markup import Html, swatch, table, tag
from engine.whatif.results import Comparison

_TONES = {"replan": "gh-better", "must_replan": "gh-worse", "other_stops": "gh-worse"}


def three_figures(comparison: Comparison) -> Html:
    """Each scenario with what differs, its three costs and the advice."""

    def noted(main: str, remark: str) -> Html:
        bad = any(word in remark for word in ("breaks", "late"))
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


def route_changes(comparison: Comparison, plan: Plan, *, all_routes: bool) -> Html:
    """Each vehicle whose route differs from the base's and, with `all_routes`, the rest below them."""
    labels = {stop.id: stop.label for stop in comparison.day.stops}
    money = words.money_for(comparison)
    before, after = ({route.vehicle: route for route in one.routes} for one in (comparison.base, plan))
    changed: list[list[str]] = []
    same: list[list[str]] = []
    for vehicle, colour in maps.shared_colours(comparison.day, comparison.base, plan).items():
        routes = before.get(vehicle), after.get(vehicle)
        old, new = (route.stop_ids if route else () for route in routes)
        costs = [money(route.cost.total) if route else "–" for route in routes]
        (same if old == new else changed).append([swatch(colour, vehicle), _told(old, new, labels), *costs])
    shown = table(["Vehicle", "Route", "Base", "Scenario"], changed + same * all_routes, text_columns=2)
    return tag("div", shown, css="gh-routes")


def _told(old: tuple[str, ...], new: tuple[str, ...], labels: Mapping[str, str]) -> str:
    if old == new or not new:
        return "The same." if new else "Stays at the depot."
    moves = (("Takes", [s for s in new if s not in old]), ("Gives up", [s for s in old if s not in new]))
    told = [f"{verb} {', '.join(labels[stop] for stop in stops)}." for verb, stops in moves if stops]
    was = [stop for stop in old if stop in new]
    now = [stop for stop in new if stop in old]
    if was != now:
        told.append("Goes the other way round." if was == now[::-1] else "Changes its order of stops.")
    return " ".join(told)


def plain(listed: rows.Rows) -> Html:
    """One of the tables in `rows`."""
    return table(listed[0], listed[1:])
