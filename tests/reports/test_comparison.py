import json
import re
from dataclasses import replace
from html.parser import HTMLParser

import pytest

from engine import Conditions, Prices, Scenario, compare, report
from engine.reports.comparison import exposure_charts, maps, rows, words
from tests.whatif.test_compare import QUICK, windy_triangle

HOSTILE = "</script><b>{{ 7*7 }} ${x} %{y} *a*"


@pytest.fixture(scope="module")
def comparison():
    day, gale = windy_triangle()
    day = replace(
        day,
        depots=[replace(day.depots[0], name=HOSTILE)],
        stops=[replace(stop, id=HOSTILE + stop.id, name=HOSTILE) for stop in day.stops],
        fleet=[replace(day.fleet[0], name=HOSTILE)],
        prices=Prices(currency="<u>${x}"),
    )
    mixed = Scenario(name="mixed", conditions=Conditions(wind_ms=7, temperature_c=-3, surface="cobbles"))
    options = QUICK | {"carbon_prices": [700, 5_000], "likelihoods": {"Base": 0.5, HOSTILE: 0.5}}
    return compare(day, [replace(gale, name=HOSTILE), mixed], **options)


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.texts.append((self.tags[-1][0] if self.tags else "", data))


def test_users_text_stays_text_in_the_report(comparison):
    html = report(comparison, title=HOSTILE)
    page = Page(html)
    assert {("h1", HOSTILE), ("b", HOSTILE), ("h2", f"Scenario: {HOSTILE}")} <= set(page.texts)
    assert "u" not in {tag for tag, _ in page.tags}
    for live in ("<b>{{", "{{ 7*7 }}", "<u>${x}"):
        assert live not in html


def test_the_report_has_every_part_and_points_at_nothing_outside_itself(comparison):
    page = Page(report(comparison))
    addresses = [value for _, named in page.tags for key, value in named.items() if key in ("src", "href")]
    assert addresses
    assert all(address.startswith("data:") for address in addresses)
    headings = {text for tag, text in page.texts if tag == "h2"}
    assert {"Findings", "Cost against CO₂e", "One plan for an uncertain forecast"} <= headings
    assert "Assumptions of the base" in headings
    assert sum("data-map" in named for _, named in page.tags) >= 3


def test_table_json_and_report_give_the_same_figures(comparison):
    document, money = json.loads(report(comparison, "json")), words.money_for(comparison)
    text = report(comparison, "text")
    shown = "\n".join(text for _, text in Page(report(comparison)).texts)
    for outcome, listed in zip(comparison.outcomes, document["scenarios"], strict=True):
        for step in ("kept", "retuned", "replanned"):
            cost = getattr(outcome, step).total_cost
            assert listed[f"{step}_cost"] == cost
            assert money(cost) in text
            assert money(cost) in shown
    for finding in document["findings"]:
        assert finding in " ".join(text.split())
        assert finding in shown
    assert max(map(len, text.splitlines())) <= 80


def test_the_waterfall_as_shown_leads_exactly_from_the_base_to_the_scenario(comparison):
    for outcome in comparison.outcomes:
        labels = exposure_charts.waterfall(comparison, outcome).data[-1]["text"]
        plain = ["".join(text for _, text in Page(label).texts).replace("−", "-") for label in labels]
        first, *steps, last = (round(100 * float(re.match(r"[-+.\d]+", text)[0])) for text in plain)
        assert first + sum(steps) == last == round(100 * outcome.replanned.total_cost)
        assert first == round(100 * comparison.base.total_cost)


def test_the_control_stands_beside_each_scenarios_p(comparison):
    _, control, gale, _ = rows.measures(comparison)
    assert control == ["Unchanged (the control)", "0.0 %", "0 % (0 of 2)"]
    assert gale[2] == "100 % (1 of 1)"


def test_changed_legs_stand_out_on_both_maps(comparison):
    outcome = comparison.outcomes[0]
    before, after = maps.pair(comparison.day, comparison.base, outcome.day, outcome.best)
    assert [leg["weight"] for leg in before["legs"] + after["legs"]] == [3.5] * 6
    assert [leg["path"][::-1] for leg in before["legs"]] == [leg["path"] for leg in after["legs"]][::-1]
