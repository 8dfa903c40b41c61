"""Measures a package's photos again, and holds the stored figures against the new ones."""

from rules.core.rounding import shown
from station import measuring
from station.equipment import Setup
from station.exchange.package import Package
from station.inputs import REFUSALS
from station.languages import _, joined
from station.measuring import MeasuredPart, MeasuredSpar, Measurement, figures_of

# The same version on another computer differs in its last digits.
SAME_VERSION_MM = 0.1


def departures(package: Package, measurement: Measurement) -> list[str]:
    """For a measurement by this version, which must come out as it is stored."""
    name, stored = _name(measurement), measurement.found
    try:
        again = _measured(package, measurement)
    except REFUSALS as refusal:
        return [_("{0}: its photo is now refused. {1}", name, refusal)]
    was, now, found = _readings(stored), _readings(again), list[str]()
    for symbol in (each for each in was | now if each not in stored.by_hand):
        if symbol in again.by_hand:
            found.append(
                _("{0}: {1} is stored as a reading, but the photos give none.", name, symbol)
            )
        elif symbol not in was or symbol not in now:
            found.append(_("{0}: its number of lines is not what the photo gives.", name))
        elif abs(was[symbol][0] - now[symbol][0]) > SAME_VERSION_MM:
            values = was[symbol][0], now[symbol][0]
            found.append(
                _("{0}: {1} is stored as {2}, but the photo gives {3}.", name, symbol, *values)
            )
    return found + [
        _("{0}: its {1} is not what the photo gives.", name, what)
        for what, gist in ((_("even taper"), _taper), (_("inspection"), _verdict))
        if gist(stored) != gist(again)
    ]


def doubts(package: Package, measurement: Measurement) -> list[str]:
    """For a measurement by another version: at most one sentence, where this one cannot confirm it.

    Either version may have misread the photo, so a difference is no proof of an alteration.
    """
    made = _name(measurement), measurement.software
    try:
        again = _measured(package, measurement)
    except REFUSALS as refusal:
        return [_("{0} was made by tenrater {1}. This version refuses it: {2}", *made, refusal)]
    now, apart = _readings(again), []
    for symbol, (value, half_width) in _readings(measurement.found).items():
        if symbol not in now:
            apart.append(joined([symbol, f"{shown(value)} / –"], " "))
        elif abs(value - now[symbol][0]) > half_width + now[symbol][1]:
            apart.append(joined([symbol, f"{shown(value)} / {shown(now[symbol][0])}"], " "))
    doubt = _(
        "{0} was made by tenrater {1}, and this version does not confirm it. Check with a ruler "
        "(stored / now, in mm): {2}.",
        *made,
        joined(apart),
    )
    return [doubt] if apart else []


def _name(measurement: Measurement) -> str:
    return _("Measurement {0} ({1})", measurement.id, measurement.part.title)


def _measured(package: Package, measurement: Measurement) -> MeasuredPart:
    documents = {None: None} | {
        row["id"]: row["document"] for row in package.records["calibrations"]
    }
    setup = Setup.from_json(documents[measurement.mat_id], documents[measurement.lens_id])
    photos = [package.file(photo.file) for photo in measurement.photos]
    return measuring.measure(measurement.kind, setup, photos, measurement.options).figures


def _readings(found: MeasuredPart) -> dict[str, tuple[float, float]]:
    """Each figure's value and 95 % half-width, without the guesses."""
    return {
        figure.title: (figure.within(found.unrounded), figure.within(found.uncertainty))
        for figure in figures_of(found.unrounded)
        # The first of a spar's ends is m0, which its list of sections holds already.
        if figure.symbol not in found.by_hand and (figure.key != "ends" or figure.index)
    }


def _taper(found: MeasuredPart) -> object:
    taper = found.even_taper if isinstance(found, MeasuredSpar) else None
    return taper and (taper.length_mm, taper.ends)


def _verdict(found: MeasuredPart) -> object:
    return found.inspection and found.inspection.verdict
