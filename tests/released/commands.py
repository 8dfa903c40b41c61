"""What the command line takes, and the JSON that it prints."""

import json
import time
from contextlib import chdir
from pathlib import Path
from unittest.mock import patch

import click
import cv2

from scale.simulator import settling_to
from tests.boats import boat
from tests.released.using import (
    FULL_PACKAGE,
    FULL_STORE,
    TABLE_PHOTOS,
    TABLE_TAPES_MM,
    members,
    pages_of,
    plugged_in,
    settled,
    tables,
    tenrater,
    unpacked_records,
)
from tests.scenes import BORDERLINE
from tests.yachts import BOATS, fleet_csv, yacht

# Each line, in order, with its exit status. A word in capitals is filled in when it is run.
LINES = {
    "mat": 0,
    "mat --strips a4 -o strips.pdf": 0,
    "calibrate mat mat.json --along 2400 --across 750 --by Jo -o taped.json": 0,
    "calibrate table PHOTOS TAPES -o table.json": 0,
    "calibrate lens PHOTOS --mat table.json": 0,
    "sail sail.jpg": 0,
    "sail sail.jpg --second second.jpg --mat taped.json": 0,
    "sail folder": 2,
    "spar mast.jpg --deck 60": 0,
    "gauge piece.jpg": 0,
    "inspect certified.json sail.jpg --sail main": 0,
    "capture --camera camera.avi -o frame.png": 0,
    "rate 10r-2018.json": 0,
    "rate cim-2018.json": 0,
    "rate cim-2026.json --sensitivity --compare": 0,
    "rate jch-2023.json": 0,
    "rate vela-latina-2022.json": 0,
    "template jch-2023 -o empty.csv": 0,
    "fleet fleet.csv": 0,
    "race fleet.csv times.csv --method time": 0,
    "restore STORE --data data": 0,
    "gauge piece.jpg --known 500 --data data": 0,
    "doctor --data data": 1,
    "backup backup.zip --data data": 0,
    "export Zoë -o boat.zip --data data": 0,
    "export --all -o register.zip --data data": 0,
    "verify register.zip": 0,
    "import register.zip --data registered": 0,
    "entries entries.csv --event Regatta --by Jo --data data": 0,
    "import PACKAGE --data other": 0,
    "verify PACKAGE": 0,
    "weigh --port PORT": 0,
    "scale ports": 0,
    "scale protocols": 0,
    "scale monitor --port PORT --seconds 0.3": 0,
    "scale decode --protocol generic-st-gs frames.bin": 0,
}
_TEACH = "scale teach --port PORT --protocol generic-st-gs --unit kg -o taught.json"
_TYPES = {dict: "object", list: "array", str: "string", bool: "boolean", type(None): "null"}
_TYPES |= {int: "integer", float: "number"}


def parameters(command, words="tenrater", parent=None):
    """Each command's options by every spelling, and its arguments by their place."""
    context = click.Context(command, parent, **command.context_settings)
    described = [each.to_info_dict() for each in command.get_params(context)]
    arguments = [each for each in described if each["param_type_name"] == "argument"]
    found = {f"argument {n}": _parameter(each) for n, each in enumerate(arguments, 1)}
    for each in described:
        if each["param_type_name"] == "option":
            found |= dict.fromkeys(each["opts"] + each["secondary_opts"], _parameter(each))
    commands = {words: found}
    for name, below in getattr(command, "commands", {}).items():
        commands |= parameters(below, f"{words} {name}", context)
    return commands


def _parameter(given):
    kind = given["type"]
    found = {
        "values": 0 if given.get("is_flag") else 1 if given["nargs"] < 0 else given["nargs"],
        "repeats": given["multiple"] or given["nargs"] < 0,
        "required": given["required"],
        "default": None if given.get("is_flag") else given["default"],
        "envvar": given["envvar"],
        "choices": sorted(kind.get("choices", ())),
        "any_case": not kind.get("case_sensitive", True),
        "min": kind.get("min"),
        "max": kind.get("max"),
    }
    found = {key: v for key, v in found.items() if v is not None and v is not False and v != []}
    return json.loads(json.dumps(found, default=str))


