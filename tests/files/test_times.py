"""Times, windows and dates."""

import datetime as dt

import pytest

from tests.files.uploads import noted, read, reason, refusal, with_column, workbook

DEPOT = (50.9, 7.0)


def table(headings, *rows):
    return "\n".join([f"lat;lon;{headings}", *(f"50.7{at};7.1;{row}" for at, row in enumerate(rows))])


def hours(day):
    return [
        tuple(s if s is None else s / 3_600 for s in (stop.window_start_s, stop.window_end_s))
        for stop in day.stops
    ]


@pytest.mark.parametrize(
    "row",
    [
        "08:30;17:00", "8:30:00;17:00:00", "8:30am;5pm", "8.30 a.m.;5 P.M.", "8h30;17h", "08H30;17h00",
        "8u30;17u",
        "8:30 Uhr;17 Uhr", "08:30 hrs;17:00 hrs", "2026-03-02 08:30;2026-03-02 17:00",
        "2026-03-02T08:30:00.000Z;2026-03-02T17:00:00.000Z", "3/22/2026 8:30 AM;3/22/2026 5:00 PM",
        "22.03.2026 08:30;22.03.2026 17:00", "Mon, 2 Mar 2026 08:30;Mon, 2 Mar 2026 17:00",
        "1899-12-30 08:30:00;1899-12-30 17:00:00", "1970-01-01 08:30;1970-01-01 17:00",
    ],
)  # fmt: skip
def test_spellings_that_leave_no_doubt(row):
    day = read(table("from;to", row), depot=DEPOT)
    assert hours(day) == [(8.5, 17)]
    assert "guess" not in noted(day)


@pytest.mark.parametrize(
    "row",
    ["510;1020", "8.5;17", "8,5;17", "8.30;17.00", "830;1700", "0830;1700", "083000;170000", "30600;61200",
     "0.354166667;0.708333333", "46083.354166667;46083.708333333"],
)  # fmt: skip
def test_bare_numbers_are_guessed_openly(row):
    day = read(table("from;to", row), depot=DEPOT)
    assert hours(day) == [(8.5, 17)]
    assert "A guess" in noted(day)
    assert "is 17:00" in noted(day)


def test_a_stated_or_chosen_unit_is_no_guess():
    stated = read(table("from_min;to_min", "600;900"), depot=DEPOT)
    chosen = read(
        table("from;to", "600;900"), depot=DEPOT, columns={"window_start_min": "from", "window_end_min": "to"}
    )
    assert hours(stated) == hours(chosen) == [(10, 15)]
    assert stated.notes == chosen.notes == ()


def test_one_stray_number_does_not_change_the_others():
    day = read(table("from;to", "8;12", "9;17", "10;1400"), depot=DEPOT)
    assert hours(day) == [(8, 12), (9, 17)]
    assert len(day.set_aside) == 1


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("08:00-12:00", (8, 12)), ("08:00 – 12:00", (8, 12)), ("8-12", (8, 12)), ("0800-1200", (8, 12)),
        ("8am to 12pm", (8, 12)), ("1-5pm", (13, 17)), ("9-5pm", (9, 17)), ("9-5", (9, 17)),
        ("9 - 5", (9, 17)),
        ("de 8h à 12h", (8, 12)), ("entre 8 y 12", (8, 12)), ("dalle 8 alle 12", (8, 12)),
        ("8 bis 12 Uhr", (8, 12)),
        ("22:00-02:00", (22, 26)), ("before 10am", (None, 10)), ("ab 14:00", (14, None)),
        ("<12:00", (None, 12)),
        ("anytime", (None, None)), ("10:00", (10, 10)), ("[480, 720]", (8, 12)), ("480-720", (8, 12)),
        ("2026-03-02 08:00 - 2026-03-02 12:00", (8, 12)), ("08:00-12:00, 14:00-18:00", (8, 12)),
        ("8-12 / 14-18", (8, 12)),
    ],
)  # fmt: skip
def test_a_window_in_one_cell(cell, expected):
    assert hours(read(table("Time window", cell), depot=DEPOT)) == [expected]


def test_a_second_window_is_not_dropped_in_silence():
    assert "Only the first" in noted(read(table("window", "08:00-12:00 and 14:00-18:00"), depot=DEPOT))


