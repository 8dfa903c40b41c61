"""Where a boat's figures came from, in words for the page and the form."""

from station.boats import Boat
from station.doubts import ruler_checks
from station.forms.evidence import Evidence, PartEvidence
from station.groups import all_parts
from station.measurements import Measurement
from station.progress import remaining
from station.setups import UNVERIFIED
from station.station import Station
from station.store.database import Row

_SHOWN_FRAMES = 6


def evidence_for(station: Station, boat: Boat) -> Evidence:
    parts, warnings = {}, ruler_checks(boat, station.measurements.get)
    for group, part in all_parts(boat.figures):
        source = boat.source(group, part["name"])
        if "measurement" in source:
            measurement = station.measurements.get(source["measurement"])
            parts[group, part["name"]] = _part(station, measurement, source)
            warnings += _part_warnings(measurement)
        elif "virtual" in source:
            photos = ", ".join(f"{photo[:16]}…" for photo in source["virtual"])
            parts[group, part["name"]] = PartEvidence(
                [f"A virtual sail: the largest figures of several. Photos: {photos}."]
            )
    weight: list[str] = []
    if "weighing" in boat.sources:
        weight, weight_warnings = weighing_lines(station.weighings.get(boat.sources["weighing"]))
        warnings += weight_warnings
    lacking = [task.name for task in remaining(boat)]
    return Evidence(
        parts,
        weight,
        list(dict.fromkeys(warnings)),
        lacking,
        f"Record {boat.id}, revision {boat.revision}",
    )


def stamp(at: str, by: str) -> str:
    when = at[:16].replace("T", " ")
    return f"{when} by {by}" if by else when


def print_status(verified: Row | None) -> str:
    if not verified:
        return "print not verified"
    person = verified["by"] or "an unnamed person"
    return f"print verified by {verified['method']} on {verified['date']} by {person}"


def lift_line(figures: Row) -> str:
    """Figures that count no `views` are from when lift was only checked, and not corrected."""
    if (lift_mm := figures.get("lift_mm")) is None:
        return ""
    if "views" not in figures:
        return f"A second photo shows it flat to {lift_mm} mm."
    return (
        f"Its edges stood up to {lift_mm:.1f} mm off the mat. The figures are corrected for that."
    )


def _part(station: Station, measurement: Measurement, source: Row) -> PartEvidence:
    assert measurement.figures is not None
    used = measurement.figures["calibration"]
    mat, status = used["mat"] or "Mat", print_status(used["verified"])
    lines = [
        *_photo_lines(measurement),
        f"{mat} (calibration {measurement.mat_id}): {status}."
        if measurement.mat_id
        else f"{mat}: {status}.",
        f"{used['markers_used']} markers, {used['residual_mm']:.2f} mm RMS.",
    ]
    if measurement.options.get("marking"):
        lines.append("The outline was corrected by hand.")
    if deck_mm := measurement.options.get("deck_mm"):
        lines.append(f"Deck level is {deck_mm:g} mm above the heel.")
    if lift := lift_line(measurement.figures):
        lines.append(lift)
    if by_hand := source.get("by_hand", []):
        lines.append(
            f"Taken by ruler or callipers (*), with no camera reading: {', '.join(by_hand)}."
        )
    if source["corrected"]:
        read = ", ".join(f"{symbol} {value}" for symbol, value in source["corrected"].items())
        lines.append(f"Corrected by ruler (*). The camera had read {read}.")
    if source.get("confirmed"):
        lines.append(f"Confirmed by ruler: {', '.join(source['confirmed'])}.")
    starred = frozenset([*source["corrected"], *by_hand])
    return PartEvidence(lines, starred, lambda: station.measurements.overlay(measurement.id))


def _photo_lines(measurement: Measurement) -> list[str]:
    photos, when = measurement.photos, stamp(measurement.at, measurement.by)
    if len(photos) == 1:
        return [
            f"From the photo {measurement.photo_name}, measurement {measurement.id}, "
            f"{when}, tenrater {measurement.software}.",
            f"Photo SHA-256 {measurement.photo[:64]}.",
        ]
    return [
        f"From {len(photos)} photos, measurement {measurement.id}, {when}, "
        f"tenrater {measurement.software}.",
        *(f"Photo {n}, {p.name}, has SHA-256 {p.file[:64]}." for n, p in enumerate(photos, 1)),
    ]


def _part_warnings(measurement: Measurement) -> list[str]:
    assert measurement.figures is not None
    name, daily = measurement.part["name"], measurement.daily_check
    warnings = [
        warning if warning == UNVERIFIED else f"{name}: {warning}"
        for warning in measurement.figures["warnings"]
        if not warning.startswith("L.5")  # The rating gives that one itself.
    ]
    return warnings + ([daily] if daily else [])


def weighing_lines(weighing: Row) -> tuple[list[str], list[str]]:
    """What the form prints about a weighing, and its warnings."""
    when, details = stamp(weighing["at"], weighing["by"]), weighing["details"]
    if weighing["source"] == "typed":
        return [f"Typed in, {when}. The station did not read a scale."], []
    simulated = weighing["source"] == "simulated"
    frames = details["frames"][-_SHOWN_FRAMES:]
    lines = [
        f"{'Simulated scale' if simulated else 'Scale'}: {details['device']}, {details['settings']}.",
        f"Weighed {when}.",
        f"Raw frames ({len(frames)} of {len(details['frames'])} stored): "
        + " ".join(map(ascii, frames)),
    ]
    if float(details["tare_kg"]):
        lines.append(f"The station took off a tare of {float(details['tare_kg']):.3f} kg.")
    warnings = list(details["warnings"])
    if simulated:
        warnings.append("The weight is simulated: no boat was weighed.")
    if (check := details["check"]) is None:
        return lines, [*warnings, "The scale has no check with a known mass (H.3)."]
    known, error = check["known"], check["error"]
    lines.append(
        f"Last check: {known:g} kg read {error * 1000:+.0f} g, {stamp(check['at'], check['by'])}."
    )
    if not check["passed"]:
        warnings.append("The scale failed its last check with a known mass (H.3).")
    return lines, warnings
