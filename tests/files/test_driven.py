"""The routes driven today, as a planner's own system exports them."""

import pytest

from engine import InputError, read_routes
from tests.files.uploads import read, upload

DAY = """\
id,name,type,lat,lon
W,Köln Süd,depot,50.93,6.95
1,Café Müller,,50.73,7.09
2,Düren,,50.80,6.49
007,Aldi,,50.85,6.70
4,Aldi,,50.95,6.80
"""


def driven(content, day=DAY):
    routes = read_routes(upload(content, "today.csv"), day=day and read(day))
    return {route.vehicle: route.stop_ids for route in routes}


@pytest.mark.parametrize(
    "content",
    [
        "Truck,Seq,Order ID\nA,2,1\nB,1,007\nA,1,2",
        "Route;Stop no;Customer\nA;10;duren\nA;20;CAFE MULLER\nB;10;7",
        "Driver,Stop,Name\nA,2,Café Müller\nA,1,Düren\nB,1,007",
        "Kennzeichen,Tour,Kunde,Reihenfolge\nA,9,Düren,1\nA,9,Düren,1\nA,9,Café Müller,2\nB,8,007,1",
        "vehicle,sequence,stop\nA,1,2\nA,2,1\n---,---,---\nB,1,007\nTotal,4,",
        "vehicle,stop\nA,Depot\nA,2\nA,1\nA,End\nB,Start\nB,007\nC,Depot",
    ],
)
def test_exports_of_other_systems(content):
    assert driven(content) == {"A": ("2", "1"), "B": ("007",)}


def test_depot_rows_stay_at_the_ends_whatever_their_numbers():
    for number in ("", "0"):
        content = f"vehicle,sequence,name\nA,{number},Köln Süd\nA,2,1\nA,1,2\nA,{number},Köln Süd"
        assert driven(content) == {"A": ("W", "2", "1", "W")}


def test_one_route_s_numbers_are_ids_unless_the_names_say_otherwise():
    assert driven("Vehicle,Stop,Name\nA,1,Düren\nA,2,Café Müller") == {"A": ("2", "1")}
    assert driven("Vehicle,Stop,Name\nA,2,Düren\nA,1,Mr Müller") == {"A": ("2", "1")}


def test_without_the_day_numbers_along_each_route_are_no_ids():
    assert driven("Vehicle,Stop,Order\nA,2,X\nA,1,Y\nB,1,Z", None) == {"A": ("Y", "X"), "B": ("Z",)}


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("A,1,Aldi", 'row 2, column "stop": "Aldi" could be any of "007" and "4"'),
        ("A,1,Cafe Miller\nA,2,Düren", 'Did you mean "Café Müller"?'),
        ("A,1,Düren\nA,2,Depot\nA,3,007", "calls at the depot on its way"),
        ("A,1,1\nA,2,2\nA,1,007\nA,2,4", "numbered twice over"),
        ("A,1,1\nA,,2\nA,3,4", 'row 3, column "seq": This needs the stop\'s place'),
    ],
)
def test_what_cannot_be_told_is_named(rows, expected):
    with pytest.raises(InputError) as caught:
        driven(f"vehicle,seq,stop\n{rows}")
    assert expected in str(caught.value)
