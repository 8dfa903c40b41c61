"""Files and codes from other stations: taking them in, checking them, and whom to trust."""

from collections import Counter

from flask import Blueprint, request

from station.certification import signer_words
from station.documents import read_qr
from station.exchange import Outcome, Scan, Standing, checked, is_register
from station.languages import _, joined
from web.requests import (
    Page,
    download,
    field,
    go,
    may_issue,
    measurer,
    page,
    posted,
    refusal_shown,
    require_right_to_issue,
    station,
    tell,
    uploaded,
)

bp = Blueprint("exchange", __name__)
_REFUSALS_SHOWN = 3
_TONES = {Standing.GENUINE: "good", Standing.REPLACED: "refused", Standing.ALTERED: "refused"}


def take_in(data: bytes) -> Page:
    transfer = station().transfer
    if not is_register(data):
        imported = transfer.import_boat(data, measurer(), may_issue=may_issue())
        _tell_origin(imported.words, imported.signed_by)
        if imported.outcome is Outcome.DIVERGED:
            return go("exchange.histories", boat_id=imported.boat.id)
        return go("boats.sheet", boat_id=imported.boat.id)
    register = transfer.import_register(data, measurer(), may_issue=may_issue())
    counts = Counter(each.outcome for each in register.boats)
    summary = _(
        "The register was read. New: {0}. Extended: {1}. Unchanged: {2}. To choose: {3}. Refused: {4}.",
        *(counts[outcome] for outcome in Outcome),
        len(register.refused),
    )
    _tell_origin(summary, register.signed_by)
    for refusal in register.refused[:_REFUSALS_SHOWN]:
        tell(refusal, "refused")
    return go("boats.home")


def _tell_origin(outcome: str, signed_by: str | None) -> None:
    keys, origin = station().keys, _("The file is unsigned, so nothing shows where it came from.")
    if signed_by:
        origin = _("The file was signed by {0}.", signer_words(signed_by, keys))
    tell(
        joined([origin, outcome], " "),
        "good" if signed_by and keys.name_of(signed_by) else "warning",
    )
    _offer_trust(signed_by)


def _offer_trust(fingerprint: str | None) -> None:
    if fingerprint and not station().keys.name_of(fingerprint):
        tell(fingerprint, "trust")


def tell_of(scan: Scan) -> None:
    tell(scan.words, _TONES.get(scan.standing, "warning"))
    _offer_trust(scan.seal.signed_by if scan.seal and not scan.certificate else None)


@bp.route("/verify", methods=["GET", "POST"])
def verify() -> Page:
    here, found, scan = station(), None, None
    if posted(nameless=not field("code")):
        with refusal_shown():
            if field("code"):
                tell_of(scan := here.scanning.take_in(field("code"), measurer()))
                if scan.certificate:
                    return go("certificates.show", number=scan.certificate.id)
                return go(".verify")
            data = next(uploaded("file"))[1]
            if data.startswith(b"PK") or b"%PDF" in data[:1024]:
                found = here.workers.run(checked, data)
            if code := found.code if found else read_qr(data):
                scan = here.scanning.look_up(code)
    listed = map(here.scanning.look_up, found.valid_codes if found and found.verified else ())
    outdated = [
        each.words for each in listed if each.standing in (Standing.REPLACED, Standing.DISPUTED)
    ]
    return page("exchange/verify.html", found=found, scan=scan, outdated=outdated, tones=_TONES)


@bp.route("/stations", methods=["GET", "POST"])
def stations() -> Page:
    keys = station().keys
    if posted():
        with refusal_shown():
            if field("distrust"):
                keys.distrust(field("distrust"), measurer())
            else:
                keys.trust(field("fingerprint"), field("name"), measurer())
            return go(".stations")
    return page("exchange/stations.html", trusted=keys.trusted())


@bp.route("/boats/<int:boat_id>/histories", methods=["GET", "POST"])
def histories(boat_id: int) -> Page:
    choices = station().choices
    if posted():
        with refusal_shown():
            require_right_to_issue()
            choices.choose(chosen := request.form.get("keep", 0, int), measurer())
            return go("boats.sheet", boat_id=chosen)
    return page("exchange/histories.html", lines=choices.lines(boat_id))


@bp.get("/boats/register.zip")
def register() -> Page:
    here = station()
    return download(
        here.transfer.export_register()[0].data, f"register {here.database.today()}.zip"
    )
