"""From orders to a Demand. Every forecast that is trained on or judged uses only earlier days' orders."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.stats import gamma

from engine.files.history.orders import Orders
from engine.files.history.sheet import Clue, Flags
from engine.files.spreadsheet.quoting import rows_named
from engine.learning.demand import FURTHEST_TESTED_DAYS, Customer, Demand
from engine.learning.fitting import Trainer
from engine.learning.levels import LEAST_ORDERS, RATIO_RANGE, SEASON, Levels, Positions, width
from engine.learning.network import Values, mean_of, rounded
from engine.learning.validation import Validation, check_enough, training_count, validated
from engine.problem.words import counted

_LEAST_DATES = 10
_LEAST_TRAINED = 24
_LEAST_HELD_OUT = 5
_WILD_TIMES = 10.0
_WILD_DEVIATIONS = 5.0
_LONG_GAP_DAYS = 21
_INTERVAL = 0.9
_PRIOR_ORDERS = 10.0  # draws a customer's spread towards everyone's
_WIDENINGS = np.linspace(0.7, 1.6, 19)


class _Forecasts(NamedTuple):
    """Orders in order of time, each with what was known of its customer some days before."""

    who: Positions
    day: Positions
    kg: Values
    usual_kg: Values
    baseline_kg: Values
    inputs: Values


def learn_demand(
    orders: Orders, trainer: Trainer, note: Callable[[str], None]
) -> tuple[Demand, Validation, int]:
    """The model, how it did, and the last day that it knows."""
    real = _real(orders, note)
    check_enough(len(dates := np.unique(orders.day[real])), _LEAST_DATES, "dates with orders")
    _note_gaps(dates, note)
    last_trained = int(dates[training_count(len(dates)) - 1])
    who, day, kg, weather = _by_day(orders, real & ~_wild(orders, real, last_trained, note))
    levels = Levels.empty(len(orders.customers))
    rows = _replayed(levels, who, day, kg, weather, last_trained)
    early = rows.day <= last_trained
    repeats = f"orders by customers with {LEAST_ORDERS} earlier orders"
    check_enough(int(early.sum()), _LEAST_TRAINED, f"{repeats} to train on")
    check_enough(int((~early).sum()), _LEAST_HELD_OUT, f"{repeats} in the last fifth of the dates")
    if np.ptp(rows.day[early]) < 365:  # With less than a year, a season cannot be told from a trend.
        rows.inputs[:, SEASON] = 0.0
    if np.allclose(rows.kg, rows.baseline_kg):
        note("No customer's amount ever varies, so there is nothing to learn but that amount.")

    validation = _validation(rows, early, trainer, len(orders.customers))
    ensemble = trainer.fit(rows.inputs, _ratios(rows)) if validation.winner == "mlp" else None
    unseen_kg = _kg(rows, ensemble.unseen) if ensemble else rows.baseline_kg
    spreads = _spreads(rows.who, rows.kg / unseen_kg, len(orders.customers))
    customers = tuple(
        Customer(
            id=orders.customers[at],
            name=orders.names[at],
            spread=round(float(spreads[at]), 4),
            orders=rounded(levels.orders[at]),
            total_kg=rounded(levels.total_kg[at]),
            excess=rounded(levels.excess[at]),
            weight=rounded(levels.weight[at]),
        )
        for at in range(len(orders.customers))
    )
    return Demand(customers=customers, nets=ensemble.nets if ensemble else ()), validation, levels.day


def _real(orders: Orders, note: Callable[[str], None]) -> Flags:
    if zeros := int((orders.kg == 0).sum()):
        note(f"Took {counted(zeros, 'amount')} of zero as no order. A forecast is for a day with an order.")
    if (negative := orders.kg < 0).any():
        note(Clue(f"Left out amounts below zero, in {rows_named(np.unique(orders.row[negative]).tolist())}."))
    return orders.kg > 1e-6


def _wild(orders: Orders, real: Flags, last_trained: int, note: Callable[[str], None]) -> Flags:
    """Amounts far above their customer's in the training rows. Several in a row are a new level, and stay."""
    wild = np.zeros(len(real), dtype=bool)
    by_customer = np.flatnonzero(real)[np.lexsort((orders.day[real], orders.customer[real]))]
    for own in np.split(by_customer, np.flatnonzero(np.diff(orders.customer[by_customer])) + 1):
        # A customer that is new in the held-out rows has only its first orders to go by.
        first = slice(max(int((orders.day[own] <= last_trained).sum()), LEAST_ORDERS))
        above = np.log(orders.kg[own] / np.median(orders.kg[own][first]))
        deviation = 1.4826 * np.median(np.abs(above[first]))
        high = above > max(np.log(_WILD_TIMES), _WILD_DEVIATIONS * deviation)
        run = np.cumsum(np.diff(high, prepend=False))
        wild[own] = high & (np.bincount(run)[run] < LEAST_ORDERS)
    if wild.any():
        where = rows_named(np.unique(orders.row[wild]).tolist())
        note(Clue(f"Left out amounts of over {_WILD_TIMES:g} times their customer's usual one, in {where}."))
    return wild


