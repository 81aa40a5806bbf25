"""One day, written for these tests in the style of other planners and order systems, in seven languages."""

import pytest

from engine.files.day_review import Choices, review
from tests.files.uploads import noted, read, workbook

DEPOT = (50.9333, 6.95)
# id, name, latitude, longitude, kg, window in hours, minutes of service
EXPECTED = [
    ("007", "Café Müller", 50.7343, 7.0954, 1250, 8, 12, 15),
    ("A12", "Forge", 50.8043, 6.4929, 500, 13.5, 17, 30),
]
EXPORTS = {
    "OptimoRoute": """\
Order ID,Order type,Date,Priority,Location ID,Location name,Address,Latitude,Longitude,Time window from,\
Time window to,Duration,Load #1,Load #2,Notes
007,D,20/12/2026,M,L1,Café Müller,Markt 1,50.7343,7.0954,08:00,12:00,15,1250,3,
A12,D,20/12/2026,H,L2,Forge,Ring 2,50.8043,6.4929,13:30,17:00,30,500,1,Ring twice""",
    "Routific": """\
ID,Name,Address,Lat,Lng,From,To,Duration,Load,Phone,Types
007,Café Müller,Markt 1,50.7343,7.0954,8:00,12:00,15,1250,0228 1,chilled
A12,Forge,Ring 2,50.8043,6.4929,13:30,17:00,30,500,0242 1,dry""",
    "Route4Me": """\
Alias,Address,Latitude,Longitude,Order No,Service Time,Time Window Start,Time Window End,\
Time Window Start 2,Weight,Cube,Pieces,Revenue,Depot
Café Müller,Markt 1,50.7343,7.0954,007,900,8:00 AM,12:00 PM,2:00 PM,1250,2,10,99.50,0
Forge,Ring 2,50.8043,6.4929,A12,1800,1:30 PM,5:00 PM,6:00 PM,500,1,4,20.00,0""",
    "Circuit": """\
Address Line 1,City,Recipient Name,Seller Order ID,Earliest Time,Latest Time,Time at stop,Package Count,\
Weight (t),latitude,longitude,Driver Name
Markt 1,Bonn,Café Müller,007,8am,noon,15,3,1.25,50.7343,7.0954,Ann
Ring 2,Düren,Forge,A12,1:30pm,5pm,30,1,0.5,50.8043,6.4929,Bob""",
    "a database": """\
order_id,customer_id,customer_name,geom,gross_weight_g,net_weight_g,tw_start,tw_end,service_time_s,created_at
007,91,Café Müller,POINT(7.0954 50.7343),1250000,9,2026-03-02T08:00:00+01:00,2026-03-02T12\
:00:00+01:00,900,2026-02-01
A12,92,Forge,POINT(6.4929 50.8043),500000,8,2026-03-02T13:30:00+01:00,2026-03-02T17:00:00+\
01:00,1800,2026-02-09""",
    "run together": """\
ORDERNO,CUSTOMERNAME,GPSLAT,GPSLONG,WEIGHTKG,STARTTIME,ENDTIME,SERVICEMINUTES
007,Café Müller,50.7343,7.0954,1250,0800,1200,15
A12,Forge,50.8043,6.4929,500,1330,1700,30""",
    "an SAP list": """\
02.03.2026   Dynamische Listenausgabe   1
------------------------------------------
|Lieferung|Warenempfänger Name|Breitengrad|Längengrad|Bruttogewicht|Eh|Gewichtseinheit|Uhr\
zeit von|Uhrzeit bis|Standzeit|
------------------------------------------
|007|Café Müller|50,7343|7,0954|1.250,000|ST|KG|08:00:00|12:00:00|00:15:00|
|A12|Forge|50,8043|6,4929|0,500|PAL|TO|13:30:00|17:00:00|00:30:00|
|*||||1.250,500||||||
------------------------------------------""",
    "German": """\
Tourenliste Montag;;;;;;;
;;;;;;;
Auftragsnr.;Kundenname;Geogr. Breite;Geogr. Länge;Gewicht [kg];Lieferzeitfenster;Entladezeit (Min.);Priorität
007;Café Müller;50,7343;7,0954;1.250,0;8-12 Uhr;15;1
A12;Forge;50,8043;6,4929;500;13.30 - 17.00 Uhr;30;2
Summe;;;;1.750,0;;;""",
    "Spanish": """\
Nº de pedido;Razón social;Latitud;Longitud;Peso total (toneladas);Hora de inicio;Hora de fin;\
Tiempo de servicio (min);Importe;Fecha de entrega
007;Café Müller;50,7343;7,0954;1,25;8:00 a. m.;12:00 p. m.;15;99,50;2 de marzo de 2026
A12;Forge;50,8043;6,4929;0,5;1:30 p. m.;5:00 p. m.;30;20,00;2 de marzo de 2026
Total general;;;;1,75;;;;;""",
    "Portuguese": """\
Código;Nome do cliente;Coordenadas;Peso bruto;Janela de entrega;Tempo de atendimento;Valor (R$)
007;Café Müller;50,7343, 7,0954;1.250,00 kg;das 8h às 12h;15 min;10
A12;Forge;50,8043, 6,4929;0,5 t;13h30 às 17h;0h30;20""",
    "French": """\
N° commande\tClient\tLatitude\tLongitude\tPoids (kg)\tHeure au plus tôt\tHeure au plus tar\
d\tDurée de l'arrêt\tColis
007\tCafé Müller\t50,7343\t7,0954\t1 250\t8h\t12h00\t15 mn\t3
A12\tForge\t50,8043\t6,4929\t500\t13h30\t17 h\t30 mn\t1""",
    "Dutch": """\
Ordernummer;Klantnaam;Breedtegraad;Lengtegraad;Gewicht in kg;Tijdvenster van;Tijdvenster tot;Lostijd;Postcode
007;Café Müller;50,7343;7,0954;1250;8u;12u00;0,25;5311
A12;Forge;50,8043;6,4929;500;13u30;17.00 uur;0,5;5234""",
    "Italian": """\
N. ordine;Ragione sociale;Latitudine;Longitudine;Peso lordo (kg);Orario dalle;Orario alle;Tempo di scarico;CAP
007;Café Müller;50,7343;7,0954;1250;8.00;12.00;15;53111
A12;Forge;50,8043;6,4929;500;13.30;17.00;30;52349""",
    "a row of units": """\
Ref,Customer,Y,X,Weight,Opens,Closes,Service
,,,,t,h,h,h
007,Café Müller,50.7343,7.0954,1.25,8,12,0.25
A12,Forge,50.8043,6.4929,0.5,13.5,17,0.5""",
    "merged headings": workbook(
        Orders=[
            ["Order", "Customer", "Position", "", "Weight (kg)", "Time window", "", "Service (min)"],
            ["", "", "Lat", "Lon", "", "From", "To", ""],
            ["007", "Café Müller", 50.7343, 7.0954, 1250, (8 / 24, "hh:mm"), (0.5, "hh:mm"), 15],
            ["A12", "Forge", 50.8043, 6.4929, 500, 13.5 / 24, 17 / 24, (30 / 1440, "hh:mm")],
        ]
    ),
    "misspelt": """\
id,name,Lattitude,Longtitude,Wieght kg,windw_start,window_end,service_min
007,Café Müller,50.7343,7.0954,1250,08:00,12:00,15
A12,Forge,50.8043,6.4929,500,13:30,17:00,30""",
    "another language": """\
Zlecenie;Odbiorca;Szerokość;Długość;Waga (kg);Od;Do godziny;Duration
007;Café Müller;50,7343;7,0954;1250;08:00;12:00;15
A12;Forge;50,8043;6,4929;500;13:30;17:00;30""",
    "a web page named .xls": """\
<html><body><table><tr><th colspan="8">Orders</th></tr>
<tr><th>Order<th>Name<th>Lat<th>Lon<th>Kg<th>From<th>Until<th>Service<br>time</tr>
<tr><td>007<td><b>Caf&eacute; M&uuml;ller</b><td>50.7343<td>7.0954<td>1250<td>08:00<td>12:00<td>15</tr>
<tr><td>A12<td>Forge<td>50.8043<td>6.4929<td>500<td>13:30<td>17:00<td>30</tr></table></body></html>""",
}


