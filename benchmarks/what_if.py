"""The what-if page's speed in a real browser, and whether a comparison's verdicts hold up."""

import time
from collections.abc import Iterator
from dataclasses import replace
from statistics import mean

import engine
from benchmarks.quality import sample_day
from benchmarks.redraw import LARGE_MOVES, chromium_browser, median_of, open_100_stops, redraw_s
from benchmarks.report import Figure
from engine.problem.scenario import READY_MADE
from tests.browser.driver import Dashboard, serve

_SIX = ("Winter gale", "Heat wave", "Resurfaced roads", "Fuel +30 %", "Wind reversed", "Heavier traffic")
# The tornado's bars have no figures that a slider must change, and it is drawn before the others.
_CHARTS = tuple(f".st-key-{chart} text" for chart in ("polar", "heat-map", "waterfall"))


def page(_: range) -> Iterator[Figure]:
    """On the 100-stop sample."""
    with chromium_browser() as browser, serve() as url:
        app = Dashboard(browser, url)
        open_100_stops(app)
        app.open_view("Sensitivity")
        idle_s = [redraw_s(app, slider, key, _CHARTS) for slider, key in LARGE_MOVES]
        yield median_of("What if, slider to all re-priced charts", idle_s, 1)

        app.open_view("Scenarios")
        for name in _SIX:
            began = time.perf_counter()  # each pin starts the comparison anew
            app.page.get_by_role("button", name=name).click()
            app.page.locator(".st-key-pinned", has_text=name).wait_for()
        app.open_view("Sensitivity")
        busy_s = [redraw_s(app, slider, key, _CHARTS) for slider, key in LARGE_MOVES[:4]]
        app.wait_for("compared")
        yield Figure("What if, six scenarios re-planned", time.perf_counter() - began, "s", 20)
        yield median_of("What if, slider to all charts meanwhile", busy_s, None)


def verdicts(seeds: range) -> Iterator[Figure]:
    """A change too small to matter, as two plain searches see it and as a comparison does."""
    day = sample_day(100)
    warmer = replace(day.conditions, temperature_c=day.conditions.temperature_c + 0.1)
    trifle = engine.Scenario(name="0.1 °C warmer", conditions=warmer)
    gale = engine.Scenario.ready_made(next(iter(READY_MADE)), day)
    naive = []
    shown = []
    noise = []
    gains = []
    for seed in seeds:
        plan = engine.solve(day, seconds=3, seed=seed)
        other = engine.solve(trifle.applied_to(day), seconds=3, seed=seed + 1_000)
        comparison = engine.compare(day, [trifle, gale], plan=plan, seed=seed)
        naive.append(100 * abs(other.total_cost / plan.total_cost - 1))
        shown.append(100 * abs(comparison.outcomes[0].f or 0.0))
        noise.append(100 * (comparison.noise or 0.0))
        gains.append(100 * (comparison.outcomes[1].gain or 0.0) / comparison.base.total_cost)
    for what, values in (
        ("0.1 °C warmer: change in cost between two searches", naive),
        ("0.1 °C warmer: change in cost in a comparison", shown),
        ("100-stop sample: noise band", noise),
        ("100-stop sample: gain of re-planning for a gale", gains),
    ):
        yield Figure(what, mean(values), "%", None, f"{min(values):.3f} to {max(values):.3f}")
