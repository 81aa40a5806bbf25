"""PRPLIB benchmark files (Demir, Bektaş and Laporte 2012), with the rules that go with them."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from engine.files.spreadsheet.quoting import quoted
from engine.files.spreadsheet.source import File
from engine.problem.checks import InputError
from engine.problem.day import Day, check_stop_count
from engine.problem.fleet import PublishedFuel, VehicleType
from engine.problem.legs import GivenLeg, LegTable
from engine.problem.settings import Conditions, Prices, Rules
from engine.problem.stops import Stop

_FUEL = PublishedFuel(
    frontal_area_m2=3.912,
    drag_coefficient=0.7,
    drivetrain_efficiency=0.9,
    engine_friction=0.2,
    engine_rev_per_s=33,
    displacement_l=5,
    air_density=1.2041,
)
# At 25 °C on new asphalt the published model's rolling resistance is the benchmark's 0.01 exactly.
_CONDITIONS = Conditions(temperature_c=25.0, surface="new_asphalt")
_PRICES = Prices(fuel_per_l=1.40, wage_per_h=8.0, currency="£")
_RULES = Rules(max_late_s=0.0, max_shift_s=None, paid_from_midnight=True, break_after_s=None)

_OPENING = re.compile(r"\s*\d{1,9}[^\S\n]*\n\s*[\d.]+[^\S\n]+[\d.]+[^\S\n]*\n")


def is_prplib(text: str) -> bool:
    """Whether the text opens with a count on one line and two masses on the next."""
    return _OPENING.match(text[:1_000]) is not None


def read_prplib(file: File, text: str) -> Day:
    """The day in a PRPLIB file: a count, masses, speeds, a matrix in metres, then a line for each node."""
    lines = [(number, line.split()) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    size = int(lines[0][1][0]) + 1
    with _at_line(file, lines[0][0]):
        check_stop_count(size - 1)
        if len(lines) != 3 + 2 * size:
            raise InputError(
                f"A PRPLIB file with this count has {3 + 2 * size:,} lines that are not blank, and this "
                f"one has {len(lines):,}. Check the count, and that the file is whole."
            )
    with _at_line(file, lines[1][0]):
        kerb, payload = _numbers(lines[1][1], 2)
        truck = VehicleType(name="Truck", kerb_kg=kerb, payload_kg=payload, top_kmh=90, fuel=_FUEL)
    with _at_line(file, lines[2][0]):
        least, top = _numbers(lines[2][1], 2)
        truck = replace(truck, min_kmh=least, top_kmh=top)
    matrix = []
    for number, words in lines[3 : 3 + size]:
        with _at_line(file, number):
            matrix.append(_numbers(words, size))
            GivenLeg(from_id="", to_id="", distance_m=max(matrix[-1]))  # A matrix is not checked leg by leg.
    places = []
    for node, (number, words) in enumerate(lines[3 + size :]):
        with _at_line(file, number):
            places.append(_place(node, words))
    return Day(
        depots=(places[0],),
        stops=tuple(places[1:]),
        fleet=(truck,),
        legs=LegTable.of_distances([place.id for place in places], np.array(matrix)),
        conditions=_CONDITIONS,
        prices=_PRICES,
        rules=_RULES,
    )


def _place(node: int, words: list[str]) -> Stop:
    if len(words) < 5 or words[0] != str(node):
        raise InputError(
            f"Expected node {node}: its number, name, demand, ready time, due time and service time."
        )
    demand, ready, due, service = _numbers(words[-4:], 4)
    return Stop(
        id=words[0],
        name=" ".join(words[1:-4]),
        delivery_kg=demand,
        window_start_s=ready,
        window_end_s=due,
        service_s=service,
    )


def _numbers(words: list[str], count: int) -> list[float]:
    if len(words) != count:
        raise InputError(f"Expected {count:,} numbers, not {len(words):,}.")
    return [_number(word) for word in words]


def _number(word: str) -> float:
    try:
        value = float(word)
    except ValueError:
        value = math.nan
    if not 0 <= value < math.inf:
        raise InputError(f"Expected a number of 0 or more, not {quoted(word)}.")
    return value


@contextmanager
def _at_line(file: File, number: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{file.name}, line {number}: {error}") from None
