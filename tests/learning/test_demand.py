"""Forecasts of orders."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from engine import Conditions, InputError
from engine.learning.network import Scaling
from engine.reports.learning import verdict
from tests.learning.logs import DAY, FIRST, MONDAY, learn, order_rows, orders, refusal, said


def by_warmth(date, degrees, draw):
    return (0.5 + degrees / 30) * draw.gammavariate(100, 1 / 100)


def by_weekday(date, degrees, draw):
    return 2 if date.weekday() == 0 else 1


@pytest.fixture(scope="module")
def warm():
    return learn(orders(order_rows(by_warmth)))


def amounts(predictor, day=DAY, date=MONDAY):
    return [stop.delivery_kg for stop in predictor.apply(day, date).day.stops]


@pytest.mark.slow
def test_the_mlp_finds_the_weather_and_the_spread_that_is_left(warm):
    assert warm.validation.mlp_error < 0.6 * warm.validation.baseline_error
    assert "The MLP is" in verdict(warm)
    assert 0.8 <= warm.validation.coverage <= 1
    for degrees, share in ((6, 0.7), (24, 1.3)):
        applied = warm.apply(replace(DAY, conditions=Conditions(temperature_c=degrees)), MONDAY)
        assert f"at {degrees} °C" in applied.changed
        for stop, kg in zip(applied.day.stops, (100, 400, 900), strict=False):
            assert stop.delivery_kg == pytest.approx(share * kg, rel=0.15)
            assert 0.07 < stop.delivery_sd_kg / stop.delivery_kg < 0.18


def test_the_weekday_mean_is_used_and_said_to_be_where_the_mlp_does_not_win():
    predictor = learn(orders(order_rows(by_weekday)))
    assert predictor.validation.winner == "baseline"
    assert "so the baseline is used" in verdict(predictor)
    assert amounts(predictor) == [200, 800, 1800, 50]
    assert amounts(predictor, date=MONDAY + dt.timedelta(1)) == [100, 400, 900, 50]


def test_no_forecast_knows_of_its_own_day_or_a_later_one(warm):
    rows = order_rows(by_warmth)
    for row in rows[3 * 56 :]:  # all that are held out
        row[2:] = 3 * row[2], row[3] if row[0] == FIRST + dt.timedelta(56) else 45
    changed = learn(orders(rows)).validation
    assert changed.held_out_rows == warm.validation.held_out_rows == 3 * 14
    assert changed.actual[:3] == pytest.approx([3 * kg for kg in warm.validation.actual[:3]])
    assert changed.mlp[:3] == warm.validation.mlp[:3]
    assert changed.baseline[:3] == warm.validation.baseline[:3]


def test_preprocessing_imputes_scales_and_drops_by_the_rows_it_was_fitted_on():
    scaling = Scaling.fitted(
        np.array([[10, 7, np.nan], [20, 7, np.nan], [np.nan, 7, np.nan], [60, 7, np.nan]])
    )
    assert scaling(np.array([[np.nan, 1, 1], [35, 2, 2], [900, 3, 3]])).tolist() == [[0.4], [0.5], [1.0]]


def test_one_constant_amount_is_forecast_with_no_spread():
    predictor = learn(orders(order_rows(lambda *_: 1)))
    assert "No customer's amount ever varies" in said(predictor)
    stop = predictor.apply(DAY, MONDAY).day.stops[1]
    assert (stop.delivery_kg, stop.delivery_sd_kg) == (400, 0)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (order_rows(days=6), "it takes 10 dates with orders, and this has 6"),
        (order_rows(days=12), "it takes 24 orders by customers with 3 earlier orders"),
        ([[row[0], f"C{nth}", 5, 5] for nth, row in enumerate(order_rows())], "and this has 0"),
        (order_rows(lambda *_: 0), "it takes 10 dates with orders, and this has 0"),
        ([], "no rows"),
    ],
)
def test_too_few_orders_are_refused_with_the_number_needed(rows, cause):
    assert cause in refusal(orders(rows))


def test_unknown_and_rare_customers_keep_their_own_amounts(warm):
    applied = warm.apply(DAY, MONDAY)
    assert applied.day.stops[3] == DAY.stops[3]
    assert applied.left == ('Kept the amounts of 1 stop not in the history: "new".',)

    rare = learn(orders([*order_rows(by_weekday), [FIRST, "new", 999, 5]])).apply(DAY, MONDAY)
    assert rare.day.stops[3] == DAY.stops[3]
    assert "fewer than 3 orders" in rare.left[0]

    strangers = replace(DAY, stops=DAY.stops[3:])
    assert warm.apply(strangers, MONDAY).day == strangers
    assert "must be one of the history's customers" in warm.apply(strangers, MONDAY).left[1]


def test_a_stop_is_found_by_its_name_or_without_its_zeros(warm):
    a, b, c, new = DAY.stops
    renamed = replace(DAY, stops=[replace(a, id="x", name="a"), replace(b, id="b"), replace(c, id="7"), new])
    assert amounts(warm, renamed) == amounts(warm)


def test_gaps_and_wild_amounts_are_named_and_move_no_forecast():
    rows = order_rows(by_weekday, days=105)
    del rows[3 * 21 : 3 * 56]
    rows[3][2], rows[10][2], rows[20][2], rows[30][3], rows[-1][2] = 99_999, -5, "lots", "", 900_000
    predictor = learn(orders(rows))
    assert "no order for 35 days after 2026-01-25" in said(predictor)
    assert "10 times their customer's usual one, in rows 5 and 211" in said(predictor)
    assert "below zero, in row 12" in said(predictor)
    assert "Took row 22 as blank" in said(predictor)
    assert amounts(predictor) == [200, 800, 1800, 50]


def test_a_customer_that_has_grown_is_no_outlier():
    rows = order_rows(lambda date, *_: 20 if (date - FIRST).days >= 60 else 1)
    predictor = learn(orders(rows))
    assert "Left out" not in said(predictor)
    assert max(predictor.validation.actual) == 18_000
    assert "spreads may be too narrow" in verdict(predictor)


def test_a_date_that_the_history_cannot_speak_for_is_doubted(warm):
    assert "no true forecast" in warm.apply(DAY, FIRST).left[-1]
    assert "ends 101 days before" in warm.apply(DAY, MONDAY + dt.timedelta(100)).left[-1]
    with pytest.raises(InputError, match="needs the date"):
        warm.apply(DAY)


def test_pickups_are_learned_apart_from_deliveries():
    predictor = learn(orders(order_rows(by_weekday)).replace("quantity_kg", "pickup_kg"))
    stop = predictor.apply(DAY, MONDAY).day.stops[0]
    assert (stop.delivery_kg, stop.pickup_kg) == (50, 200)


def test_a_mistyped_year_is_left_out_and_unused_weather_is_named():
    rows = [[*row, "wet"] for row in order_rows(by_weekday)]
    rows[0][0] = "2062-01-05"
    predictor = learn(orders(rows).replace("temperature_c", "temperature_c,weather"))
    assert 'Left out row 2: "date" is over two years from' in said(predictor)
    assert 'Did not use "weather"' in said(predictor)
    assert predictor.last_date == MONDAY - dt.timedelta(1)
