"""`verify` for any file that a station makes: a package, a register or an issued PDF."""

import hashlib
import threading
from dataclasses import dataclass, field

from station import documents
from station.certification import AlteredError, claims_a_seal, is_signed_code, unsealed
from station.errors import StationError
from station.exchange import package, register
from station.exchange.verification import examined
from station.languages import _

_PAGE_PX = 2600
_ONE_AT_A_TIME = threading.Lock()  # PDFium is not safe between threads.
_CHANGED_PDF: str = _(
    "This is not the file that was issued: it was changed, saved again or scanned. Trust only the "
    "figures in its code."
)


@dataclass(frozen=True)
class Checked:
    """The fields are `verify`'s JSON keys. `verified` is also false where nothing could be checked.

    `signed_by` is the fingerprint of the station whose signature on the file holds. `code` is the
    text of a PDF's signed code, if that holds. `valid_codes`, which the JSON leaves out, are those
    of the certificates that a package or a register lists as valid.
    """

    kind: str
    fingerprint: str
    verified: bool
    signed_by: str | None
    problems: list[str]
    unconfirmed: list[str] = field(default_factory=list)
    measurements: int = 0
    rating: str = ""
    code: str = ""
    valid_codes: list[str] = field(default_factory=list)


def checked(data: bytes) -> Checked:
    if b"%PDF" in data[:1024] and not data.startswith(b"PK"):
        return _pdf(data)
    return _register(data) if register.is_register(data) else _package(data)


def _package(data: bytes) -> Checked:
    opened = package.unpacked(data)
    found, records = examined(opened, remeasure=True), opened.records
    return Checked(
        "package",
        opened.fingerprint,
        not found.problems,
        opened.signed_by,
        found.problems,
        found.unconfirmed,
        sum(bool(measurement["figures"]) for measurement in records["measurements"]),
        records["ratings"][-1] if records["ratings"] else "",
        valid_codes=_valid_codes(opened),
    )


def _valid_codes(opened: package.Package) -> list[str]:
    last_steps = (each["steps"][-1] for each in opened.records["certificates"])
    return [step["seal"] for step in last_steps if step.get("seal")]


def _register(data: bytes) -> Checked:
    """It holds no photos to measure again."""
    opened = register.unpacked(data)
    problems, codes = list(opened.altered()), []
    for place, boat in enumerate(() if problems else opened.boats(), 1):
        found = examined(unpacked := package.unpacked(boat), remeasure=False).problems
        problems += (_("{0}: {1}", register.title_of(boat, place), each) for each in found)
        codes += _valid_codes(unpacked)
    return Checked(
        "register", opened.fingerprint, not problems, opened.signed_by, problems, valid_codes=codes
    )


def _pdf(data: bytes) -> Checked:
    """The code is read from page one as it prints, so that a scan of the paper has it too."""
    fingerprint, (creator, codes) = hashlib.sha256(data).hexdigest(), _first_page(data)
    if (code := next(filter(is_signed_code, codes), None)) is None:
        if claims_a_seal(data):
            return Checked("pdf", fingerprint, False, None, [_CHANGED_PDF])
        if creator != documents.CREATOR and not codes:
            raise StationError(_("This PDF is no certificate from a tenrater station. Choose one."))
        return Checked("pdf", fingerprint, False, None, [])
    try:
        seal = unsealed(code)
    except AlteredError as refusal:
        return Checked("pdf", fingerprint, False, None, [str(refusal)])
    whole = seal.holds_for_pdf(data)
    signer, problems = (seal.signed_by, []) if whole else (None, [_CHANGED_PDF])
    return Checked(
        "pdf", fingerprint, whole, signer, problems, rating=seal.statement.rating, code=code
    )


def _first_page(data: bytes) -> tuple[str, list[str]]:
    """The program that made it, and the QR codes on it."""
    import pypdfium2  # Only this needs it.

    try:
        with _ONE_AT_A_TIME, pypdfium2.PdfDocument(data) as pdf:
            page = pdf[0]
            grey = (
                page.render(scale=_PAGE_PX / max(page.get_size()), grayscale=True).to_numpy().copy()
            )
            creator = pdf.get_metadata_value("Creator")
    except pypdfium2.PdfiumError:
        if claims_a_seal(data):
            return "", []
        raise StationError(_("This PDF is damaged and cannot be read. Ask for it again.")) from None
    return creator, documents.codes_in(grey)
