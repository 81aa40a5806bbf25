"""A day with everything that an export could trip over, and a plan for it that breaks rules."""

from dataclasses import replace

from engine import Itinerary, Prices, Unassigned, VehicleType, price
from tests.model.days import day_of, stop

IDS = ("007", "=SUM(A1)", "3-4", "'t Hoekje", "<r>x</r>", "a\x01_x0041_b", 'Zoë, "Ltd"')
LONG_NAME = "Lorry [night]: east/west? *very* long name 🚚 1"


def named(name, *place, **values):
    return replace(stop(*place, **values), name=name)


def awkward_day():
    extras = (
        ("Phone", "01134960000"),
        ("vehicle", "=1+1"),
        ("Pallets", 2.0),
        ("Stop id", "@x"),
        ("Phone", "+44 113"),
        ("=cmd", "http://example.org/?a=1&b=2"),
    )
    stops = [
        named("Café Müller", IDS[0], 0.3, delivery_kg=900, hours=(8, 9), extras=extras),
        named("=HYPERLINK(A1)", IDS[1], 0.6, 0.1, delivery_kg=400.5, pickup_kg=50, hours=(7, 8.25)),
        named("Bell\x07 & <Sons>\ud800", IDS[2], 0.5, 0.3, pickup_kg=300, hours=(11, 13)),
        stop(IDS[3], -0.3, delivery_kg=1_500, hours=(23.5, 26), extras=(("Pallets", 3.5),)),
        stop(IDS[4], -0.4, 0.2, hours=(25, 27)),
        stop(IDS[5], 0.0, -0.3),
        stop(IDS[6], 0.0, -0.5),
        named("Steelworks", "heavy", 0.1, delivery_kg=9_000, extras=(("Phone", "0999"),)),
    ]
    return day_of(
        *stops,
        fleet=[
            VehicleType.from_preset("truck_7.5t", name="=Box"),
            VehicleType.from_preset("van_3.5t", name="Van"),
        ],
        prices=Prices(per_km=0.1, carbon_per_tonne=80),
        set_aside=[Unassigned(id="row 12", reason='Row 12: "north" is not a latitude.', kind="bad_row")],
    )


def awkward_plan(day):
    """The first route is late and holds, the second is overloaded past midnight, and the third is empty."""
    first = Itinerary(
        stop_ids=IDS[:3],
        vehicle=LONG_NAME,
        vehicle_type="=Box",
        depart_s=(27_000 + 1 / 3, 0, 36_000.125, 0),
        cruise_kmh=(71.125, 80, 60, 200 / 3),
    )
    second = Itinerary(stop_ids=IDS[3:5], vehicle="summary", vehicle_type="Van")
    plan = price(day, [first, second, Itinerary(stop_ids=IDS[5:], vehicle="'01'", vehicle_type="Van")])
    heavy = Unassigned(id="heavy", reason="Needs 9,000 kg.", kind="impossible")
    return replace(plan, unassigned=(heavy, *day.set_aside))
