"""A boat's papers: the evidence for its figures, and the forms that print it."""

from dataclasses import replace
from functools import partial

from rules.ten_rater.names import part_name
from station.certification.certificates import Certificate
from station.certification.doubts import Doubts
from station.certification.evidence import Evidence, PartEvidence, Particulars
from station.certification.form_pdf import rating_form
from station.certification.groups import all_parts
from station.certification.letters import letters_warning
from station.certification.origins import part_lines, part_warnings, weighing_lines
from station.certification.progress import remaining
from station.certification.revision import Boat
from station.certification.ruler_checks import ruler_checks
from station.certification.seals import PDF_BLANK, unsealed
from station.certification.states import State
from station.certification.weighings import Weighings
from station.documents import stamp
from station.languages import _, joined
from station.measuring import Measurements, Overlays
from station.store import Archive

_FROM_PAPER = _(
    "These figures were typed in from a paper certificate. A luff that it did not state was worked "
    "out from the widths."
)


class Papers:
    def __init__(
        self,
        archive: Archive,
        measurements: Measurements,
        overlays: Overlays,
        weighings: Weighings,
        doubts: Doubts,
    ) -> None:
        self._archive, self._measurements, self._overlays = archive, measurements, overlays
        self._weighings, self._doubts = weighings, doubts

    def evidence(self, boat: Boat) -> Evidence:
        parts, warnings = {}, ruler_checks(boat, self._measurements.get)
        for group, part in all_parts(boat.figures):
            source = boat.sources.of(group, part.name)
            if source.measurement is not None:
                measurement = self._measurements.get(source.measurement)
                overlay = partial(self._overlays.get, measurement.id)
                lines = list(part_lines(measurement, source))
                parts[group, part.name] = PartEvidence(lines, source.from_a_ruler, overlay)
                warnings += part_warnings(measurement)
            elif source.virtual is not None:
                photos = ", ".join(f"{photo[:16]}…" for photo in source.virtual)
                line = _("A virtual sail: the largest figures of several. Photos: {0}.", photos)
                parts[group, part.name] = PartEvidence([line])
        weight, weighed_by = list[str](), ""
        if boat.sources.weighing is not None:
            weight, more = weighing_lines(weighing := self._weighings.get(boat.sources.weighing))
            warnings, weighed_by = [*warnings, *more], weighing.source.word
        return Evidence(
            parts,
            weight,
            list(dict.fromkeys([*warnings, *filter(None, [letters_warning(boat.figures)])])),
            [task.title for task in remaining(boat)],
            _("Record {0}, revision {1}", boat.id, boat.revision),
            weighed_by,
            self._doubt_lines(boat),
            [_("This boat has no: {0}.", joined(map(part_name, sorted(absent))))]
            if (absent := boat.sources.absent)
            else [],
        )

    def draft_form(self, boat: Boat) -> bytes:
        return rating_form(boat.figures, boat.rating, self.evidence(boat))

    def certificate_form(self, certificate: Certificate, *, from_paper: bool = False) -> bytes:
        """Once it is issued, the very PDF that was kept then. A renewal may be `from_paper`."""
        if issued := next((step.pdf for step in certificate.steps if step.pdf), None):
            return self._archive.get(issued)
        boat = certificate.boat
        evidence = replace(self.evidence(boat), particulars=_particulars(certificate))
        if not certificate.was_completed:  # Its checklist and its doubts were settled elsewhere.
            evidence = replace(evidence, lacking=(), doubts=self._confirmed(boat))
        if from_paper:
            evidence = replace(evidence, remarks=[_FROM_PAPER, *evidence.remarks])
        return rating_form(boat.figures, boat.rating, evidence)

    def _doubt_lines(self, boat: Boat) -> list[str]:
        still_open = self._doubts.open(boat).values()
        return [
            *(_("Doubt: {0}", each.words) for each in still_open),
            *self._confirmed(boat),
        ]

    def _confirmed(self, boat: Boat) -> list[str]:
        return [
            _("Doubt, confirmed as right {0}. {1}", stamp(each.at, each.by), each.words)
            for each in self._doubts.confirmed(boat)
        ]


def _particulars(certificate: Certificate) -> Particulars:
    title = certificate.title
    if certificate.replaces:
        title = _("{0}, in place of {1}", title, certificate.replaces)
    plain = Particulars(
        joined([title, certificate.state.words], " · "),
        verdict=State.SCANNED.words if certificate.steps[0].state is State.SCANNED else "",
        measured=str(certificate.measured_on),
        life=life_of(certificate),
    )
    if certificate.state is not State.ISSUED or not (code := certificate.steps[-1].seal):
        return plain
    seal = unsealed(code)
    signed = seal.statement
    return replace(
        plain,
        standing=title,
        measured=stamp(str(signed.measured_on), signed.measurer),
        issued=stamp(str(signed.issued_on), signed.issuer),
        first_certified=str(signed.first_certified),
        code=code,
        signed_by=seal.signed_by,
        keywords=PDF_BLANK,
    )


def life_of(certificate: Certificate) -> list[str]:
    return [
        _("{0}: {1}. {2}.", step.state.words, stamp(step.day, step.by), step.note)
        for step in certificate.steps
    ]


def unprintable_in(certificate: Certificate, issuer: str) -> str:
    confirmers = (each.by for each in certificate.boat.sources.confirmations)
    names = (issuer, *(step.by for step in certificate.steps), *confirmers)
    return letters_warning(certificate.boat.figures, *names)
