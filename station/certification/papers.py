"""A boat's papers: the evidence for its figures, and the forms that print it."""

from dataclasses import replace
from functools import partial

from station.certification.certificates import Certificate
from station.certification.doubts import ruler_checks
from station.certification.evidence import Evidence, PartEvidence
from station.certification.form_pdf import rating_form
from station.certification.groups import all_parts
from station.certification.origins import part_lines, part_warnings, weighing_lines
from station.certification.progress import remaining
from station.certification.revision import Boat
from station.certification.weighings import Weighings
from station.documents import stamp
from station.languages import _
from station.measuring import Measurements
from station.store import Archive


class Papers:
    def __init__(self, archive: Archive, measurements: Measurements, weighings: Weighings) -> None:
        self._archive, self._measurements, self._weighings = archive, measurements, weighings

    def evidence(self, boat: Boat) -> Evidence:
        parts, warnings = {}, ruler_checks(boat, self._measurements.get)
        for group, part in all_parts(boat.figures):
            source = boat.sources.of(group, part.name)
            if source.measurement is not None:
                measurement = self._measurements.get(source.measurement)
                overlay = partial(self._measurements.overlay, measurement.id)
                lines = list(part_lines(measurement, source))
                parts[group, part.name] = PartEvidence(lines, source.from_a_ruler, overlay)
                warnings += part_warnings(measurement)
            elif source.virtual is not None:
                photos = ", ".join(f"{photo[:16]}…" for photo in source.virtual)
                line = _("A virtual sail: the largest figures of several. Photos: {0}.", photos)
                parts[group, part.name] = PartEvidence([line])
        weight: list[str] = []
        if boat.sources.weighing is not None:
            weight, doubts = weighing_lines(self._weighings.get(boat.sources.weighing))
            warnings += doubts
        return Evidence(
            parts,
            weight,
            list(dict.fromkeys(warnings)),
            [task.title for task in remaining(boat)],
            _("Record {0}, revision {1}", boat.id, boat.revision),
        )

    def draft_form(self, boat: Boat) -> bytes:
        return rating_form(boat.figures, boat.rating, self.evidence(boat))

    def certificate_form(self, certificate: Certificate) -> bytes:
        """Once it is issued, the very PDF that was kept then."""
        if issued := next((step.pdf for step in certificate.steps if step.pdf), None):
            return self._archive.get(issued)
        boat, title = certificate.boat, certificate.title
        if certificate.replaces:
            title = _("{0}, in place of {1}", title, certificate.replaces)
        evidence = replace(self.evidence(boat), standing=[title, *life_of(certificate)])
        return rating_form(boat.figures, boat.rating, evidence)


def life_of(certificate: Certificate) -> list[str]:
    return [
        _("{0}: {1}. {2}.", step.state.words, stamp(step.day, step.by), step.note)
        for step in certificate.steps
    ]
