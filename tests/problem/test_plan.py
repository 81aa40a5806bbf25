"""A plan's totals follow from its routes and legs."""

from dataclasses import replace

from engine.problem.itinerary import Itinerary
from engine.problem.plan import Costs, FuelByCause, Leg, Plan, Route
from engine.problem.settings import Conditions

OUT = Leg(
    from_id="depot",
    to_id="A",
    depart_s=100,
    arrive_s=200,
    start_s=250,
    end_s=300,
    cruise_kmh=70,
    distance_km=2,
    load_kg=500,
    fuel_l=3,
    early_s=0,
    late_s=0,
    headwind_ms=0,
    surface="concrete",
)
BACK = replace(OUT, from_id="A", to_id="depot", depart_s=300, arrive_s=400, start_s=400, end_s=400, fuel_l=1)
ROUTE = Route(
    vehicle="Van 1",
    vehicle_type="Van",
    legs=(OUT, BACK),
    cost=Costs(fuel=8, wages=2),
    fuel_by_cause=FuelByCause(engine=5, wind=-1),
    co2e_kg=10,
    co2e_well_to_wheel_kg=12,
    nox_g=20,
    pm_g=0.5,
)
LATE = replace(
    ROUTE, vehicle="Van 2", legs=(replace(OUT, late_s=60), BACK), cost=Costs(late=2), violations=("Late.",)
)


def test_a_route_reads_its_figures_from_its_legs():
    assert ROUTE.stop_ids == ("A",)
    assert (ROUTE.depart_s, ROUTE.return_s, ROUTE.fuel_l, ROUTE.distance_km) == (100, 400, 4, 4)


def test_a_plan_sums_its_routes():
    plan = Plan(routes=(ROUTE, LATE), unassigned=(), conditions=Conditions())
    assert (plan.cost, plan.total_cost) == (Costs(fuel=8, wages=2, late=2), 12)
    assert (plan.fuel_by_cause, plan.fuel_l, plan.distance_km) == (FuelByCause(engine=10, wind=-2), 8, 8)
    assert (plan.co2e_kg, plan.co2e_well_to_wheel_kg, plan.nox_g, plan.pm_g) == (20, 24, 40, 1)
    assert (plan.stops_served, plan.stops_on_time) == (2, 1)
    assert plan.violations == ("Van 2: Late.",)


def test_an_empty_plan_is_all_zeros():
    plan = Plan(routes=(), unassigned=(), conditions=Conditions())
    assert (plan.total_cost, plan.fuel_l, plan.stops_served, plan.violations) == (0, 0, 0, ())


def test_the_itinerary_of_a_route_keeps_its_vehicle_and_timetable():
    assert Itinerary.of(ROUTE) == Itinerary(
        stop_ids=["A"],
        vehicle="Van 1",
        vehicle_type="Van",
        depart_s=(100, 300),
        cruise_kmh=(70, 70),
        start_s=(250, 400),
    )
