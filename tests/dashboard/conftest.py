from dataclasses import replace

import pytest

import engine
from dashboard.state.workspace import Workspace
from engine import Conditions, Day, Itinerary, Prices, Stop, VehicleType

HOUR = 3_600


@pytest.fixture
def hostile():
    return r"<b>{{ 7*7 }} ${x} *a* $1$ `c` \n :smile: [a](b) http://x.example %{y} {% if %}"


@pytest.fixture
def day():
    """Four stops round a depot. C's window closes before a vehicle can reach it, so it is a little late."""
    return Day(
        depots=(Stop(id="depot", name="Yard", lat=50.0, lon=4.0, window_start_s=8 * HOUR),),
        stops=(
            Stop(id="A", name="North", lat=50.2, lon=4.0, delivery_kg=900),
            Stop(id="B", name="North-east", lat=50.2, lon=4.2, delivery_kg=900, window_start_s=11 * HOUR),
            Stop(id="C", name="South", lat=49.8, lon=4.0, delivery_kg=500, window_end_s=8.25 * HOUR),
            Stop(id="D", name="South-west", lat=49.8, lon=3.8, pickup_kg=300),
        ),
        fleet=(
            VehicleType.from_preset("van_3.5t", name="Van", count=2),
            VehicleType.from_preset("truck_7.5t", name="Truck", count=2),
        ),
        conditions=Conditions(wind_ms=10, wind_from_deg=0),
    )


@pytest.fixture
def drive():
    """Prices a day's first two stops on its second vehicle type, and the next two on its first."""

    def priced(day):
        routes = [
            Itinerary(stop_ids=("A", "B"), vehicle_type=day.fleet[1].name),
            Itinerary(stop_ids=("C", "D"), vehicle_type=day.fleet[0].name),
        ]
        return engine.price(day, routes, speeds="best")

    return priced


@pytest.fixture
def plan(day, drive):
    return drive(day)


@pytest.fixture
def hostile_day(day, hostile):
    """The day with every name, and the currency, spelt to be taken for markup. Stop E is on no route."""
    return replace(
        day,
        depots=(replace(day.depots[0], name=hostile),),
        stops=(
            *(replace(stop, name=hostile) for stop in day.stops),
            Stop(id="E", name=hostile, lat=50, lon=4.1),
        ),
        fleet=(day.fleet[0], replace(day.fleet[1], name=hostile)),
        prices=Prices(currency="<u>${x}"),
    )


@pytest.fixture
def started(monkeypatch):
    titles = []
    monkeypatch.setattr(Workspace, "start", lambda workspace, _: titles.append(workspace.title))
    return titles
