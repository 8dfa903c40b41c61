"""How far a certificate can be trusted, and how it came to this station."""

from dataclasses import dataclass
from enum import StrEnum

from station.documents import stamp
from station.equipment import Keys
from station.languages import _, joined


class Way(StrEnum):
    PACKAGE = "package"
    REGISTER = "register"
    CODE = "code"


@dataclass(frozen=True)
class Arrival:
    """A package or a scan that brought something. `signed_by` is a station's fingerprint."""

    id: int
    way: Way
    signed_by: str | None
    at: str
    by: str

    def words(self, keys: Keys) -> str:
        when = stamp(self.at, self.by)
        if self.way is Way.CODE:
            return _("Read from its QR code, {0}.", when)
        if self.signed_by is None:
            return _("Imported {0}, from an unsigned file.", when)
        return _(
            "Imported {0}, from a file signed by {1}.", when, signer_words(self.signed_by, keys)
        )


@dataclass(frozen=True)
class Provenance:
    """`mark` is short, for a list. It is empty only where a trusted station signed it.

    `untrusted` is the fingerprint of a signer that is not trusted.
    """

    words: str = ""
    mark: str = ""
    untrusted: str = ""


def signer_words(fingerprint: str, keys: Keys) -> str:
    return keys.name_of(fingerprint) or _("a station not yet trusted ({0})", fingerprint)


def provenance(
    signed_by: str | None, paper: bool, arrival: Arrival | None, keys: Keys
) -> Provenance:
    came = [arrival.words(keys)] if arrival else []
    if signed_by is not None:
        words = joined([_("Signed by {0}.", signer_words(signed_by, keys)), *came], " ")
        if keys.name_of(signed_by):
            return Provenance(words)
        return Provenance(words, _("signer not trusted"), signed_by)
    if paper:
        words, mark = _("This certificate was typed in from paper, and is unsigned."), _("paper")
    elif arrival:
        words = _("This certificate is unsigned and imported: its figures may have been changed.")
        mark = _("unsigned, imported")
    else:
        words, mark = _("This certificate is unsigned."), _("unsigned")
    return Provenance(joined([words, *came], " "), mark)
