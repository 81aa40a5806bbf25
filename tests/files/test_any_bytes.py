"""Whatever a file holds, a reader returns its result or raises InputError."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import Day, InputError, read_routes
from tests.files.test_plans import json_route
from tests.files.test_settings import SETTINGS
from tests.files.uploads import PRPLIB, STOPS, read, upload, workbook

BOOK = workbook(Stops=[line.split(",") for line in STOPS.splitlines()])
VALID = [
    ("stops", STOPS),
    ("stops", PRPLIB),
    ("stops", BOOK),
    ("fleet", "name,preset,count,top_kmh,euro_class\nVan,van_3.5t,2,90,6\nBig,truck_18t,,80,V\n"),
    ("legs", "from,to,distance_km,grade,surface\n007,12,30.5,2%,gravel\n12,depot,8,0.01,\n"),
    ("settings", SETTINGS),
    ("routes", json.dumps({"format": 1, **json_route(("D", "A"), ("A", "D"), depart_s=1, cruise_kmh=50)})),
    ("routes", "vehicle,from,stop,depart_s,cruise_kmh,format\nV,D,A,0,50,1\nV,A,D,900,50,1\n"),
]
AWKWARD = [
    *'",;\t\n\r\0-.:=[]{}%',
    *(
        "nan",
        "inf",
        "1e999",
        "9" * 5_000,
        "1,234",
        "true",
        "null",
        "²",
        "٣",
        "\\ud800",
        "1979-05-27",
        "[" * 2_000,
    ),
]
pieces = st.one_of(st.binary(max_size=6), (st.sampled_from(AWKWARD) | st.text(max_size=4)).map(str.encode))


@st.composite
def damaged(draw, valid):
    data = valid.encode() if isinstance(valid, str) else valid
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(data)))
        data = data[:at] + draw(pieces) + data[at + draw(st.integers(0, 6)) :]
    return data


def is_read_or_refused_by_name(kind, content):
    try:
        if kind == "routes":
            return isinstance(read_routes(upload(content, "routes")), tuple)
        return isinstance(read(**{kind: content}), Day)
    except InputError as error:
        return str(error).startswith(kind)


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "valid"), VALID, ids=[kind for kind, _ in VALID])
@given(data=st.data())
def test_damaged_files_and_noise(kind, valid, data):
    noise = st.tuples(st.sampled_from([b"", b"\xff\xfe", b"PK\3\4", b"\xd0\xcf\x11\xe0"]), st.binary())
    assert is_read_or_refused_by_name(kind, data.draw(damaged(valid)))
    assert is_read_or_refused_by_name(kind, b"".join(data.draw(noise)))


@pytest.mark.slow
@given(
    st.integers(0, 9),
    st.booleans()
    | st.text(max_size=5)
    | st.tuples(st.floats(-1e9, 1e9), st.sampled_from(["0", "h:mm", "[h]"])),
)
def test_any_cell_in_any_column_of_a_workbook(column, cell):
    rows = [line.split(",") for line in STOPS.splitlines()]
    rows[2][column] = cell
    assert is_read_or_refused_by_name("stops", workbook(Stops=rows))
