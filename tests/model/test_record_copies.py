"""Copying whole records in compiled code."""

import numba
import pytest

from engine.compiler.copying import copy_record
from engine.compiler.records import table
from engine.scheduling.route_profile import ProfileLeg


def test_a_record_within_a_record_is_copied_and_nothing_beside_it():
    legs = table(ProfileLeg, 2)
    legs["tried"][0] = (20.0, 1.0, 2.0, (3.0, 4.0), 5.0, 6.0, 7.0)
    expected = legs.copy()
    expected["kept"][1] = legs["tried"][0]
    numba.njit(lambda legs: copy_record(legs[0].tried, legs[1].kept))(legs)
    assert legs.tobytes() == expected.tobytes()


def test_records_of_two_classes_are_refused():
    with pytest.raises(numba.TypingError):
        numba.njit(lambda legs: copy_record(legs[0], legs[0].kept))(table(ProfileLeg, 1))
