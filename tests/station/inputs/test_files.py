"""Whatever a file holds, our readers give a result or a refusal, and spellings change nothing."""

import json
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from calibration import Mat, standard_mat
from rules import rate
from station.errors import StationError
from station.inputs import REFUSALS, json_bytes, parse_document
from tests.boats import boat
from tests.station.sets import damaged
from tests.yachts import BOATS, yacht

ODD = st.sampled_from(
    [
        0,
        -1,
        1e308,
        10**400,
        float("nan"),
        float("inf"),
        1e-320,
        "",
        "²",
        "٣",
        "1,5",
        "1e999",
        "\ud800",
    ]
)


VALUES = st.recursive(
    st.none() | st.booleans() | ODD | st.integers(0, 3000) | st.floats(0, 30) | st.text(max_size=5),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=2)
    ),
    max_leaves=4,
)


@st.composite
def with_a_value_changed(draw, document):
    document = place = json.loads(json.dumps(document))
    while True:
        key = draw(st.sampled_from(list(place) if isinstance(place, dict) else range(len(place))))
        if not (place[key] and isinstance(place[key], dict | list) and draw(st.integers(0, 4))):
            place[key] = draw(ODD | VALUES)
            return json.dumps(document).encode()
        place = place[key]


@pytest.mark.parametrize(
    "figures", [boat(name="A", weight_kg=5), *map(yacht, BOATS)], ids=lambda f: f["rule"]
)
@given(st.data())
def test_no_boat_file_crashes(figures, data):
    file = data.draw(with_a_value_changed(figures) | damaged(json.dumps(figures).encode()))
    with suppress(*REFUSALS):
        json.dumps(rate(parse_document(file, "a")).as_json(), allow_nan=False)


@given(with_a_value_changed(standard_mat().as_json()))
def test_no_mat_file_crashes(file):
    with suppress(*REFUSALS):
        mat = Mat.from_json(parse_document(file, "a")).as_json()
        json.dumps(mat, allow_nan=False)
        json_bytes(mat)


@pytest.mark.parametrize(
    "text", ["a = " + "[" * 50_000, '{"a": ' + "[" * 50_000], ids=["toml", "json"]
)
def test_deep_nesting_is_refused(text):
    with pytest.raises(StationError, match="nested too deeply"):
        parse_document(text.encode(), "a")


@pytest.mark.parametrize("name", ["Надежда".encode("cp1251"), "Zoë".encode() + b"\xe9"])
def test_a_name_is_never_read_in_the_wrong_encoding(name):
    with pytest.raises(StationError, match="Save it as UTF-8"):
        parse_document(b'name = "' + name + b'"', "a.toml")


def test_text_from_a_web_page_or_a_mac_reads_as_typed():
    assert parse_document('name =\xa0"Zoe\u0308"'.encode(), "a.toml") == {"name": "Zoë"}
