"""Checks a boat package with no database: hashes, then each figure back to its evidence."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from rules import rate
from rules.core.rounding import rounded
from scale import State, decode
from scale.settling import SWING_KG, to_hundredths
from station import measuring
from station.errors import refusals
from station.exchange.package import Json, Package, not_a_package
from station.figures import flattened
from station.groups import all_parts
from station.scale_json import cell_from_json
from station.version import VERSION

# The same version on another computer differs in its last digits.
SAME_VERSION_MM = 0.1
_MALFORMED = (KeyError, IndexError, TypeError, AttributeError, ArithmeticError, ValueError)


def rating_text(figures: Mapping[str, Any]) -> str:
    return str(rate(figures, partial=True).values.get("rating", ""))


def problems(package: Package, *, remeasure: bool) -> list[str]:
    found = list(package.altered())
    try:
        found += _inconsistencies(package.records)
        if remeasure and not found:
            for measurement in package.records["measurements"]:
                found += _remeasured(package, measurement) if measurement["figures"] else []
    except _MALFORMED as error:
        if not found:
            raise not_a_package(
                str(error) if isinstance(error, refusals()) else "its records do not hang together"
            ) from None
    return list(dict.fromkeys(found))


def _inconsistencies(records: Json) -> Iterator[str]:
    measurements, weighings = (
        {row["id"]: row for row in records[key]} for key in ("measurements", "weighings")
    )
    for measurement in (each for each in measurements.values() if each["figures"]):
        figures = measurement["figures"]
        for figure in flattened(figures):
            if abs(figure.value - figure.within(figures["unrounded"])) > 0.501:
                yield f"Measurement {measurement['id']}: {figure.symbol} is not its reading, rounded."
    for weighing in weighings.values():
        if weighing["source"] != "typed" and not _follows_from_frames(weighing):
            yield f"Weighing {weighing['id']}: {weighing['kg']} kg is not what its raw frames say."
    for revision, stated in zip(records["revisions"], records["ratings"], strict=True):
        figures, sources, name = (
            revision["figures"],
            revision["sources"],
            f"Revision {revision['revision']}",
        )
        if (rating := rating_text(figures)) != stated:
            yield f"{name}: the rating works out at {rating or 'none'}, not {stated or 'none'}."
        if "weighing" in sources and rounded(Decimal(figures["weight_kg"]), 2) != Decimal(
            weighings[sources["weighing"]]["kg"]
        ):
            yield f"{name}: the weight is not that of its weighing."
        for group, part in all_parts(figures):
            if "measurement" in (source := sources.get(group, {}).get(part["name"], {})):
                yield from _unexplained(
                    part, source, measurements[source["measurement"]]["figures"]
                )


def _unexplained(part: Json, source: Json, measured: Json) -> Iterator[str]:
    """A figure is the camera's, or else is recorded as a correction of the camera's."""
    read = (
        measured["even_taper"]
        if "ends" in part
        else {k: v for k, v in measured.items() if k != "length_mm"}
    )
    camera = {figure.symbol: figure.value for figure in flattened(read)}
    claimed = {figure.symbol: figure.value for figure in flattened(part)} | source["corrected"]
    for symbol in camera | claimed:
        if camera.get(symbol) != claimed.get(symbol):
            here, there = claimed.get(symbol), camera.get(symbol)
            yield f"{part['name']}: {symbol} is {here}, but its photo gave {there}."


def _follows_from_frames(weighing: Json) -> bool:
    details = weighing["details"]
    readings = decode(details["protocol"], "".join(details["frames"]).encode("latin-1") + b"\n")
    if details["cell"]:
        readings = [cell_from_json(details["cell"]).applied(reading) for reading in readings]
    loads = [
        r.kg - Decimal(details["tare_kg"])
        for r in readings
        if r.kg is not None and r.state is not State.UNSTABLE
    ]
    net_kg = Decimal(details["unrounded_kg"])
    agrees = bool(loads) and min(loads) - SWING_KG <= net_kg <= max(loads) + SWING_KG
    hair = Decimal("0.000001")  # The unrounded weight is stored to six decimals.
    return agrees and Decimal(weighing["kg"]) in (
        to_hundredths(net_kg),
        to_hundredths(net_kg - hair),
    )


def _remeasured(package: Package, measurement: Json) -> Iterator[str]:
    documents = {row["id"]: row["document"] for row in package.records["calibrations"]} | {
        None: None
    }
    setup = measuring.Setup.from_json(
        documents[measurement["mat_id"]], documents[measurement["lens_id"]]
    )
    name, second = (
        f"Measurement {measurement['id']} ({measurement['part']['name']})",
        measurement["second_photo"],
    )
    photos = package.file(measurement["photo"]), second and package.file(second)
    try:
        again = measuring.measure(
            measurement["kind"], setup, photos[0], measurement["options"], photos[1]
        ).figures
    except refusals() as refusal:
        yield f"{name}: its photo is now refused. {refusal}"
        return
    stored = measurement["figures"]
    for key, values in again["unrounded"].items():
        # Another version may place an edge differently, but only within its own interval.
        allowed = (
            SAME_VERSION_MM
            if measurement["software"] == VERSION
            else np.array(again["uncertainty"][key])
        )
        was = stored["unrounded"][key]
        if np.shape(was) != np.shape(values) or (np.abs(np.subtract(was, values)) > allowed).any():
            yield f"{name}: {key} is stored as {was}, but the photo gives {values}."
    for key in ("even_taper", "inspection") if measurement["software"] == VERSION else ():
        if _gist(stored.get(key)) != _gist(again.get(key)):
            yield f"{name}: its {key.replace('_', ' ')} is not what the photo gives."


def _gist(result: Json | None) -> object:
    return result and {key: result.get(key) for key in ("verdict", "length_mm", "ends")}