def facts(day):
    return [
        (
            stop.id, stop.name, stop.lat, stop.lon, stop.delivery_kg, (stop.window_start_s or 0) / 3_600,
            (stop.window_end_s or 0) / 3_600, (stop.service_s or 0) / 60,
        )
        for stop in day.stops
    ]  # fmt: skip


@pytest.mark.parametrize("style", EXPORTS)
def test_each_export_gives_the_same_stops(style):
    day = read(EXPORTS[style], depot=DEPOT)
    assert facts(day) == EXPECTED
    assert day.set_aside == ()


@pytest.mark.parametrize("case", [str.upper, str.lower])
@pytest.mark.parametrize("style", ["OptimoRoute", "Circuit", "Spanish", "French", "Dutch", "Italian"])
def test_in_any_letter_case(style, case):
    expected = [(case(code), case(name), *rest) for code, name, *rest in EXPECTED]
    assert facts(read(case(EXPORTS[style]), depot=DEPOT)) == expected


def test_without_headings_everything_is_a_guess_and_says_so():
    day = read(
        "007,Café Müller,7.0954,50.7343,2,1250,08:00,12:00\nA12,Forge,6.4929,50.8043,1,500,13:30,17:00",
        depot=DEPOT,
    )
    assert facts(day) == [(*stop[:-1], 0) for stop in EXPECTED]
    assert all(f"column {letter} as" in noted(day) for letter in "ABCDFGH")
    assert day.stops[0].extras == (("Column E", "2"),)


