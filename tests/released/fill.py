"""Adds to the first fixture store every kind of record that it lacks, through the pages."""

import io
import json
import re
from datetime import date

from tests.boats import boat
from tests.released.using import (
    STORES,
    TABLE_PHOTOS,
    TABLE_TAPES_MM,
    pages_of,
    plugged_in,
    settled,
    tenrater,
)
from tests.scenes import BORDERLINE, CHECK_PIECE, MAINSAIL, MAST, Camera, Exposure, Sail, scene

BOAT = "/boats/3"


def fill(folder, backup, package, register):
    tenrater("restore", STORES / "format-1.zip", "--data", folder)
    with pages_of(folder) as client:

        def post(path, **fields):
            answer = client.post(path, data=fields | {"measurer": "Fixture", "why": "A trial"})
            assert answer.status_code == 303, (path, re.findall(r'"alert">(.*?)<', answer.text))
            return answer.location

        _calibrate(post)
        _measure(client, post)
        _weigh(client, post)
        _answer(client, post)
        _inspect(post, _certify(post))
        post("/join", name="Sam", code=re.search(r"code=([\w-]+)", client.get("/phones").text)[1])
    tenrater("backup", backup, "--data", folder)
    tenrater("export", "GBR 9", "-o", package, "--data", folder)
    tenrater("export", "--all", "-o", register, "--data", folder)


def _photo(name, *things, towards_deg=0):
    """Cropped to the mat and free of noise, to keep the files small."""
    camera = Camera(size_px=(3600, 1300), tilt_deg=10, tilt_towards_deg=towards_deg)
    exposure = Exposure(noise=0, jpeg_quality=80)
    return io.BytesIO(scene(*things, camera=camera, exposure=exposure)), name


def _calibrate(post):
    def photos():
        return [(io.BytesIO(path.read_bytes()), path.name) for path in TABLE_PHOTOS]

    tapes = {}
    for row, ((start, end), mm) in enumerate(TABLE_TAPES_MM.items()):
        tapes |= {f"from{row}": start, f"to{row}": end, f"mm{row}": mm}
    post("/calibration/table", photos=photos(), **tapes)
    post("/calibration/lens", photos=photos(), pattern="mat", columns=9, rows=6, square_mm=25)
    post("/calibration/mat", use=1)
    post("/calibration/check", photo=_photo("piece.jpg", CHECK_PIECE), known_mm=500)


def _measure(client, post):
    figures = boat(
        registration="GBR 9", name="Zoë", owner="Kim", draught_mm=600, sails=[], spars=[]
    )
    post("/", action="import", file=(io.BytesIO(json.dumps(figures).encode()), "boat.json"))
    sail = Sail(MAINSAIL.shape, details=frozenset({"attachments"}))
    post(f"{BOAT}/sail/photo", name="mainsail", photo=_photo("nothing.jpg"))
    first = post(f"{BOAT}/sail/photo", name="mainsail", photo=_photo("sail.jpg", sail))
    views = post(first, action="views")
    both = post(views, action="measure", photo=_photo("second.jpg", sail, towards_deg=180))
    marking = re.search(r'name="marking" value="(.*?)"', client.get(f"{first}/outline").text)[1]
    post(f"{first}/outline", marking=marking.replace("&#34;", '"'))
    post(f"/calibration/ruler?measurement={both.rpartition('/')[2]}", c0=380, c1=346)
    mast = post(f"{BOAT}/spar/photo", name="mast", kind="mast", photo=_photo("mast.jpg", MAST))
    for page, corrected in ((both, {"c1": BORDERLINE["c"][1]}), (mast, {})):
        offered = dict(re.findall(r'<input name="([^"]+)" value="(\d+)"', client.get(page).text))
        post(page, action="accept", confirmed="E", **offered | corrected)
    for name in ("jib", "main boom"):
        post(BOAT, group="sails", remove=name)
    small = {"c": "300 250 200 150 100 50", "h": "0 0", "E": 50, "luff_mm": 1050}
    post(f"{BOAT}/sail/figures", name="B main", rig="B", parent="mainsail", **small)
    post(f"{BOAT}/more", name="Vane", area_mm2=900, part_of="rig", note="By ruler")


def _weigh(client, post):
    with plugged_in("generic-st-gs", 5.425) as scale:
        post("/scale", action="choose", port=scale.port, protocol="generic-st-gs")
        post("/scale", action="cell-unit", unit="kg")
        settled(client)
        post("/scale", action="check", known_kg="5.425")
        post(f"{BOAT}/weight", action="take")
        post("/scale", action="forget")


def _answer(client, post):
    post(BOAT, action="all-yes", revision=10**6)
    for key in re.findall(r'name="confirm" value="(\w+)"', client.get(BOAT).text):
        post(BOAT, confirm=key)


def _certify(post):
    """Leaves one certificate in each state, and returns the number of the valid one."""
    day = date.today().isoformat()

    def completed(**fields):
        return post(f"{BOAT}/certificates", action="complete", measured_on=day, **fields)

    post(completed(), action="withdraw", reason="A slip")
    post(completed(), action="issue", received=day)
    post(corrected := completed(replaces=2), action="issue", received=day)
    post(f"{BOAT}/certificates", action="owner", owner="Lou")
    renewal = int(corrected.rpartition("/")[2]) + 1
    post(f"/certificates/{renewal}", action="issue", received=day)
    completed()
    return renewal


def _inspect(post, certificate):
    event = post("/events", name="Open")
    post(post(event, enter=1), action="off")
    entry = post(event, enter=certificate)
    attempt = post(
        entry, action="photo", item="sails/mainsail", photo=_photo("table.jpg", MAINSAIL)
    )
    ruler = {f"c{line}": width for line, width in enumerate(BORDERLINE["c"])}
    post(attempt, **ruler | {f"h{line}": 0 for line in range(8)} | {"E": 88}, sure=1)
    post(entry, action="fail", item="spars/mast", note="Too thick at the heel")
