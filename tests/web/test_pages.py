import io
import json

import cv2
import numpy as np
import pytest

from scale.simulator import Simulator, settling_to
from station.equipment import Camera
from station.trials.samples.demo import SUBJECTS, demo_station
from tests.boats import boat
from tests.scenes import photo_of
from web import create_app


def file(data, name="a.jpg"):
    return io.BytesIO(data), name


def test_every_plain_page_opens(client):
    rules = client.application.url_map.iter_rules()
    paths = {rule.rule for rule in rules if "GET" in rule.methods and not rule.arguments}
    for path in paths - {"/camera/preview", "/scale/capture.bin", "/boats/register.zip"}:
        assert client.get(path).status_code == 200, path
    for path in ("/boats/9", f"/boats/{10**30}", "/measurements/9", "/nowhere"):
        assert client.get(path).status_code == 404, path


def test_other_sites_cannot_read_or_write(station):
    client = create_app(station).test_client()
    assert client.post("/", data={"name": "A"}).status_code == 400
    assert client.get("/", headers={"Host": "elsewhere.example"}).status_code == 400
    assert station.boats.find() == []


def test_page_cannot_name_a_port_that_is_not_listed(client):
    with Simulator("generic-st-gs", settling_to(5, 0), over_socket=True) as scale:
        response = client.post("/scale", data={"action": "choose", "port": scale.port})
    assert (response.status_code, "not there now" in response.text) == (422, True)


def test_boat_file_goes_in_and_out_and_names_stay_text(client):
    data = json.dumps(boat(name="<script>x</script>", weight_kg=5.43)).encode()
    response = client.post(
        "/", data={"action": "import", "file": file(data, "a.json")}, follow_redirects=True
    )
    assert "&lt;script&gt;x" in response.text
    assert client.get("/boats/1/boat.json").json["sails"][0]["c"] == [490] * 11
    assert "No boat matches" not in client.get("/?q=SCRIPT").text


def test_refusal_keeps_what_was_typed(client, station):
    station.boats.add(boat(name="A"), "")
    response = client.post(
        "/boats/1/spar/photo", data={"name": "gaff", "kind": "other", "photo": file(b"text")}
    )
    assert (
        response.status_code,
        "not a photo" in response.text,
        'value="gaff"' in response.text,
    ) == (422, True, True)
    response = client.post("/calibration/mat", data={"along": "240,5", "across": "75"})
    assert all(words in response.text for words in ("centimetres", 'value="240,5"'))


def test_daily_check_and_ruler_comparison(client, station):
    data = {"known_mm": "501", "photo": file(photo_of("check piece"))}
    assert (
        "was out by -1.0 mm"
        in client.post("/calibration/check", data=data, follow_redirects=True).text
    )
    station.boats.add(boat(name="A"), "")
    client.post("/boats/1/sail/photo", data={"name": "main", "photo": file(photo_of("mainsail"))})
    assert "380" not in client.get("/calibration/ruler?measurement=1").text
    client.post("/calibration/ruler?measurement=1", data={"c0": "379", "c2": "311"})
    summary = station.ruler_trials.summary()
    assert (summary.count, summary.mean_mm, summary.worst_mm) == pytest.approx((2, 0.5, 1), abs=0.3)
    assert "Over 2 cross widths" in client.get("/calibration/ruler").text


def test_lens_page(client, shared):
    photos = [file(path.read_bytes()) for path in shared.glob("photos/chessboard/*.jpg")]
    data = {"pattern": "chessboard", "columns": 9, "rows": 6, "square_mm": 25, "photos": photos}
    assert (
        "from 13 photos" in client.post("/calibration/lens", data=data, follow_redirects=True).text
    )
    assert client.get("/calibration/1/chart.png").mimetype == "image/png"


def test_usb_camera_previews_and_measures(client, station, tmp_path):
    frame = cv2.imdecode(np.frombuffer(photo_of("mainsail"), np.uint8), cv2.IMREAD_COLOR)[800:2200]
    video = cv2.VideoWriter(
        str(tmp_path / "a.avi"), cv2.VideoWriter.fourcc(*"MJPG"), 10, frame.shape[1::-1]
    )
    for _ in range(18):
        video.write(frame)
    video.release()
    station.camera = Camera(str(tmp_path / "a.avi"))
    station.boats.add(boat(name="A"), "")
    assert (
        client.get("/camera/preview").headers["X-Caption"] == "64 markers found, 4000 x 1400 pixels"
    )
    client.post("/boats/1/sail/photo", data={"name": "main", "camera": 1})
    assert station.measurements.get(1).figures.luff_mm == 2108
    client.post("/boats/1/sail/photo", data={"name": "main", "camera": 1, "guided": 1})
    assert [photo.name for photo in station.photo_sets.standing(1).used] == ["USB camera.png"]


def test_demo_samples_go_through_the_real_pipeline_and_say_that_they_are_rendered():
    with demo_station() as station:
        app = create_app(station)
        app.config["WTF_CSRF_ENABLED"] = False
        client, data = app.test_client(), {"sample": "mainsail", "measurer": "Jo"}
        first = client.post("/boats/1/sail/photo", data=data | {"name": "main", "guided": 1})
        assert "Use the rendered mainsail" in client.get(first.location).text
        text = client.post(first.location, data=data, follow_redirects=True).text
        figures = station.measurements.get(1).figures
    shown = ("rendered sample", "rendered photos, simulated scale", f'value="{figures.luff_mm}"')
    assert all(words in text for words in shown)
    assert figures.unrounded.luff_mm == pytest.approx(SUBJECTS["mainsail"].shape.luff, abs=0.6)
    assert (figures.views, figures.lift_mm) == (2, pytest.approx(5, abs=1))
