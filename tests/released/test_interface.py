"""A program written against a release keeps working. Anything may be added."""

import io
import json

import pytest

from station import cli
from tests.released import commands, names, pages
from tests.released.using import FULL_STORE, HERE, members, pages_of, tables, tenrater

RELEASES = sorted({HERE / "interface-0.1.0.json", *HERE.glob("interface-*.json")})
# The second photo of a sail now joins its set of views. A test below sends the released form.
OFF_THE_PAGE = {"POST action=lift", "POST photo"}


@pytest.fixture(params=RELEASES, ids=lambda path: path.stem)
def released(request):
    return json.loads(request.param.read_text("utf-8"))


@pytest.fixture(scope="module")
def json_today(tmp_path_factory):
    """Every command is run once, however many releases there are."""
    return commands.json_shapes(tmp_path_factory.mktemp("commands"))


@pytest.fixture
def restored(tmp_path):
    tenrater("restore", FULL_STORE, "--data", tmp_path / "data")
    return tmp_path / "data"


@pytest.fixture
def client(restored):
    with pages_of(restored) as opened:
        yield opened


def assert_none(breaks):
    """Names every one, where pytest would cut a list short."""
    if listed := "\n".join(breaks):
        pytest.fail(f"Broken since the release:\n{listed}", pytrace=False)


def missing(released, today):
    return [
        f"{name}: {item}"
        for name, items in released.items()
        for item in items
        if item not in today.get(name, ())
    ]


def broken_calls(released, today):
    """For commands and functions alike: why a call that the release took would now go wrong."""
    for name, old in released.items():
        if (new := today.get(name)) is None:
            yield f"{name} is gone"
            continue
        yield from (f"{name}: {key} is gone" for key in old if key not in new)
        for key, now in new.items():
            was = old.get(key, {})
            if now.get("required") and not was.get("required"):
                yield f"{name}: {key} is newly required"
            if key in old and _narrowed(was, now):
                yield f"{name}: {key} was {was}, is {now}"


def _narrowed(was, now):
    limits = ("required", "choices", "any_case", "min", "max")
    return (
        any(now.get(key) != value for key, value in was.items() if key not in limits)
        or ("default" in now and "default" not in was and not was.get("required"))
        or ("choices" in now and not set(was.get("choices", [None])) <= set(now["choices"]))
        or ("choices" in now and was.get("any_case") and not now.get("any_case"))
        or ("min" in now and ("min" not in was or now["min"] > was["min"]))
        or ("max" in now and ("max" not in was or now["max"] < was["max"]))
    )


def broken_json(released, today):
    for path, was in released.items():
        if path not in today:
            # A list of plain values, such as warnings, may be empty today.
            if not (path.endswith("[]") and "object" not in was and path[:-2] in today):
                yield f"{path} is gone"
        elif was != ["null"]:  # What else it could be was not seen.
            allowed = {*was, "integer"} if "number" in was else set(was)
            if not set(today[path]) <= allowed:
                yield f"{path} was {'/'.join(was)}, is {'/'.join(today[path])}"


def test_every_command_takes_what_it_took(released):
    assert_none(broken_calls(released["commands"], commands.parameters(cli.tenrater)))


def test_every_json_key_is_there_with_its_type(released, json_today):
    assert_none(each["fault"] for each in json_today.values() if "fault" in each)
    assert_none(
        f"{line}: {fault}"
        for line, shape in released["json"].items()
        for fault in broken_json(shape, json_today[line])
    )


def test_every_stable_name_has_its_fields_and_members(released):
    assert_none(missing(released["names"], names.contents(released["names"])))


def test_every_stable_function_takes_what_it_took(released):
    assert_none(broken_calls(released["signatures"], names.signatures(released["names"])))


def test_every_route_takes_its_methods(released, client):
    assert_none(missing(released["routes"], pages.routes(client)))


def test_every_field_is_still_on_its_page(released, restored):
    with pages.at_work(restored) as client:
        today = {path: pages.Page(path, client.get(path).text).fields for path in released["forms"]}
    for path, fields in released["forms"].items():
        if "POST action=lift" in fields:
            today[path] |= OFF_THE_PAGE
    assert_none(missing(released["forms"], today))


def test_a_second_photo_is_still_accepted_by_the_released_form(restored, client):
    stored = tables(restored / "station.sqlite")["measurements"]
    both = next(row for row in stored if row["second_photo"])
    photo = io.BytesIO(members(FULL_STORE, "photos/")[both["second_photo"]]), "second.jpg"
    form = {"measurer": "Jo", "action": "lift", "photo": photo}
    answer = client.post(f"/measurements/{both['parent_id']}", data=form)
    assert (answer.status_code, answer.location) == (303, f"/measurements/{len(stored) + 1}")
    made = tables(restored / "station.sqlite")["measurements"][-1]
    assert (made["parent_id"], made["refusal"]) == (both["parent_id"], None)
    assert json.loads(made["figures"])["lift_mm"] < 1


def test_a_conflict_can_still_be_overruled(client):
    """No link leads to this form: it answers one that was out of date."""
    form = {"measurer": "Jo", "revision": 2, "owner": "Kim"}
    assert client.post("/boats/1", data=form).status_code == 303
    conflict = client.post("/boats/1", data=form | {"owner": "Lou"})
    assert conflict.status_code == 409
    assert "POST overrule" in pages.Page("/boats/1", conflict.text).fields
    assert client.post("/boats/1", data=form | {"owner": "Lou", "overrule": 3}).status_code == 303