def shape(value, path="$"):
    """The types found at each path of a JSON value. `[]` stands for every item of a list."""
    found = {path: {_TYPES[type(value)]}}
    below = [(f"{path}[]", item) for item in value] if isinstance(value, list) else []
    if isinstance(value, dict):
        below = [(f"{path}.{key}", item) for key, item in value.items()]
    for place, item in below:
        for key, types in shape(item, place).items():
            found.setdefault(key, set()).update(types)
    return found


def json_shapes(folder):
    """A line that fails is given as its fault, so that it does not hide the others."""
    with chdir(folder):
        _write_inputs()
        with plugged_in("generic-st-gs", 5.425) as scale:
            outputs = {line: _output(line, status, scale.port) for line, status in LINES.items()}
            outputs |= _live_scale(scale.port)
        outputs["scale calibrate --port PORT -o cell.json"] = _calibrated_cell()
        outputs[_TEACH] = _taught_scale()
    return {
        line: {"fault": str(output)}
        if isinstance(output, AssertionError)
        else {path: sorted(types) for path, types in shape(output).items()}
        for line, output in outputs.items()
    }


def _output(line, status, port):
    filled = {"PHOTOS": TABLE_PHOTOS, "STORE": [FULL_STORE], "PACKAGE": [FULL_PACKAGE]}
    filled["TAPES"] = [f"--tape={a}-{b}={mm}" for (a, b), mm in TABLE_TAPES_MM.items()]
    filled["PORT"] = [port]
    words = [each for word in line.split() for each in filled.get(word, [word])]
    try:
        return tenrater(*words, "--json", status=status)
    except AssertionError as fault:
        return fault


def _live_scale(port):
    with pages_of(Path("live")) as client:
        without = client.get("/scale/live").json
        client.post("/scale", data={"measurer": "Jo", "action": "choose", "port": port})
        return {"/scale/live, with no scale": without, "/scale/live, settled": settled(client)}


def _calibrated_cell():
    answers = iter(["0", "2", "6", ""])
    with plugged_in("tenrater-cell", 0) as scale:

        def put_on_and_answer(*_, **__):
            answer = next(answers)
            scale.put_on(settling_to(float(answer or 0), 0))
            return answer

        with patch("click.prompt", put_on_and_answer):
            return _output("scale calibrate --port PORT -o cell.json", 0, scale.port)


def _taught_scale():
    loads = iter(["2.104", "5.873"])
    with plugged_in("generic-st-gs", 0) as scale:

        def put_on_and_answer(*_, **__):
            scale.put_on(settling_to(float(shown := next(loads)), 0))
            time.sleep(1.5)  # The time to type.
            return shown

        with patch("click.prompt", put_on_and_answer):
            return _output(_TEACH, 0, scale.port)


def _write_inputs():
    fleet = [yacht("jch-2023", registration=name) for name in "AB"]
    boats = {rule: yacht(rule) for rule in BOATS} | {"10r-2018": boat()}
    boats["certified"] = boat(sails=[BORDERLINE | {"name": "main"}])
    files = {f"{name}.json": json.dumps(figures).encode() for name, figures in boats.items()}
    files |= _stored_photos()
    files |= {
        "folder/sail.jpg": files["sail.jpg"],
        "folder/empty.jpg": b"",
        "fleet.csv": fleet_csv(*fleet),
        "times.csv": b"SailNo,Elapsed,Code\nA,1:30:00,\nB,,DNF\n",
        "entries.csv": b"Skipper,Country,Hull No\nKim,GBR,9\nLou,GBR,77\n",
        "frames.bin": b"ST,GS,+  5.425kg\r\nOL,GS,+  9.999kg\r\n",
    }
    Path("folder").mkdir()
    for name, data in files.items():
        Path(name).write_bytes(data)
    frame = cv2.imread("sail.jpg")
    video = cv2.VideoWriter("camera.avi", cv2.VideoWriter.fourcc(*"MJPG"), 10, frame.shape[1::-1])
    for _ in range(10):
        video.write(frame)
    video.release()


def _stored_photos():
    """The very photos that the release measured, which a change to the renderer cannot touch."""
    stored, photos = tables(unpacked_records(FULL_STORE, "stored")), members(FULL_STORE, "photos/")
    names = {row["photo_name"]: row["photo"] for row in stored["measurements"]}
    names["second.jpg"] = next(filter(None, (m["second_photo"] for m in stored["measurements"])))
    names["piece.jpg"] = json.loads(stored["checks"][0]["details"])["photo"]
    return {name: photos[file] for name, file in names.items()}