def _by_day(orders: Orders, kept: Flags) -> tuple[Positions, Positions, Values, Values]:
    """A customer's lines of one day as one order, with the days in order."""
    pairs = orders.day[kept] * len(orders.customers) + orders.customer[kept]
    _, first, order = np.unique(pairs, return_index=True, return_inverse=True)
    kg = np.bincount(order, orders.kg[kept]).astype(np.float64)
    return orders.customer[kept][first], orders.day[kept][first], kg, orders.weather[kept][first]


def _note_gaps(dates: Positions, note: Callable[[str], None]) -> None:
    gaps = np.diff(dates)
    if gaps.max() > max(_LONG_GAP_DAYS, 3 * np.median(gaps)):
        start = np.datetime64("0001-01-01") + dates[gaps.argmax()] - 1
        note(
            f"There is no order for {gaps.max() - 1:,} days after {start}. A gap is not taken as zero demand."
        )


def _replayed(
    levels: Levels, who: Positions, day: Positions, kg: Values, weather: Values, last_trained: int
) -> _Forecasts:
    """Take the days into `levels` one by one, and forecast each order from some days before it."""
    dates, starts = np.unique(day, return_index=True)
    # Looking further ahead than the held-out rows reach would only waste a short history's first weeks.
    furthest = min(FURTHEST_TESTED_DAYS, max(1, int(day[-1]) - last_trained))
    ahead = np.random.default_rng(0).integers(1, furthest + 1, len(day))
    # A held-out forecast must not be dated before orders that its network was trained on.
    ahead = np.where(day > last_trained, np.minimum(ahead, day - last_trained), ahead)
    last_known = np.searchsorted(dates, day - ahead, side="right") - 1
    usual_kg = np.zeros(len(day))
    baseline_kg = np.zeros(len(day))
    inputs = np.zeros((len(day), width(len(levels.orders))))
    for nth, today in enumerate(np.split(np.arange(len(day)), starts[1:])):
        levels.add(int(dates[nth]), who[today], kg[today])
        due = np.flatnonzero(last_known == nth)
        due = due[levels.count(who[due]) >= LEAST_ORDERS]
        usual_kg[due] = levels.usual_kg(who[due], day[due])
        baseline_kg[due] = levels.weekday_mean_kg(who[due], day[due])
        inputs[due] = levels.inputs(who[due], day[due], weather[due])
    made = usual_kg > 0
    return _Forecasts(who[made], day[made], kg[made], usual_kg[made], baseline_kg[made], inputs[made])


def _ratios(rows: _Forecasts) -> Values:
    return np.minimum(rows.kg / rows.usual_kg, 2 * RATIO_RANGE[1])


def _kg(rows: _Forecasts, ratios: Values) -> Values:
    return np.asarray(rows.usual_kg * np.clip(ratios, *RATIO_RANGE))


def _validation(rows: _Forecasts, early: Flags, trainer: Trainer, customers: int) -> Validation:
    training, later = (_Forecasts._make(column[part] for column in rows) for part in (early, ~early))
    ensemble = trainer.fit(training.inputs, _ratios(training))
    mlp_kg = _kg(later, mean_of(ensemble.nets, later.inputs))
    validation = validated("kg", len(training.kg), actual=later.kg, mlp=mlp_kg, baseline=later.baseline_kg)
    unseen_kg = training.baseline_kg
    later_kg = later.baseline_kg
    if validation.winner == "mlp":
        unseen_kg = _kg(training, ensemble.unseen)
        later_kg = mlp_kg
    spreads = _spreads(training.who, training.kg / unseen_kg, customers)
    return replace(validation, coverage=_coverage(later.who, later.kg / later_kg, spreads))


def _spreads(who: Positions, ratios: Values, customers: int) -> Values:
    """Each customer's spread, from out-of-sample ratios, widened until the interval holds as it should."""
    squares = np.minimum(ratios - 1, RATIO_RANGE[1]) ** 2
    counts = np.bincount(who, minlength=customers)
    own = np.bincount(who, squares, minlength=customers)
    spreads = np.sqrt((own + _PRIOR_ORDERS * squares.mean()) / (counts + _PRIOR_ORDERS))
    spreads[(own < 1e-12) & (counts >= _PRIOR_ORDERS)] = 0.0  # a standing order
    if not (varies := spreads[who] > 1e-6).any():
        return np.zeros(customers)
    # A spread fits the rows that it came from too well, so each is judged by the spread of the others.
    others = np.sqrt(
        (own[who] - squares + _PRIOR_ORDERS * squares.mean()) / (counts[who] - 1 + _PRIOR_ORDERS)
    )
    judged = np.flatnonzero(varies)[-20_000:]
    each = np.arange(len(judged))
    misses = [
        abs(_coverage(each, ratios[judged], others[judged] * times) - _INTERVAL) for times in _WIDENINGS
    ]
    return np.asarray(np.minimum(spreads * _WIDENINGS[np.argmin(misses)], 5.0))


def _coverage(who: Positions, ratios: Values, spreads: Values) -> float:
    """The share of amounts inside the middle 90 % of the gamma that planning draws from."""
    variance = np.maximum(spreads[who], 1e-3) ** 2
    below = gamma.cdf(ratios, 1 / variance, scale=variance)
    return float((np.abs(below - 0.5) <= _INTERVAL / 2).mean())
