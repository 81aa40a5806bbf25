"""What uncertain demand adds to a tour's price: its reserve, its return trips and any time in hand.

Each function works on the timetable that stands in a TourDriver.
"""

import math

import numpy as np

from engine.compiler.records import Floats, Ints, Table, table
from engine.model.data import Place
from engine.model.tours import Tour
from engine.pricing.tour_driver import TourDriver
from engine.problem.loads import WEIGHT
from engine.scheduling.readout import DrivenLeg
from engine.scheduling.route_profile import Buffers, new_buffers
from engine.uncertainty.draws import even_draws
from engine.uncertainty.replay import Replay, ReplayedDay, UsualLeg, choose_reserve, lay_returns, replay_days
from engine.uncertainty.reserves import StopRisk

JAMMED_SHARE = 0.5  # of a delay, by which driving is assumed to grow if it pushes the route into a jam
_WHOLE_FROM_KG = 50
_FEW_FURTHER_TRIPS = 0.05  # a day, after its first: the moments count none of them
_RESERVES_TRIED = 9
_MARGINS = (1.0, 2.0)  # standard deviations of a stop's time
_COST_DIGITS = 9


def read_off_with_recourse(
    driver: TourDriver, tour: Tour, stops: Ints, reserve_kg: float | None, *, advise: bool
) -> Table[DrivenLeg]:
    """The legs with this reserve, or with the best for None, and with the expected recourse."""
    legs = driver.read_off(tour, stops, float(reserve_kg or 0), advise=advise)
    if not driver.model.terms.uncertain:
        return legs
    places = driver.model.places[stops]
    sds_kg = np.column_stack([places["delivery_sd_kg"], places["pickup_sd_kg"]])
    if not sds_kg.any():
        return legs
    returns = return_legs(driver, tour)
    means_kg = _means_kg(places)
    draws = even_draws(means_kg, sds_kg)

    def replayed(kg: float) -> tuple[Table[DrivenLeg], float]:
        """The legs with this reserve, and the return trips of a day after its first."""
        legs = driver.read_off(tour, stops, kg, advise=advise)
        days, _ = _replay(driver, tour, legs, returns, draws)
        legs["recourse"][0] = round(days["cost"].mean(), _COST_DIGITS) + 0.0  # which is never minus zero
        legs["return_chance"][0] = (days["return_trips"] > 0).mean()
        return legs, days["return_trips"].mean() - legs["return_chance"][0]

    spare_kg = driver.model.vehicles["capacity"][tour.vehicle_type, WEIGHT] - legs["load_kg"].max()
    chosen_kg = best_reserve_kg(driver, tour, legs, returns) if reserve_kg is None else float(reserve_kg)
    legs, further_trips = replayed(chosen_kg)
    moments_mislead = further_trips > _FEW_FURTHER_TRIPS or (sds_kg > means_kg).any()
    if reserve_kg is None and spare_kg > 0 and moments_mislead:
        for kg in np.linspace(0, spare_kg, _RESERVES_TRIED):
            other, _ = replayed(_rounded_kg(kg))
            legs = min(legs, other, key=lambda each: driver.cost_of(tour, each))
        # The driver's stretches must be those of the best.
        driver.read_off(tour, stops, legs["reserve_kg"][0], advise=advise)
    return legs


