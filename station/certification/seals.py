"""A certificate's signed code: the text of its QR code, and the signature on its PDF.

The code is `10R1:` and then, in Base45 (RFC 9285), the station's public key, its signature, and
the statement as deflated JSON. Printed codes last for years, so none of this may change.
"""

import hashlib
import json
import re
import zlib
from dataclasses import dataclass
from datetime import date
from typing import Annotated

import base45
from pydantic import Field

from rules.ten_rater.boat import TenRater
from station.certification.boat_file import TEN_RATER
from station.equipment import Keys, Signature
from station.errors import StationError
from station.languages import _
from station.store import Json, as_json, from_json

_PREFIX = "10R1:"
_CODE, _PDF = "certificate", "certificate file"
_LONGEST_STATEMENT, _LARGEST_FIGURES = 200_000, 1200  # The second leaves room for the rest.
_FIGURES = {"registration", "name", "owner", "waterline_mm", "weight_kg", "draught_mm"}
_FIGURES |= {"sails", "spars", "other_areas"}
# Deflate starts from these words, which makes the code a third smaller.
_WORDS = (
    b'"other_areas":[{"area_mm2":"note":"part_of":"girths":{"g":["luff_perpendicular_mm":"virtual":'
    b'true,{"hull":"","serial":1,"replaces":null,"ended":[],"measured_on":"20","measurer":"",'
    b'"issued_on":"20","issuer":"","first_certified":"20","rating":"9.9","digest":"","figures":{'
    b'"name":"","registration":"","owner":"","waterline_mm":12,"weight_kg":"5.","draught_mm":6,'
    b'"sails":[{"name":"mainsail","luff_mm":2,"c":[],"E":,"h":[]},{"name":"jib","luff_mm":1]}],'
    b'"spars":[{"name":"mast","kind":"mast","m":[]},{"name":"main boom","kind":"boom","extends":'
    b'"mainsail","length_mm":,"ends":[]},{"name":"jib boom","kind":"boom","extends":"jib",'
)
# A PDF's keywords hold its signature, which is of the whole file with this blank in its place.
PDF_BLANK = f"tenraterseal {'0' * 2 * Signature.SIZE}"
_PDF_SEAL = re.compile(rb"tenraterseal ([0-9a-f]{%d})" % (2 * Signature.SIZE))

Serial = Annotated[int, Field(ge=1, le=10**6)]
Person = Annotated[str, Field(max_length=200)]


class AlteredError(StationError):
    def __init__(self) -> None:
        super().__init__(
            _(
                "Altered: the code's signature does not hold, so nothing was taken from it. Ask "
                "for the certificate as it was issued."
            )
        )


@dataclass(frozen=True)
class Statement:
    """What a station signs. `ended` lists the hull's certificates that had ended by then.

    `figures` are page one's. `digest` also covers the annex's: the other rigs and the checklist.
    """

    hull: Annotated[str, Field(pattern="^[0-9a-f]{32}$")]
    serial: Serial
    replaces: Serial | None
    ended: list[Serial]
    measured_on: date
    measurer: Person
    issued_on: date
    issuer: Person
    first_certified: date
    rating: str
    digest: str
    figures: Json

    @property
    def boat(self) -> TenRater:
        given = {"rule": TEN_RATER, "first_certified": self.first_certified}
        return TenRater.parse(self.figures | given)

    def is_of(self, figures: TenRater) -> bool:
        """They are those that were issued, or those that a scan of the code gave."""
        issued = (self.digest, self.figures) == (digest_of(figures), page_one(figures))
        return issued or figures == self.boat


@dataclass(frozen=True)
class Seal:
    """A code whose signature holds. `signed_by` is the station's fingerprint."""

    code: str
    signed_by: str
    statement: Statement

    def holds_for_pdf(self, pdf: bytes) -> bool:
        """It is, byte for byte, the file that the same station issued with this code."""
        if not (found := _PDF_SEAL.search(pdf)):
            return False
        signature = Signature.from_bytes(bytes.fromhex(found[1].decode()))
        blank = pdf.replace(found[0], PDF_BLANK.encode(), 1)
        return signature.fingerprint == self.signed_by and signature.holds_for(
            _PDF, self.code.encode() + blank
        )


def page_one(figures: TenRater) -> Json:
    """The note on how an area was found is left to the annex."""
    given = figures.model_dump(mode="json", include=_FIGURES, exclude_defaults=True)
    for area in given.get("other_areas", ()):
        area["note"] = "K.3.1 b"
    return given


def digest_of(figures: TenRater) -> str:
    """Without what is left at its default, so that a key that is added later changes nothing."""
    given = figures.model_dump(mode="json", exclude_defaults=True)
    return hashlib.sha256(json.dumps(given, sort_keys=True).encode()).hexdigest()[:32]


def fits_a_code(figures: TenRater) -> bool:
    return len(_deflated(page_one(figures))) <= _LARGEST_FIGURES


def sealed(statement: Statement, keys: Keys) -> str:
    data = _deflated(as_json(statement))
    return _PREFIX + base45.b45encode(bytes(keys.sign(_CODE, data)) + data).decode()


def sealed_pdf(pdf: bytes, code: str, keys: Keys) -> bytes:
    """`pdf` has `PDF_BLANK` for its keywords."""
    signature = bytes(keys.sign(_PDF, code.encode() + pdf)).hex()
    return pdf.replace(PDF_BLANK.encode(), f"tenraterseal {signature}".encode(), 1)


def claims_a_seal(pdf: bytes) -> bool:
    return b"tenraterseal" in pdf


def is_signed_code(text: str) -> bool:
    """Any other code holds a hull's number at most."""
    return re.match(r"10R\d:", text) is not None


def unsealed(code: str) -> Seal:
    if is_signed_code(code) and not code.startswith(_PREFIX):
        raise StationError(_("This code was made by a newer tenrater. Upgrade to read it."))
    try:
        signature, data = _split(code)
        if not signature.holds_for(_CODE, data):
            raise AlteredError
        text = zlib.decompressobj(-15, _WORDS).decompress(data, _LONGEST_STATEMENT)
        statement = from_json(Statement, json.loads(text))
        if not (statement.boat.registration and statement.boat.sails):
            raise AlteredError
    except (ValueError, zlib.error, RecursionError):
        raise AlteredError from None
    return Seal(code, signature.fingerprint, statement)


def signer_of(code: str) -> str:
    """Of a stored code, whose signature was checked when it came."""
    return _split(code)[0].fingerprint


def _split(code: str) -> tuple[Signature, bytes]:
    data = base45.b45decode(body := code.removeprefix(_PREFIX))
    if code == body or base45.b45encode(data).decode() != body:
        raise AlteredError
    return Signature.from_bytes(data[: Signature.SIZE]), data[Signature.SIZE :]


def _deflated(document: Json) -> bytes:
    deflate = zlib.compressobj(9, wbits=-15, zdict=_WORDS)
    text = json.dumps(document, separators=(",", ":"), ensure_ascii=False)
    return deflate.compress(text.encode()) + deflate.flush()
