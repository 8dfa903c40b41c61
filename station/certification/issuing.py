"""From a measured boat to a valid certificate, and its withdrawal (A.9, A.10)."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from rules import RuleError
from station.certification.boat_file import changed, ten_rater
from station.certification.boats import Boats
from station.certification.certificates import Certificate, Certificates, Step
from station.certification.papers import Papers
from station.certification.progress import remaining
from station.certification.revision import Boat
from station.certification.sources import Sources
from station.certification.states import State
from station.errors import StationError
from station.languages import _, joined
from station.store import Archive, Database


class Issuing:
    def __init__(
        self,
        database: Database,
        archive: Archive,
        boats: Boats,
        certificates: Certificates,
        papers: Papers,
    ) -> None:
        self._database, self._archive, self._boats = database, archive, boats
        self._certificates, self._papers = certificates, papers

    def complete(
        self,
        boat_id: int,
        measured_on: date,
        replaces: int | None,
        by: str,
        seen_revision: int | None = None,
    ) -> Certificate:
        """`replaces` is the serial of the certificate that this corrects; others stay valid."""
        with self._database.transaction():
            boat = self._boats.get(boat_id)
            _require_complete(boat, seen_revision, by)
            if replaces not in (None, *(c.serial for c in self._certificates.of_boat(boat_id))):
                raise StationError(
                    _("This hull has no certificate {0}. Choose one of its own.", replaces)
                )
            return self._certificates.open(boat, measured_on, replaces, State.COMPLETED, by)

    def issue(self, number: int, received: date, by: str) -> None:
        """The PDF is made now and kept: an issued certificate never changes."""
        with self._database.transaction():
            certificate, today = self._certificates.get(number), self._database.today()
            _require_issuable(certificate, received, today, by)
            boat_id = certificate.boat.id
            with self._boats.revising(boat_id, _("First certified"), by) as draft:
                draft.change(first_certified=(first := draft.figures.first_certified or today))
            for old in self._certificates.of_boat(boat_id):
                if old.serial == certificate.replaces and not old.ended:
                    note = _("By certificate {0}", certificate.serial)
                    self._certificates.move(old.id, State.REPLACED, note, by)
            note = _("Form received {0}. First certified {1}", received, first)
            steps = [*certificate.steps, Step(State.ISSUED, today.isoformat(), note, by)]
            pdf = self._archive.put(
                self._papers.certificate_form(replace(certificate, steps=steps))
            )
            self._certificates.move(number, State.ISSUED, note, by, pdf)

    def withdraw(self, number: int, reason: str, by: str) -> None:
        with self._database.transaction():
            if self._certificates.get(number).ended:
                raise StationError(_("This certificate has already ended."))
            if not reason:
                raise StationError(_("A withdrawal needs its reason. Give it."))
            self._certificates.move(number, State.WITHDRAWN, reason[:500], by)

    def from_paper(self, boat_file: Mapping[str, object], dated: date, by: str) -> Certificate:
        """For a boat that another office certified. A hull that is known gets one more."""
        if not (registration := str(boat_file.get("registration", "")).strip()):
            raise StationError(_("A certificate has a registration number. Give it."))
        change = _("Typed in from its paper certificate")
        with self._database.transaction():
            if (boat_id := self._certificates.hull_of(registration)) is None:
                boat_id = self._boats.add(boat_file, by, change).id
            else:
                with self._boats.revising(boat_id, change, by) as draft:
                    typed, known = ten_rater(boat_file), draft.figures
                    first = known.first_certified or typed.first_certified
                    draft.figures = changed(
                        typed,
                        registration=known.registration,
                        owner=known.owner,
                        first_certified=first,
                    )
                    draft.sources = Sources()
            if not (boat := self._boats.get(boat_id)).figures.sails:
                raise RuleError(_("A certificate has at least one sail. Type its figures."))
            return self._certificates.open(boat, dated, None, State.PAPER, by)


def _require_complete(boat: Boat, seen_revision: int | None, by: str) -> None:
    if seen_revision not in (None, boat.revision):
        raise StationError(
            _(
                "{0} changed this boat since the page was opened. Look through its figures, then "
                "complete it.",
                boat.by or "?",
            )
        )
    lacking = [task.title for task in remaining(boat)] or list(boat.rating.missing)
    names = {
        _("registration"): boat.figures.registration,
        _("owner"): boat.figures.owner,
        _("the measurer's name"): by,
    }
    if lacking := [*lacking, *(what for what, given in names.items() if not given)]:
        raise StationError(_("The form cannot be completed. Still missing: {0}.", joined(lacking)))
    if not boat.rating.complies:
        raise StationError(_("The boat fails a check, so it cannot be certified. Mend that first."))


def _require_issuable(certificate: Certificate, received: date, today: date, by: str) -> None:
    if not certificate.awaiting_issue:
        raise StationError(_("This certificate cannot be issued. {0}.", certificate.state.words))
    if not by:
        raise StationError(_("Say who issues it: give your name."))
    if not certificate.measured_on <= received <= today:
        raise StationError(
            _(
                "The form must have been received between {0} and today. Check the date.",
                certificate.measured_on,
            )
        )
    if certificate.due is not None and received > certificate.due:
        raise StationError(
            _(
                "The form had to arrive by {0}, four weeks after the measurement (A.9.2). The boat "
                "must be measured again.",
                certificate.due,
            )
        )