def read_off_with_margin(
    driver: TourDriver, tour: Tour, stops: Ints, reserve_kg: float | None, *, at_limit: bool
) -> Table[DrivenLeg]:
    """As `read_off_with_recourse`. Where service times vary, it also tries timetables with time in hand."""
    best = read_off_with_recourse(driver, tour, stops, reserve_kg, advise=True)
    terms = driver.model.terms
    if not (terms.uncertain and terms.service_s_per_kg > 0):
        return best
    places = driver.model.places[stops]
    model = driver.model_for(tour)
    variances = places["delivery_sd_kg"] ** 2 + places["pickup_sd_kg"] ** 2
    sds_s = terms.service_s_per_kg * np.sqrt(np.cumsum(variances) - variances)
    slacks_s = places["due_s"] - best["start_s"][:-1]
    near_late = terms.late_per_s > 0 and (slacks_s < _MARGINS[0] * sds_s).any()
    # A delay moves driving into a jam, where it takes longer, and a break may fall due.
    limit_s = model.vehicles["break_after_s"][tour.vehicle_type]
    jammed_s = JAMMED_SHARE * terms.service_s_per_kg * math.sqrt(variances.sum())
    near_break = len(model.periods) > 0 and jammed_s > 0
    near_break = near_break and best["since_break_s"].max() > limit_s - _MARGINS[0] * jammed_s
    if not (near_late or near_break):
        return best

    timetable = driver.buffers.legs.copy()
    wary = model._replace(places=model.places.copy(), vehicles=model.vehicles.copy())
    for margin in _MARGINS:
        if near_late:
            wary.places["due_s"][stops] = np.maximum(places["due_s"] - margin * sds_s, places["open_s"])
        if near_break:
            wary.vehicles["break_after_s"][tour.vehicle_type] = max(limit_s - margin * jammed_s, limit_s / 2)
        if not driver.schedule(wary, tour, stops, at_limit=at_limit):
            break
        legs = read_off_with_recourse(driver, tour, stops, reserve_kg, advise=True)
        if driver.cost_of(tour, legs) >= driver.cost_of(tour, best):
            break
        best = legs
        timetable = driver.buffers.legs.copy()
    driver.buffers.legs[:] = timetable
    driver.read_off(tour, stops, best["reserve_kg"][0], advise=True)
    return best


def replay(
    driver: TourDriver, tour: Tour, legs: Table[DrivenLeg], draws: Floats
) -> tuple[Table[ReplayedDay], Floats]:
    """The tour last driven, on the days of `draws`, which are by stop, delivery or pickup, and day.

    Returns each day's figures less those of mean demand, and on how many days each stop is late.
    """
    return _replay(driver, tour, legs, return_legs(driver, tour), draws)


def best_reserve_kg(driver: TourDriver, tour: Tour, legs: Table[DrivenLeg], returns: Buffers) -> float:
    """For a tour that was driven with none. It is in whole kilograms, where that matters little."""
    stops = driver.prepare(tour)
    model = driver.model_for(tour, pricing=True)
    buffers = driver.buffers._replace(legs=driver.buffers.legs.copy())
    planned = Replay(returns=returns, planned=legs, usual=table(UsualLeg, 0))
    risks = table(StopRisk, len(legs))
    return _rounded_kg(choose_reserve(model, tour.vehicle_type, stops, buffers, planned, risks))


def return_legs(driver: TourDriver, tour: Tour) -> Buffers:
    """From each stop to the depot, and back: two legs a stop, each with its `cruise_ms`."""
    kind = tour.vehicle_type
    stops = np.array(tour.stops, dtype=np.int32)
    if driver.streets is None:
        returns = new_buffers(2 * len(stops))
        lay_returns(driver.pricing_model, kind, stops, 0, returns)
        return returns
    trips = [Tour(kind, (stop,)) for stop in tour.stops]
    runs = sum(len(driver.streets.laid(kind, driver.places_of(trip)).runs.segments) for trip in trips)
    returns = new_buffers(2 * len(stops), runs)
    for at, trip in enumerate(trips):
        lay_returns(driver.model_for(trip, pricing=True), kind, stops[at : at + 1], at, returns)
    return returns


def _replay(
    driver: TourDriver, tour: Tour, legs: Table[DrivenLeg], returns: Buffers, draws: Floats
) -> tuple[Table[ReplayedDay], Floats]:
    stops = driver.prepare(tour)
    # The kernel takes the day of mean demand first.
    draws = np.concatenate([_means_kg(driver.model.places[stops])[:, :, None], draws], axis=2)
    days = table(ReplayedDay, draws.shape[2])
    planned = Replay(returns=returns, planned=legs, usual=table(UsualLeg, len(legs)))
    buffers = driver.buffers._replace(legs=driver.buffers.legs.copy(), stretches=driver.stretches.copy())
    replay_days(driver.model_for(tour, pricing=True), tour.vehicle_type, stops, buffers, planned, draws, days)
    for name in ("cost", "fuel_l"):
        days[name] -= days[name][0]
    return days[1:], planned.usual["late_days"][:-1]


def _means_kg(places: Table[Place]) -> Floats:
    """By stop, and delivery or pickup."""
    return np.column_stack([places["delivery"][:, WEIGHT], places["pickup"][:, WEIGHT]])


def _rounded_kg(reserve_kg: float) -> float:
    return float(math.floor(reserve_kg) if reserve_kg > _WHOLE_FROM_KG else reserve_kg)
