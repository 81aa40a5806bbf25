"""Titles for a comparison's parts, with how to read each, which the dashboard and the report share."""

from engine.reports import wording
from engine.whatif.results import Comparison

Caption = tuple[str, str]

THREE_FIGURES = (
    "Three figures for each scenario",
    "Re-tuned: the routes stay, and speeds and departures are chosen anew. Re-planned: the routes may "
    "change too.",
)
GAINS = "What re-planning gains"
FIGURES = ("Each scenario’s best plan", "The cheapest routes found for it so far.")
MEASURES = (
    "How much the cost and the routes change",
    "Each scenario is searched several times: p is how often that found better routes than the base’s, by "
    "however little. The first row shows how often that happens with nothing changed.",
)
MAPS = "Legs that differ are in colour, and stops that change vehicle have a black ring."
TORNADO = ("What moves the cost most", "The change in cost at each end of a range.")
WATERFALL = "Each cause’s share is averaged over every order of applying them."
TRADE_OFF = (
    "Cost against CO₂e",
    "The base day, planned at ever higher carbon prices. Costs leave the carbon charge out. A label gives "
    "the cost per tonne avoided, against the cheapest plan.",
)
FORECAST = (
    "One plan for an uncertain forecast",
    "Each row is one set of routes, re-tuned on the day. The columns give its regret: how much more it "
    "would cost than the best routes for that scenario. “Fails” means that it breaks a rule or leaves out "
    "stops.",
)


def by_direction(comparison: Comparison) -> Caption:
    calm = "" if comparison.day.conditions.wind_ms else "There is no wind, so this is "
    wind = f"{'for' if calm else 'For'} a wind of {comparison.exposure.wind_ms:g} m/s."
    return "Cost by wind direction", f"{calm}{wind} Farther out is dearer; the centre is not zero."


def heat_map(comparison: Comparison) -> Caption:
    point = wording.compass_point(comparison.day.conditions.wind_from_deg)
    return (
        "Wind and temperature",
        f"The change in cost, for a wind from {point}. The dots mark the present values.",
    )
