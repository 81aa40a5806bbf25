"""Histories as people export them."""

import datetime as dt

import pytest

import engine
from engine.files.history import outline
from engine.files.history.fuel import read_fuel
from engine.files.history.orders import Scale, read_orders
from engine.files.history.sheet import Sheet
from engine.files.history.trips import read_trips
from engine.files.spreadsheet.source import load
from tests.files.uploads import upload
from tests.learning.logs import refusal


def sheet(content, **columns):
    return Sheet(load(upload(content)), columns, None, [])


def orders_in(content, calendar=None, **columns):
    found = read_orders(sheet(content, **columns), calendar and sheet(calendar), "demand", Scale())
    rows = zip(found.customer, found.day, found.kg, strict=True)
    return sorted(
        (found.customers[who], str(dt.date.fromordinal(day)), round(kg, 1)) for who, day, kg in rows
    )


ORDERS = [
    (name, f"2026-01-{day}", kg)
    for name, amounts in (("Bäcker", (1250.5, 30, 40)), ("Mill", (50, 60, 70)))
    for day, kg in zip((13, 14, 15), amounts, strict=True)
]


def lines(heading, line):
    return "\n".join([heading, *(line(name, dt.date.fromisoformat(day), kg) for name, day, kg in ORDERS)])


@pytest.mark.parametrize(
    "content",
    [
        lines("customer,date,quantity", lambda n, d, kg: f"{n},{d},{kg}"),
        lines(
            "Customer\tDelivery date\tWeight (t)", lambda n, d, kg: f"{n}\t{d:%m/%d/%Y}\t{kg / 1000}"
        ).encode("utf-16"),
        lines(
            "Export\n\nKunde;Datum;Gewicht",
            lambda n, d, kg: f"{n};{d:%d.%m.%Y};{kg}".replace("1250.5", "1.250,5"),
        ).encode("cp1252"),
        lines(
            "Order no,Order date,Delivery date,Client,Price,Weight",
            lambda n, d, kg: f"{kg},2026-01-02,{d},{n},9,{kg} kg",
        ),
        lines("date,customer,weight_lb", lambda n, d, kg: f"{d} 00:00:00,{n},{kg / 0.45359237}")
        + "\nTotal,,999",
        "date,Bäcker,Mill\n2026-01-13,1250.5,50\n2026-01-14,30,60\n2026-01-15,40,70",
        "customer,2026-01-13,2026-01-14,2026-01-15\nBäcker,1250.5,30,40\nMill,50,60,70",
    ],
    ids=["plain", "utf-16", "german", "other columns", "pounds", "column a customer", "column a date"],
)
def test_orders_are_the_same_in_every_layout(content):
    assert outline(upload(content)).kind == "demand"
    assert orders_in(content) == ORDERS


def test_a_calendar_dates_a_table_that_has_no_dates():
    amounts, calendar = "Bäcker,Mill\n1250.5,50\n30,60\n40,70", "date\n2026-01-13\n2026-01-14\n2026-01-15"
    assert orders_in(amounts, calendar) == ORDERS
    assert "give that as the calendar" in refusal(amounts)
    assert "must pair with" in refusal(amounts + "\n1,2", calendar=upload(calendar))


def test_a_column_is_named_by_hand_with_its_factor():
    content = lines("who,date,Pallets", lambda n, d, kg: f"{n},{d},{kg / 400}")
    assert orders_in(content, customer="who", quantity_kg="Pallets*400") == ORDERS
    assert "quantity_kg=Pallets*400" in refusal(content.replace("who", "customer"))


@pytest.mark.parametrize(
    "content",
    [
        "start,duration,distance\n2026-01-13 23:45,30,16.09\n2026-01-14 08:00,90,80.47",
        "Date,Departure,Arrival,Miles\n13/01/2026,23:45,00:15,10\n14/01/2026,08:00,09:30,50",
        "pickup,dropoff,km\n2026-01-14T08:00,2026-01-14T09:30,80.47\n2026-01-13T23:45,2026-01-14T00:15,16.09",
        "Datum;Abfahrt;Fahrzeit;Strecke (m)\n13.01.2026;23:45;0:30;16090\n14.01.2026;08:00;1:30;80470",
        "start,duration,distance\n46035.9895833333,30,16.09\n46036.3333333333,90,80.47",
        "timestamp,duration,distance\n1768347900,30,16.09\n1768377600,90,80.47",
        "start,km,Mean speed (km/h)\n2026-01-13 23:45,16.09,32.18\n2026-01-14 08:00,80.47,53.646667",
        "Start time,Duration (s),Distance\n1/13/2026 11:45 PM,1800,16.09 km\n1/14/2026 8:00 AM,5400,80.47 km",
    ],
)
def test_trips_are_the_same_in_every_form(content):
    assert outline(upload(content)).kind == "travel"
    found = read_trips(sheet(content))
    assert found.day.tolist() == [dt.date(2026, 1, day).toordinal() for day in (13, 14)]
    assert [*found.start_s, *found.minutes] == pytest.approx([85_500, 28_800, 30, 90])
    assert found.km == pytest.approx([16.09, 80.47], abs=0.01)


