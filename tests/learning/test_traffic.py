"""Traffic periods from trips."""

import datetime as dt
from dataclasses import replace

import pytest

import engine
from engine import Itinerary, TrafficPeriod
from engine.reports.learning import verdict
from tests.learning.logs import DAY, MONDAY, learn, refusal, said, trip_rows, trips

HOUR = 3_600


def weekday_rush(weekday, hour):
    return 0.5 if weekday < 5 and 7 <= hour < 10 else 1


@pytest.fixture(scope="module")
def weekly():
    return learn(trips(trip_rows(weekday_rush)))


def periods(predictor, day=DAY, date=MONDAY):
    return [
        (each.from_s / HOUR, each.to_s / HOUR, each.factor) for each in predictor.apply(day, date).day.traffic
    ]


def test_the_mlp_tells_a_weekday_from_a_sunday(weekly):
    assert weekly.validation.winner == "mlp"
    assert min(factor for *_, factor in periods(weekly)) == pytest.approx(0.5, abs=0.06)
    assert all(factor > 0.85 for *_, factor in periods(weekly, date=MONDAY - dt.timedelta(1)))


def test_the_hours_median_is_used_where_the_mlp_does_not_win():
    predictor = learn(trips(trip_rows(noise=0)))
    assert predictor.validation.baseline_error == 0
    assert "so the baseline is used" in verdict(predictor)
    assert periods(predictor) == [(7, 10, 0.5)]


def test_held_out_trips_change_no_prediction(weekly):
    rows = trip_rows(weekday_rush)
    for row in rows[224:]:
        row[1] *= 2
    changed = learn(trips(rows[::-1])).validation  # newest first, as many exports are
    assert changed.actual == pytest.approx([2 * minutes for minutes in weekly.validation.actual])
    assert (changed.mlp, changed.baseline) == (weekly.validation.mlp, weekly.validation.baseline)


def test_leaving_later_never_arrives_earlier(weekly):
    day = weekly.apply(DAY, MONDAY).day
    arrivals, drives = [], []
    for start_s in range(6 * HOUR, 11 * HOUR, 600):
        later = replace(day, depots=[replace(day.depots[0], window_start_s=start_s)])
        timed = Itinerary(stop_ids=["A"], depart_s=[start_s, start_s + 2 * HOUR], cruise_kmh=[80, 80])
        leg = engine.price(later, [timed]).routes[0].legs[0]
        arrivals.append(leg.arrive_s)
        drives.append(leg.arrive_s - start_s)
    assert arrivals == sorted(arrivals)
    assert max(drives) > 1.5 * min(drives)


def test_hours_and_weekdays_without_trips_keep_the_days_own_traffic():
    predictor = learn(trips(trip_rows(days=12, noise=0)[:50] + trip_rows(days=12, noise=0)[70:]))
    own = [
        TrafficPeriod(from_s=15 * HOUR, to_s=18 * HOUR, factor=0.7),
        TrafficPeriod(from_s=11 * HOUR, to_s=12 * HOUR, cap_kmh=30),
    ]
    day = replace(DAY, traffic=own)
    assert periods(predictor, day) == [(7, 10, 0.5), (11, 12, 1), (16, 18, 0.7)]
    assert "from 00:00 to 06:00 and from 16:00 to 24:00" in predictor.apply(day, MONDAY).left[0]
    sunday = predictor.apply(day, MONDAY - dt.timedelta(1))
    assert sunday.day == day
    assert "too few trips on a Sunday" in sunday.left[0]


def test_one_constant_speed_is_no_traffic():
    predictor = learn(trips(trip_rows(lambda *_: 1, noise=0)))
    assert "Every trip has the same speed" in said(predictor)
    assert periods(predictor) == []
    planned = [[start, 10, 1 + nth % 7] for nth, (start, *_) in enumerate(trip_rows(days=7))]
    assert "Every trip takes the same time" in said(learn(trips(planned)))


def test_wild_and_blank_trips_are_named_and_left_out():
    rows = trip_rows(noise=0)
    rows[1][1], rows[5][1], rows[8][2], rows[9][0] = 900, "", 0, "soon"
    predictor = learn(trips(rows))
    for cause in (
        "row 3: the speed is over 6 times",
        'row 7: "duration_min" is blank',
        "row 10: the",
        "row 11: in",
    ):
        assert f"Left out {cause}" in said(predictor)
    assert periods(predictor) == [(7, 10, 0.5)]


def test_the_mlp_does_not_win_by_knowing_that_long_trips_are_faster():
    rows = trip_rows(noise=0)
    for row in rows[::3]:
        row[1:] = 1.25 * row[1], 10
    predictor = learn(trips(rows))
    assert "The hour's median speed alone is off by" in said(predictor)
    assert predictor.validation.winner == "baseline"


def test_too_few_trips_or_hours_are_refused():
    one_hour = [[f"{start[:10]} 08:00", *rest] for start, *rest in trip_rows()]
    assert "it takes 3 hours of the day with 5 trips each, and this has 1" in refusal(trips(one_hour))
    assert "it takes 50 trips, and this has 20" in refusal(trips(trip_rows(days=2)))
