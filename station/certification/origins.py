"""Says where a part's figures or a weight came from, for the pages, the form and the reports."""

from collections.abc import Iterator

from rules.core.rounding import shown
from station.certification.sources import PartSource
from station.certification.weighings import Weighing, WeightSource
from station.documents import stamp
from station.equipment import UNVERIFIED, print_status
from station.languages import _, joined
from station.measuring import Measurement, symbol_title

_SHOWN_FRAMES = 6


def part_lines(measurement: Measurement, source: PartSource) -> Iterator[str]:
    used, options = measurement.found.calibration, measurement.options
    mat, status = used.mat_title, print_status(used.verified)
    yield from _photo_lines(measurement)
    if measurement.mat_id:
        yield _("{0} (calibration {1}): {2}.", mat, measurement.mat_id, status)
    else:
        yield _("{0}: {1}.", mat, status)
    yield _("{0} markers, {1} mm RMS.", used.markers_used, shown(used.residual_mm, 2))
    if options.marking:
        yield _("The outline was corrected by hand.")
    if options.deck_mm:
        yield _("Deck level is {0} mm above the heel.", f"{options.deck_mm:g}")
    if measurement.lift_line:
        yield measurement.lift_line
    if source.by_hand:
        by_hand = joined(map(symbol_title, source.by_hand))
        yield _("Taken by ruler or callipers (*), with no camera reading: {0}.", by_hand)
    if source.corrected:
        read = (joined([symbol_title(key), was], " ") for key, was in source.corrected.items())
        yield _("Corrected by ruler (*). The camera had read {0}.", joined(read))
    if source.confirmed:
        yield _("Confirmed by ruler: {0}.", joined(map(symbol_title, source.confirmed)))


def _photo_lines(measurement: Measurement) -> Iterator[str]:
    photos, when = measurement.photos, stamp(measurement.at, measurement.by)
    made = measurement.id, when, measurement.software
    if len(photos) == 1:
        yield _("From the photo {0}, measurement {1}, {2}, tenrater {3}.", photos[0].name, *made)
        yield _("Photo SHA-256 {0}.", photos[0].file[:64])
        return
    yield _("From {0} photos, measurement {1}, {2}, tenrater {3}.", len(photos), *made)
    for number, photo in enumerate(photos, 1):
        yield _("Photo {0}, {1}, has SHA-256 {2}.", number, photo.name, photo.file[:64])


def part_warnings(measurement: Measurement) -> list[str]:
    warnings = [
        warning if warning == UNVERIFIED else _("{0}: {1}", measurement.part.title, warning)
        for warning in measurement.found.warnings
        if not warning.startswith("L.5")  # The rating gives that one itself.
    ]
    return [*warnings, *filter(None, [measurement.daily_check])]


def weighing_lines(weighing: Weighing) -> tuple[list[str], list[str]]:
    """What the form prints about a weighing, and its warnings."""
    when, details = stamp(weighing.at, weighing.by), weighing.details
    if weighing.source is WeightSource.TYPED or details is None:
        return [_("Typed in, {0}. The station did not read a scale.", when)], []
    simulated, frames = weighing.source is WeightSource.SIMULATED, details.frames[-_SHOWN_FRAMES:]
    scale = _("Simulated scale") if simulated else _("Scale")
    raw = " ".join(map(ascii, frames))
    lines: list[str] = [
        _("{0}: {1}.", scale, joined([details.device, details.settings])),
        _("Weighed {0}.", when),
        _("Raw frames ({0} of {1} stored): {2}", len(frames), len(details.frames), raw),
    ]
    if details.tare_kg:
        lines.append(_("The station took off a tare of {0} kg.", shown(details.tare_kg, 3)))
    warnings = list(details.warnings)
    if simulated:
        warnings.append(_("The weight is simulated: no boat was weighed."))
    if (check := details.check) is None:
        return lines, [*warnings, _("The scale has no check with a known mass (H.3).")]
    found = f"{check.known:g}", shown(check.error * 1000, 0, signed=True), stamp(check.at, check.by)
    lines.append(_("Last check: {0} kg read {1} g, {2}.", *found))
    if not check.passed:
        warnings.append(_("The scale failed its last check with a known mass (H.3)."))
    return lines, warnings
