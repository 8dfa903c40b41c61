"""A certificate's QR code at this station: what it proves, and taking its boat in."""

from dataclasses import dataclass
from enum import StrEnum

from station.certification import (
    VALID,
    AlteredError,
    Boats,
    Certificate,
    Certificates,
    Seal,
    Sources,
    State,
    Way,
    absent_from,
    is_signed_code,
    search_text,
    signer_words,
    unsealed,
)
from station.documents import stamp
from station.equipment import Keys
from station.exchange.choices import Choices
from station.exchange.storage import Storage
from station.inputs import folded
from station.languages import _, joined
from station.store import Archive, Database

_READ = _("Read from its certificate's code")


class Standing(StrEnum):
    GENUINE = "genuine"
    REPLACED = "replaced"
    ALTERED = "altered"
    UNTRUSTED = "untrusted"
    DISPUTED = "disputed"
    NUMBER_ONLY = "number-only"


@dataclass(frozen=True)
class Scan:
    """`certificate` is the stored one, if it is here."""

    standing: Standing
    words: str
    seal: Seal | None = None
    certificate: Certificate | None = None


class Scanning:
    def __init__(
        self,
        database: Database,
        archive: Archive,
        keys: Keys,
        boats: Boats,
        certificates: Certificates,
        choices: Choices,
    ) -> None:
        self._database, self._keys, self._boats = database, keys, boats
        self._certificates, self._choices = certificates, choices
        self._storage = Storage(database, archive)

    def look_up(self, code: str) -> Scan:
        """It stores nothing."""
        if not is_signed_code(code):
            words = _("This code holds only a number, {0}, and proves nothing.", code[:40])
            return Scan(Standing.NUMBER_ONLY, words)
        try:
            seal = unsealed(code)
        except AlteredError as refusal:
            return Scan(Standing.ALTERED, str(refusal))
        records = self._choices.records_of(seal.statement.hull)
        known = [each for record in records for each in self._certificates.of_boat(record.id)]
        stored = next((each for each in known if each.issue and each.issue.seal == code), None)
        return Scan(*self._judged(seal, stored, known), seal, stored)

    def take_in(self, code: str, by: str) -> Scan:
        """Anyone can make a key, so an untrusted code never changes what another station signed."""
        with self._database.transaction():
            scan = self.look_up(code)
            if scan.seal is None or scan.certificate or scan.standing is Standing.REPLACED:
                return scan
            holder = self._holder(scan.seal)
            if (
                scan.standing is Standing.UNTRUSTED
                and holder
                and not self._all_by(scan.seal, holder)
            ):
                held = _(
                    "Its hull has other certificates here, so it is taken in only once that "
                    "station is trusted."
                )
                return Scan(scan.standing, joined([scan.words, held], " "), scan.seal)
            self.store(scan.seal, holder, by)
            return self.look_up(code)

    def _judged(
        self, seal: Seal, stored: Certificate | None, known: list[Certificate]
    ) -> tuple[Standing, str]:
        signed, signer = seal.statement, signer_words(seal.signed_by, self._keys)
        title = _("{0}, certificate {1}", signed.boat.registration, signed.serial)
        if stored and stored.disputed and stored.steps[-1].state in VALID:
            return Standing.DISPUTED, _(
                "{0} was signed by {1}, but differs from what is stored here for its hull. Choose "
                "between them on the boat's page.",
                *(title, signer),
            )
        if stored and not stored.valid:
            return Standing.REPLACED, _(
                "Replaced or ended: {0} is no longer valid. {1}.", title, _how_it_ended(stored)
            )
        later = (
            each for each in known if not each.set_aside and signed.serial in _ended_before(each)
        )
        if successor := next(later, None):
            return Standing.REPLACED, _(
                "Replaced or ended: {0} is no longer valid. {1}.",
                *(title, _("It had ended before certificate {0} was issued", successor.serial)),
            )
        if self._keys.name_of(seal.signed_by) is None:
            return Standing.UNTRUSTED, _(
                "From a station not yet trusted: {0} is unaltered, but anyone can make a key. Its "
                "fingerprint is {1}.",
                *(title, seal.signed_by),
            )
        return Standing.GENUINE, _(
            "Genuine: {0} was signed by {1}. Nothing that replaces it is known here.", title, signer
        )

    def _holder(self, seal: Seal) -> int | None:
        """The record that counts for its hull, by the hull's identity or else by its number."""
        known = (r.belongs_to or r.id for r in self._choices.records_of(seal.statement.hull))
        return next(known, None) or self._certificates.hull_of(seal.statement.boat.registration)

    def _all_by(self, seal: Seal, boat_id: int) -> bool:
        signers = (c.provenance.untrusted for c in self._certificates.of_boat(boat_id) if c.issue)
        return all(each == seal.signed_by for each in signers)

    def store(self, seal: Seal, holder: int | None, by: str) -> None:
        """On the record that holds its hull, or else as that one's rival."""
        signed = seal.statement
        fits = holder is not None and self._fits(seal, holder)
        boat_id = holder if holder and fits else self._storage.new_record(signed.hull, holder)
        own = {each.serial: each for each in self._certificates.of_boat(boat_id)}
        for old in (own[n] for n in signed.ended if n in own and not own[n].ended):
            note = _("It had ended before certificate {0} was issued", signed.serial)
            self._certificates.move(old.id, State.REPLACED, note, by)
        number = own[signed.serial].id if signed.serial in own else self._open(seal, boat_id, by)
        came = {"boat_id": boat_id, "way": Way.CODE, "signed_by": seal.signed_by}
        self._database.record(
            "certificate_steps",
            signed.issuer,
            certificate_id=number,
            state=State.SCANNED,
            day=signed.issued_on,
            note=_("Measured {0}", stamp(str(signed.measured_on), signed.measurer)),
            seal=seal.code,
            arrival_id=self._database.record("arrivals", by, **came),
        )

    def _fits(self, seal: Seal, boat_id: int) -> bool:
        """It carries the stored history on. It may be one that was completed here, and issued elsewhere."""
        signed, boat = seal.statement, seal.statement.boat
        for each in self._certificates.of_boat(boat_id):
            figures = each.boat.figures
            if each.serial == signed.serial and not (each.awaiting_issue and signed.is_of(figures)):
                return False
            if each.valid and each.serial not in signed.ended and figures.owner != boat.owner:
                return False
        own_number = self._certificates.hull_of(boat.registration) in (None, boat_id)
        return own_number and self._boats.record(boat_id).hull_uid == signed.hull

    def _open(self, seal: Seal, boat_id: int, by: str) -> int:
        signed, figures = seal.statement, seal.statement.boat
        revision = self._database.row("boats", boat_id)["revision"] + 1
        own = {"boat_id": boat_id, "revision": revision}
        sources = Sources(absent=absent_from(figures)).as_json()
        self._database.record(
            "boat_revisions", by, **own, figures=figures, sources=sources, change=_READ
        )
        self._database.update("boats", boat_id, revision=revision, search=search_text(figures))
        return self._database.record(
            "certificates",
            by,
            **own,
            serial=signed.serial,
            registration=folded(figures.registration),
            measured_on=signed.measured_on,
            replaces=signed.replaces,
        )


def _ended_before(certificate: Certificate) -> list[int]:
    code = certificate.issue and certificate.issue.seal
    return unsealed(code).statement.ended if code else []


def _how_it_ended(certificate: Certificate) -> str:
    state, last = certificate.state, certificate.steps[-1]
    return state.words if state is State.SET_ASIDE else _("{0}: {1}", state.words, last.note)
