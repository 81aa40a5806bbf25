"""The review step: what it shows, what it asks, and how choices answer it."""

import datetime as dt
from dataclasses import replace

import pytest

from engine import InputError
from engine.files.day_review import Choices, Edit, review
from engine.files.templates import TEMPLATES, template
from tests.files.uploads import PRPLIB, STOPS, read, upload, workbook

ORDERS = """\
Orders for next week
Order,Customer,Lat,Lng,Load,Date,Phone
A,Mill,50.73,7.09,120,2026-03-02,0228
B,Forge,50.80,6.49,lots,2026-03-02,0242
C,Quay,50.94,6.96,80,2026-03-03,0221
D,Yard,50.90,7.00,,2026-03-02,
Total,,,,200,,
"""
READY = Choices(date=dt.date(2026, 3, 2), depot="D")


def reviewed(choices=READY, content=ORDERS, **files):
    return review(upload(content), choices, **files)


def test_questions_come_one_at_a_time_until_there_is_a_day():
    first = reviewed(Choices())
    assert (first.question.topic, first.asked_of, first.day) == ("date", "stops", None)
    assert first.dates == {dt.date(2026, 3, 2): 3, dt.date(2026, 3, 3): 1}

    second = reviewed(Choices(date=first.question.options[0]))
    assert second.question.topic == "depot"
    assert {row: stop.id for row, stop in second.stops.items()} == {3: "A", 6: "D"}

    last = reviewed()
    assert (last.question, last.depot.name) == (None, "Yard")
    assert last.day == read(ORDERS, date="2026-03-02", depot="D")


def test_every_column_row_and_problem_is_shown():
    table = reviewed().tables["stops"]
    assert [c.read_as for c in table.columns] == ["id", "name", "lat", "lon", "delivery_kg", "date", ""]
    load = table.columns[4]
    assert (load.letter, load.unit, load.guessed, load.samples[:2]) == ("E", "kg", True, ("120", "lots"))
    assert "no unit is stated" in load.why
    assert (table.header_row, list(table.rows)) == (2, [3, 4, 5, 6, 7])
    assert table.rows[4] == ("B", "Forge", "50.80", "6.49", "lots", "2026-03-02", "0242")
    assert [problem[:3] for problem in table.problems] == [
        (4, 4, "error"),
        (5, None, "skipped"),
        (7, None, "skipped"),
    ]


def test_edits_mend_add_and_remove_rows():
    edits = (Edit(4, 4, "15"), *(Edit(3, at, "") for at in range(7)), Edit(9, 2, "50.7"), Edit(9, 3, "7.2"))
    found = reviewed(replace(READY, edits=edits))
    assert [(stop.id, stop.delivery_kg) for stop in found.day.stops] == [("B", 15), ("row 9", 0)]
    assert found.day.set_aside == ()
    assert found.tables["stops"].rows[4][4] == "15"


def test_a_column_is_changed_from_the_review():
    table = reviewed().tables["stops"]
    in_tonnes = reviewed(table.with_column("E", "pickup_kg", "t"))
    assert (in_tonnes.day.stops[0].delivery_kg, in_tonnes.day.stops[0].pickup_kg) == (0, 120_000)
    assert not in_tonnes.tables["stops"].columns[4].guessed
    unused = reviewed(in_tonnes.tables["stops"].with_column("E", ""))
    assert (len(unused.day.stops), unused.day.stops[0].pickup_kg, unused.day.stops[0].delivery_kg) == (
        2,
        0,
        0,
    )


def test_a_heading_s_own_unit_holds_unless_it_is_overruled():
    content = ORDERS.replace("Load", "Load (t)")
    assert (
        reviewed(replace(READY, columns=(("delivery_kg", "E"),)), content).day.stops[0].delivery_kg == 120_000
    )
    overruled = reviewed(READY, content).tables["stops"].with_column("E", "delivery_kg", "kg")
    assert reviewed(overruled, content).day.stops[0].delivery_kg == 120


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ((("lat", "Breite"),), 'There is no column "Breite"'),
        ((("lot", "C"),), "Did you mean l"),
        ((("lat", "C"), ("lon", "C")), "cannot be both"),
        ((("name", "B*2"),), "takes no factor"),
    ],
)
def test_a_wrong_choice_is_a_question_beside_the_table(columns, expected):
    found = reviewed(replace(READY, columns=columns))
    assert found.question.topic == "columns"
    assert expected in str(found.question)
    assert len(found.tables["stops"].rows) == 5
    assert reviewed(found.tables["stops"].with_column("G", "")).tables["stops"].columns[6].read_as == ""


def test_the_row_of_headings_can_be_chosen():
    content = "1,2,3\n50.7343,7.0954,9\n50.8043,6.4929,8"
    found = reviewed(Choices(header_row=1, depot=(50.9, 7)), content)
    assert [column.heading for column in found.tables["stops"].columns] == ["1", "2", "3"]
    assert len(found.day.stops) == 2
    assert reviewed(Choices(header_row=0), STOPS).tables["stops"].rows[1][0] == "id"


def test_sheets_are_listed_and_chosen():
    rows = [line.split(",") for line in STOPS.splitlines()]
    book = workbook(Cover=[["Week 10"]], Mon=rows, Tue=rows[:3])
    guessed = reviewed(Choices(), book)
    assert (guessed.tables["stops"].sheets, guessed.tables["stops"].sheet) == (("Cover", "Mon", "Tue"), "Mon")
    assert 'That is a guess: "Tue"' in guessed.notes[0]
    assert len(reviewed(Choices(sheet="Tue"), book).day.stops) == 1
    question = reviewed(Choices(sheet="Wed"), book).question
    assert (question.topic, question.options) == ("sheet", ("Cover", "Mon", "Tue"))


def test_time_cells_are_shown_as_text_that_reads_back():
    book = workbook(S=[["lat", "lon", "from", "to"], [51, 7, (8.5 / 24, "hh:mm"), (25 / 24, "[h]:mm")]])
    assert reviewed(Choices(), book).tables["stops"].rows[2] == ("51", "7", "08:30", "25:00")


def test_a_bad_fleet_row_is_a_question_that_an_edit_answers():
    fleet = upload("Plate,Payload kg\nK-1,heavy\nK-2,900", "fleet.csv")
    found = reviewed(fleet=fleet)
    assert (found.question.topic, found.asked_of) == ("rows", "fleet")
    assert found.tables["fleet"].problems[0][:3] == (2, 1, "error")
    mended = reviewed(fleet=fleet, fleet_choices=Choices(edits=(Edit(2, 1, "1100"),)))
    assert mended.day.fleet[0].payload_kg == 1_100


def test_a_benchmark_file_has_a_day_and_no_table():
    found = reviewed(Choices(), PRPLIB)
    assert (found.tables, len(found.day.stops)) == ({}, 2)


def test_what_no_choice_can_mend_is_raised():
    with pytest.raises(InputError, match="cannot be opened"):
        reviewed(Choices(), b"PK\x03\x04 cut short")


def test_the_templates_read_back_cleanly_and_agree():
    days = [
        read(**{name.split(".")[0]: template(name) for name in TEMPLATES if name.endswith((ending, "toml"))})
        for ending in ("csv", "xlsx")
    ]
    for day in days:
        assert (len(day.stops), len(day.fleet), len(day.legs), day.notes) == (3, 2, 2, ())
        assert (day.prices, day.rules, day.conditions) == (read().prices, read().rules, read().conditions)
    assert replace(days[0], legs=None) == replace(days[1], legs=None)