def test_halves_of_the_day_are_read_openly_and_other_words_are_not():
    day = read(table("Slot", "AM", "Nachmittags"), depot=DEPOT)
    assert hours(day) == [(None, 12), (12, None)]
    assert "at 12:00" in noted(day)
    assert "is not a time window" in reason(table("window", "8-12", "evening"), depot=DEPOT)


def test_a_column_of_times_that_cannot_be_read_is_not_dropped_in_silence():
    day = read(table("Time window", "early", "late"), depot=DEPOT)
    assert '"Time window" (the values do not suit window)' in noted(day)


def test_midnight_to_midnight_is_all_day():
    day = read(table("from;to", "00:00;00:00", "18:00;00:00"), depot=DEPOT)
    assert hours(day) == [(None, None), (18, 24)]
    assert "open all day" in noted(day)


def test_one_night_is_one_day():
    day = read(
        table("from;to", "2026-03-02 22:00;2026-03-03 01:00", "2026-03-03 02:00;2026-03-03 04:00"),
        depot=DEPOT,
    )
    assert hours(day) == [(22, 25), (26, 28)]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("2026-03-02", "2026-03-03"), ("02/03/2026", "03/03/2026"), ("03/02/2026", "03/03/2026"),
        ("2.3.26", "3.3.26"), ("20260302", "20260303"), ("2-Mar-26", "3-Mar-26"),
        ("March 2, 2026", "March 3, 2026"),
        ("lundi 2 mars 2026", "mardi 3 mars 2026"), ("2. März 2026", "3. März 2026"), ("46083", "46084"),
    ],
)  # fmt: skip
def test_several_dates_are_a_question(first, second):
    orders = table("Delivery date", first, second, first)
    message = refusal(orders, depot=DEPOT)
    assert "2026-03-02 (2 rows) and 2026-03-03 (1 row)" in message
    assert "--date" in message
    for date in (dt.date(2026, 3, 2), "2026-03-02", first):
        day = read(orders, depot=DEPOT, date=date)
        assert ([stop.id for stop in day.stops], day.set_aside) == (["row 2", "row 4"], ())
        assert "row 3: Left out" in noted(day)


def test_dates_inside_windows_count_too_unless_the_user_says_otherwise():
    orders = table("from;to", "3/22/2026 8:00;3/22/2026 9:00", "3/23/2026 8:00;3/23/2026 10:00")
    assert "2026-03-23" in refusal(orders, depot=DEPOT)
    assert hours(read(orders, depot=DEPOT, date="2026-03-23")) == [(8, 10)]
    assert hours(read(orders, depot=DEPOT, columns={"date": ""})) == [(8, 9), (8, 10)]


def test_a_doubtful_order_of_day_and_month_is_said():
    assert "read with the day first" in refusal(table("date", "02/03/2026", "03/03/2026"), depot=DEPOT)


def test_a_date_with_no_orders_lists_those_there_are():
    assert "They are for 2026-03-02" in refusal(table("date", "2026-03-02"), depot=DEPOT, date="2026-04-01")


@pytest.mark.parametrize(
    ("heading", "days"), [("Order date", ("2026-03-02", "2026-03-03")), ("Day", ("Mon", "Tue"))]
)
def test_days_that_may_not_be_those_of_delivery_are_pointed_out(heading, days):
    day = read(table(heading, *days), depot=DEPOT)
    assert len(day.stops) == 2
    assert f'"{heading}" holds several days' in noted(day)


def test_a_week_longer_than_the_limit_gives_its_days():
    orders = with_column("date", *[f"2026-03-0{1 + at % 2}" for at in range(5_200)])
    assert len(read(orders, date="2026-03-02").stops) == 2_600


def test_date_time_cells():
    rows = [["lat", "lon", "from", "to"], [51, 7, *((46083 + h / 24, "yyyy-mm-dd hh:mm") for h in (0, 12))]]
    rows.append([51, 7, *((46083 + h / 24, "yyyy-mm-dd hh:mm") for h in (8.5, 24))])
    assert hours(read(workbook(Stops=rows), depot=DEPOT)) == [(0, 12), (8.5, 24)]