@pytest.mark.parametrize(
    ("heading", "first", "second"),
    [
        ("Fuel", 10, 40),
        ("Diesel (gal)", 2.642, 10.567),
        ("Verbrauch l/100km", 20, 40),
        ("MPG", 11.761, 5.880),
        ("Litres", 10, 40),
    ],
)
def test_fuel_is_litres_in_every_unit(heading, first, second):
    content = (
        f"date,km,Weight (t),Fuel cost,{heading}\n2026-01-13,50,2,17,{first}\n2026-01-14,100,3,68,{second}"
    )
    assert outline(upload(content)).kind == "fuel"
    found = read_fuel(sheet(content), None)
    assert found.litres == pytest.approx([10, 40], rel=1e-3)
    assert found.load_kg.tolist() == [2_000, 3_000]


def test_an_hour_is_a_start_and_an_item_stands_in_for_a_customer():
    found = read_trips(
        sheet("date,hour,minutes,km\n2026-01-13,0,30,20\n2026-01-13,7,40,20\n2026-01-13,17,9,5")
    )
    assert (found.start_s.tolist(), found.minutes.tolist()) == ([0, 25_200, 61_200], [30, 40, 9])
    assert orders_in(lines("item,date,demand", lambda n, d, kg: f"{n},{d},{kg}")) == ORDERS
    assert orders_in(lines("item,customer,date,demand", lambda n, d, kg: f"rye,{n},{d},{kg}")) == ORDERS


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("date,quantity\n2026-01-13,5\n2026-01-14,6", "No column says which customer"),
        ("start,duration\n2026-01-13 08:00,5\n2026-01-14 09:00,6", "No column holds a trip's distance"),
        (
            "date,odometer,litres\n2026-01-13,1000,80\n2026-01-14,1400,75",
            "No column holds a distance or a speed",
        ),
    ],
)
def test_a_missing_column_is_named(content, cause):
    assert cause in refusal(content)


def test_a_table_that_is_no_history_is_refused_with_what_one_needs():
    assert "Orders need a customer, a date and a weight" in refusal("colour,shape\nred,round\nblue,flat")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "calendar", "kind", "rows", "coverage"),
    [
        ("yaz_target.csv", "yaz_data.csv", "demand", 1_046, pytest.approx(0.9, abs=0.05)),
        ("nyc_taxis_2019_03.csv", None, "travel", 1_274, None),
        ("truck_veh002_1hz.csv", None, "fuel", 66, None),
    ],
)
def test_public_histories_are_learned_from_as_they_are(public_data, name, calendar, kind, rows, coverage):
    folder = public_data / "history"
    predictor = engine.learn(folder / name, calendar=calendar and folder / calendar)
    assert (predictor.kind, predictor.validation.held_out_rows) == (kind, rows)
    assert predictor.validation.coverage == coverage


@pytest.mark.parametrize(
    ("heading", "first", "second"),
    [
        ("Start odometer,End odometer,Minutes", "1000,1016.09,30", "1016.09,1096.56,90"),
        ("Start km,End km,Minutes", "1000,1016.09,30", "1016.09,1096.56,90"),
        ("Odo start (miles),Odo end,Minutes", "500,510,30", "510,560,90"),
        ("Start km,End km,Distance,Minutes", "1000,1016,16.09,30", "1016,1097,80.47,90"),
        ("Planned duration,Actual duration,Est. distance,km", "20,30,15,16.09", "70,90,75,80.47"),
        ("Soll-Fahrzeit,Ist-Fahrzeit,km", "20,30,16.09", "70,90,80.47"),
        ("Planned duration,km", "30,16.09", "90,80.47"),
        ("Break (min),Delay (min),Wait time,Time,km", "45,3,7,30,16.09", "15,4,8,90,80.47"),
        ("CO (g/s),NOx (g/km),Min temp,Minutes,km", "1,2,3,30,16.09", "2,3,4,90,80.47"),
        ("Stop time,km", "00:15,16.09", "09:30,80.47"),
        ("End time,Stop time,km", "00:15,00:05,16.09", "09:30,00:12,80.47"),
        ("Actual end,Planned end,km", "00:15,00:05,16.09", "09:30,09:00,80.47"),
    ],
)
def test_a_trip_is_read_from_what_was_driven(heading, first, second):
    content = (
        f"Date,Planned start,Start,{heading}\n2026-01-13,23:00,23:45,{first}\n2026-01-14,07:30,08:00,{second}"
    )
    assert outline(upload(content)).kind == "travel"
    found = read_trips(sheet(content))
    assert [*found.start_s, *found.minutes] == pytest.approx([85_500, 28_800, 30, 90])
    assert found.km == pytest.approx([16.09, 80.47], abs=0.01)


