"""What every view needs from the request."""

import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import IO, Any

from flask import (
    Response,
    current_app,
    flash,
    g,
    redirect,
    render_template,
    request,
    send_file,
    session,
    url_for,
)
from flask.typing import ResponseReturnValue

from station.certification import REASON, SEEN
from station.equipment import NoRightError
from station.errors import NotFoundError, StationError
from station.inputs import (
    MAX_DOCUMENT_BYTES,
    MAX_WORKBOOK_BYTES,
    REFUSALS,
    Upload,
    file_name,
    optional_float,
)
from station.languages import _, say, with_keys
from station.measuring import RANGES_MM, Kind, Luff, Options, Photo, RefusedPhotosError, RigPart
from station.station import Station
from station.store import ConflictError
from web.content_types import content_type

Page = ResponseReturnValue


def station() -> Station:
    return current_app.extensions["station"]


def on_the_station() -> bool:
    return request.remote_addr in ("127.0.0.1", "::1")


def measurer() -> str:
    """A phone keeps the name that it joined with."""
    return g.guest.by if g.get("guest") else session.get("measurer", "")


def may_issue() -> bool:
    return on_the_station() or bool(g.get("guest") and g.guest.may_issue)


def require_right_to_issue() -> None:
    if not may_issue():
        raise NoRightError


def tell(message: str, tone: str = "") -> None:
    """It shows on the next page. The tone is a notice's class, or `trust` for a fingerprint."""
    flash(say(message)[:600], tone)


def field(name: str) -> str:
    return request.form.get(name, "").strip()


def typed(name: str, stored: object = "") -> object:
    """What a form's field should show: after a refusal, what the user had entered."""
    return request.form.get(name, "" if stored is None else stored)


def posted(*, nameless: bool = False) -> bool:
    """Every view that changes anything asks this first. A change needs a name, unless `nameless`."""
    REASON.set(field("why")[:500])
    SEEN.set(seen("revision"))
    if request.method != "POST":
        return False
    if field("measurer"):
        session["measurer"] = field("measurer")[:100]
    if not (measurer() or nameless):
        g.refusal = _("Your name is recorded with what you do. Give it.")
    return "refusal" not in g


def seen(name: str) -> int:
    """The revision that the form was drawn from, or the later one that its user overrules."""
    return max(request.form.get(name, 0, int), request.form.get("overrule", 0, int))


@contextmanager
def refusal_shown() -> Iterator[None]:
    """A refusal skips the rest of the block, and shows on the page that follows.

    That of a file which the user wrote names its figures by their keys.
    """
    try:
        yield
    except (NotFoundError, ConflictError):
        raise
    except REFUSALS as refusal:
        g.refusal = with_keys(str(refusal)) if "file" in request.files else str(refusal)
        if isinstance(refusal, RefusedPhotosError):
            g.refused_photos = refusal.measurement


def page(template: str, **context: Any) -> Page:
    return render_template(template, **context), 422 if "refusal" in g else 200


def go(endpoint: str, **values: Any) -> Page:
    return redirect(url_for(endpoint, **values), 303)


def download(data: bytes | IO[bytes], name: str, *, attach: bool = True) -> Response:
    file = io.BytesIO(data) if isinstance(data, bytes) else data
    return send_file(file, content_type(name), attach, file_name(name))


def chosen_photo() -> Upload:
    return chosen_photos()[0]


def chosen_photos() -> list[Upload]:
    """From the demo's samples, the USB camera, or an upload."""
    return [(name, view()) for name, view in sample_views()] or list(_sent_photos())


def next_photos(in_hand: Sequence[Photo] = ()) -> Iterable[Upload]:
    """For a set. The demo hands over one view at a time, as a person would."""
    views = sample_views(but=in_hand) or sample_views()
    return [(name, view()) for name, view in views[:1]] or _sent_photos()


def _sent_photos() -> Iterable[Upload]:
    camera = station().camera
    if field("camera") and camera is not None:
        return [("USB camera.png", camera.photo())]
    return uploaded("photo")


def sample_views(but: Sequence[Photo] = ()) -> list[tuple[str, Callable[[], bytes]]]:
    """The views of the chosen sample, but for those already in a set."""
    sample, names = field("sample"), [photo.name for photo in but]
    views = station().samples.get(sample, ())
    named = [(_sample_name(sample, n), view) for n, view in enumerate(views, 1)]
    return [(name, view) for name, view in named if name not in names]


def sample_begun(sample: str, photos: Sequence[Photo]) -> bool:
    return any(photo.name == _sample_name(sample, 1) for photo in photos)


def _sample_name(sample: str, view: int) -> str:
    return f"rendered sample ({sample}){f' {view}' if view > 1 else ''}.jpg"


def uploaded(name: str) -> Iterator[Upload]:
    files = [file for file in request.files.getlist(name) if file.filename]
    if not files:
        raise StationError(_("No file was chosen. Choose one first."))
    return ((file.filename or "", file.read()) for file in files)


def uploaded_file(zip_limit: int = MAX_WORKBOOK_BYTES) -> Upload:
    """A document, a table or a package. One that is too large is refused before it is read."""
    if file := request.files.get("file"):
        limit = zip_limit if file.read(2) == b"PK" else MAX_DOCUMENT_BYTES
        if file.seek(0, io.SEEK_END) > limit:
            raise StationError(
                _(
                    "{0} is over {1} MB. Check that it is the right file.",
                    file.filename,
                    limit // 10**6,
                )
            )
        file.seek(0)
    return next(uploaded("file"))


def photo_options(kind: Kind) -> Options:
    def length(name: str, title: str) -> float | None:
        return optional_float(field(name), title, *RANGES_MM[name])

    if kind is Kind.SAIL:
        luffs: dict[str, Luff] = {"straighter": "straighter", "curved": "curved"}
        return Options(luff=luffs.get(field("luff")), groove_mm=length("groove_mm", _("Bolt rope")))
    parts: dict[str, RigPart] = {"mast": "mast", "boom": "boom"}
    return Options(
        part=parts.get(field("part")),
        heel="thinner" if field("heel") == "thinner" else "thicker",
        deck_mm=length("deck_mm", _("Deck level")),
        height_mm=length("height_mm", _("Height off the mat")),
        camera_height_mm=length("camera_height_mm", _("Camera height")),
    )


def rig_options() -> Options:
    """For a spar in the photos of its sail. The one form offers the mast and the boom."""
    options = photo_options(Kind.SPAR)
    return options if options.part == "mast" else replace(options, deck_mm=None)


def page_number() -> int:
    return min(max(request.args.get("page", 0, int), 0), 10**6)
