"""Measures a package's photos again, and holds the stored figures against the new ones."""

from station import measuring
from station.errors import refusals
from station.exchange.package import Json, Package
from station.figures import flattened
from station.photos import photos_of

# The same version on another computer differs in its last digits.
SAME_VERSION_MM = 0.1


def departures(package: Package, measurement: Json) -> list[str]:
    """For a measurement by this version, which must come out as it is stored."""
    name, stored = _name(measurement), measurement["figures"]
    try:
        again = _measured(package, measurement)
    except refusals() as refusal:
        return [f"{name}: its photo is now refused. {refusal}"]
    was, now, found = _readings(stored), _readings(again), []
    for symbol in (each for each in was | now if each not in stored.get("by_hand", [])):
        if symbol in again["by_hand"]:
            found.append(f"{name}: {symbol} is stored as a reading, but the photos give none.")
        elif symbol not in was or symbol not in now:
            found.append(f"{name}: its number of lines is not what the photo gives.")
        elif abs(was[symbol][0] - now[symbol][0]) > SAME_VERSION_MM:
            here, there = was[symbol][0], now[symbol][0]
            found.append(f"{name}: {symbol} is stored as {here}, but the photo gives {there}.")
    return found + [
        f"{name}: its {key.replace('_', ' ')} is not what the photo gives."
        for key in ("even_taper", "inspection")
        if _gist(stored.get(key)) != _gist(again.get(key))
    ]


def doubts(package: Package, measurement: Json) -> list[str]:
    """For a measurement by another version: at most one sentence, where this one cannot confirm it.

    Either version may have misread the photo, so a difference is no proof of an alteration.
    """
    name, version = _name(measurement), measurement["software"]
    try:
        again = _measured(package, measurement)
    except refusals() as refusal:
        return [f"{name} was made by tenrater {version}. This version refuses it: {refusal}"]
    now, apart = _readings(again), []
    for symbol, (value, half_width) in _readings(measurement["figures"]).items():
        if symbol not in now:
            apart.append(f"{symbol} {value:.1f} / –")
        elif abs(value - now[symbol][0]) > half_width + now[symbol][1]:
            apart.append(f"{symbol} {value:.1f} / {now[symbol][0]:.1f}")
    doubt = (
        f"{name} was made by tenrater {version}, and this version does not confirm it. Check with "
        f"a ruler (stored / now, in mm): {', '.join(apart)}."
    )
    return [doubt] if apart else []


def _name(measurement: Json) -> str:
    return f"Measurement {measurement['id']} ({measurement['part']['name']})"


def _measured(package: Package, measurement: Json) -> Json:
    documents = {None: None} | {
        row["id"]: row["document"] for row in package.records["calibrations"]
    }
    setup = measuring.Setup.from_json(
        documents[measurement["mat_id"]], documents[measurement["lens_id"]]
    )
    photos = [package.file(photo.file) for photo in photos_of(measurement)]
    return measuring.measure(measurement["kind"], setup, photos, measurement["options"]).figures


def _readings(figures: Json) -> dict[str, tuple[float, float]]:
    """Each symbol's value and 95 % half-width, without the guesses."""
    readings: dict[str, tuple[float, float]] = {}
    by_hand = figures.get("by_hand", [])
    for figure in flattened(figures["unrounded"]):
        # The first of a spar's ends is m0, which its list of sections holds already.
        if figure.symbol not in by_hand and (figure.key != "ends" or figure.index):
            readings[figure.symbol] = figure.value, figure.within(figures["uncertainty"])
    return readings


def _gist(result: Json | None) -> object:
    return result and {key: result.get(key) for key in ("verdict", "length_mm", "ends")}