def test_odometers_are_named_by_hand_and_serve_a_fuel_log():
    content = "date,x1,x2,litres\n2026-01-13,100,150,9\n2026-01-14,150,250,20"
    found = read_fuel(sheet(content, odometer_start_mi="x1", odometer_end_mi="x2"), None)
    assert found.metres == pytest.approx([80_467, 160_934], abs=1)


def test_readings_of_other_things_are_left_alone():
    heading = "CO (g/s),PM (kg/h),Min speed,Speed,AdBlue (l),Fuel (g/s),Feels like temp,Min temp,Temp"
    found = outline(upload("\n".join([heading, "1,2,3,4,5,6,7,8,9", "2,3,4,5,6,7,8,9,10"])))
    assert found.columns == {"speed": "Speed", "fuel": "Fuel (g/s)", "temperature": "Temp"}
    assert found.first_rows[0] == tuple("123456789")


@pytest.mark.parametrize(
    ("heading", "first", "second", "cause"),
    [
        ("duration,distance", "1800,16", "5400,80", "driven at 0.7 km/h"),
        ("duration,mileage", "30,51000", "90,51050", "a column or its unit is wrong"),
        ("duration,odometer", "30,51000", "90,51050", "No column holds a trip's distance"),
    ],
)
def test_trips_that_cannot_be_read_are_refused(heading, first, second, cause):
    assert cause in refusal(f"start,{heading}\n2026-01-13 23:45,{first}\n2026-01-14 08:00,{second}")


def test_bare_fuel_that_does_not_grow_with_distance_is_a_consumption():
    def log(distance, fuel):
        return "\n".join([f"{distance},Consumption", *(f"{km},{fuel(km)}" for km in range(10, 100, 3))])

    litres = [(18 + km % 5) * km / 100 for km in range(10, 100, 3)]
    for fuel in (lambda km: 18 + km % 5, lambda km: (18 + km % 5) * km / 100):
        assert read_fuel(sheet(log("km", fuel)), None).litres == pytest.approx(litres)
    in_miles = log("miles", lambda km: 18 + km % 5)
    assert "UK mpg, US mpg" in refusal(in_miles)
    assert read_fuel(sheet(in_miles, fuel_ukmpg="Consumption"), None).litres[0] == pytest.approx(2.526, 1e-3)


def test_orders_without_an_amount_are_named():
    table = sheet("customer,date,kg\nA,2026-01-13,5\nA,2026-01-14,n/a\nA,2026-01-15,\nA,2026-01-16,6")
    assert read_orders(table, None, "demand", Scale()).kg.tolist() == [5, 6]
    assert 'Left out rows 3 and 4: "kg" is blank.' in " ".join(table.notes)


def test_counted_orders_are_told_that_they_lack_a_weight():
    content = lines("Account,Day,Pallets", lambda n, d, kg: f"{n},{d},2")
    assert "No column holds the orders' weight" in refusal(content)


def test_a_weather_table_is_used_or_says_why_not():
    def read(weather):
        calendar = sheet(weather)
        table = sheet(lines("customer,date,kg", lambda n, d, kg: f"{n},{d},{kg}"))
        return read_orders(table, calendar, "demand", Scale()).weather[0], " ".join(calendar.notes)

    weather, notes = read("date,tmin,tavg,wdir,wspd\n2026-01-13,1,4,270,18\n2026-01-14,2,5,180,9")
    assert weather == pytest.approx([4, 5], abs=1e-3)
    assert "no weather for 1 of the 3 dates" in notes
    assert "so it was not used" in read("date,TX,TN\n2026-01-13,9,4\n2026-01-14,8,5")[1]