def test_every_unused_column_is_named_and_carried_along():
    day = read(EXPORTS["Routific"], depot=DEPOT)
    assert day.stops[0].extras == (("Address", "Markt 1"), ("Phone", "0228 1"), ("Types", "chilled"))
    assert 'Did not use these columns: "Address", "Phone" and "Types"' in noted(day)


@pytest.mark.parametrize(
    "heading",
    ["Priority", "Volume (m3)", "Pallets", "Cube", "Amount (EUR)", "Unit weight", "Max weight",
     "Product code",
     "Quantity (pcs)", "Postcode", "Load (pallets)", "Delivery cost", "Anzahl Paletten", "Route", "Floor"],
)  # fmt: skip
def test_what_is_no_weight_is_not_read_as_one(heading):
    day = read(f"lat,lon,{heading}\n50.73,7.09,12\n50.8,6.49,30", depot=DEPOT)
    assert [stop.delivery_kg for stop in day.stops] == [0, 0]
    assert heading in noted(day)


@pytest.mark.parametrize("heading", ["Amount", "Demand", "Product", "Load", "Cantidad", "Menge", "Weight"])
def test_a_load_of_unknown_unit_is_read_as_kg_openly(heading):
    day = read(f"lat,lon,{heading}\n50.73,7.09,12\n50.8,6.49,30", depot=DEPOT)
    assert [stop.delivery_kg for stop in day.stops] == [12, 30]
    assert f'A guess: "{heading}" as delivery_kg (in kg)' in noted(day)


@pytest.mark.parametrize(
    ("headings", "first", "second"),
    [
        ("Amount,Note", "129.99,", "15.50,"),
        ("Quantity,Unit weight (kg)", "3,20", "4,25"),
        ("Qty,UoM", "3,PAL", "4,PAL"),
        ("Delivery,Pickup", "1,0", "0,1"),
    ],
)
def test_a_vague_heading_yields_to_what_its_cells_and_neighbours_say(headings, first, second):
    day = read(f"lat,lon,{headings}\n50.73,7.09,{first}\n50.8,6.49,{second}", depot=DEPOT)
    assert [stop.delivery_kg + stop.pickup_kg for stop in day.stops] == [0, 0]
    assert f'"{headings.split(",")[0]}" (' in noted(day)


def test_the_closer_of_two_headings_wins():
    (stop,) = read(
        "Breite;Länge;Geo Lat;Geo Lon;Pickup from;Delivery from;Latest arrival;Demand (units)\n"
        "80;120;50,71;7,11;06:00;10:00;12:00;3",
        depot=DEPOT,
    ).stops
    assert (stop.lat, stop.lon, stop.delivery_kg) == (50.71, 7.11, 3)
    assert (stop.window_start_s, stop.window_end_s) == (36_000, 43_200)


def test_pallets_count_once_the_user_says_what_one_weighs():
    table = "lat,lon,Pallets\n50.73,7.09,2"
    assert "no limit on them is given for any vehicle" in noted(read(table, depot=DEPOT))
    assert "vehicles never fill up" in noted(read(table.replace("Pallets", "Boxes"), depot=DEPOT))
    assert read(table, depot=DEPOT, columns={"delivery_kg": "pallets*400"}).stops[0].delivery_kg == 800


def test_a_row_marked_as_a_pickup_is_collected():
    day = read("lat,lon,Order type,Weight (lb)\n50.73,7.09,P,1000\n50.8,6.49,D,100", depot=DEPOT)
    loads = [kg for stop in day.stops for kg in (stop.delivery_kg, stop.pickup_kg)]
    assert loads == pytest.approx([0, 453.59237, 45.359237, 0])


def test_cancelled_orders_are_pointed_out():
    day = read("lat,lon,Status\n50.73,7.09,Open\n50.8,6.49,Cancelled", depot=DEPOT)
    assert '"Status" says "Cancelled"' in noted(day)


def test_the_real_files_ask_only_what_they_must(public_data):
    folder = public_data / "spreadsheets"
    assert review(folder / "us_stores_no_coordinates.csv").question.topic == "coordinates"
    for name, count, first in [
        ("belgium_headerless.csv", 2_750, ("row 1", "BRUSSEL", 50.8427501, 4.3515499, 0, 0, 0, 0)),
        ("bogota_clients.csv", 24, ("1", "", 4.59795431125545, -74.09893796560621, 13, 0, 0, 0)),
        ("bosnia_customers.csv", 507, ("138087", "", 43.41305, 17.87588, 64.318, 8, 15, 152.05)),
        ("malaysia_sample_data.csv", 13, ("1", "", 4.85128, 100.73798, 24, 8, 18, 0)),
        ("mexico_pedidos.xlsx", 5, ("PED-001", "", 19.45, -99.12, 25, 9, 12, 0)),
    ]:
        assert review(folder / name).question.topic == "depot"
        day = review(folder / name, Choices(depot=first[2:4])).day
        assert (len(day.stops), day.set_aside, facts(day)[0]) == (count, (), first)
