"""Checks a boat package with no database: hashes, then each figure back to its evidence."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from rules import rate
from rules.core.rounding import rounded
from scale import State, decode
from scale.settling import SWING_KG, to_hundredths
from station.errors import refusals
from station.exchange import remeasuring
from station.exchange.package import Json, Package, not_a_package
from station.figures import flattened
from station.groups import all_parts
from station.scale_json import cell_from_json
from station.version import VERSION

_FIRST_VERSION = "0.1.0"
_LINE_MM = 0.05  # A line's ends are stored to hundredths.
_MALFORMED = (KeyError, IndexError, TypeError, AttributeError, ArithmeticError, ValueError)


def rating_text(figures: Mapping[str, Any]) -> str:
    return str(rate(figures, partial=True).values.get("rating", ""))


@dataclass(frozen=True)
class Findings:
    """`problems` show that something was altered. `unconfirmed` shows neither that nor the opposite.

    It names measurements by another version that this one does not repeat.
    """

    problems: list[str]
    unconfirmed: list[str]


def problems(package: Package, *, remeasure: bool) -> list[str]:
    return examined(package, remeasure=remeasure).problems


def examined(package: Package, *, remeasure: bool) -> Findings:
    found, unconfirmed = list(package.altered()), []
    try:
        found += _inconsistencies(package.records)
        measurements = package.records["measurements"] if remeasure and not found else []
        for measurement in (each for each in measurements if each["figures"]):
            if measurement["software"] == VERSION:
                found += remeasuring.departures(package, measurement)
            else:
                unconfirmed += remeasuring.doubts(package, measurement)
    except _MALFORMED as error:
        if not found:
            raise not_a_package(
                str(error) if isinstance(error, refusals()) else "its records do not hang together"
            ) from None
    return Findings(list(dict.fromkeys(found)), unconfirmed)


def _inconsistencies(records: Json) -> Iterator[str]:
    measurements, weighings = (
        {row["id"]: row for row in records[key]} for key in ("measurements", "weighings")
    )
    for measurement in (each for each in measurements.values() if each["figures"]):
        figures = measurement["figures"]
        for figure in flattened(figures):
            if abs(figure.value - figure.within(figures["unrounded"])) > 0.501:
                yield f"Measurement {measurement['id']}: {figure.symbol} is not its reading, rounded."
        if measurement["software"] == _FIRST_VERSION:
            yield from _unlike_the_first_version(measurement)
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


def _unlike_the_first_version(measurement: Json) -> Iterator[str]:
    """Its readings cannot be repeated exactly, so they are held against what it stored with them.

    It counted no views, and a sail's widths were the lengths of the lines that it drew.
    """
    figures, number = measurement["figures"], measurement["id"]
    if "views" in figures or measurement.get("more_photos"):
        yield f"Measurement {number} was not made by the version that it names."
    elif measurement["kind"] == "sail":
        lines = zip(figures["unrounded"]["c"], measurement["marking"]["lines_mm"], strict=False)
        for n, (width, line) in enumerate(lines):
            if abs(math.dist(*line) - width) > _LINE_MM:
                yield f"Measurement {number}: c{n} is not the length of its stored line."


def _unexplained(part: Json, source: Json, measured: Json) -> Iterator[str]:
    """A figure is the camera's, or else is recorded as a correction of it, or as a ruler's alone."""
    read = (
        measured["even_taper"]
        if "ends" in part
        else {k: v for k, v in measured.items() if k != "length_mm"}
    )
    camera = {figure.symbol: figure.value for figure in flattened(read)}
    claimed = {figure.symbol: figure.value for figure in flattened(part)} | source["corrected"]
    for symbol in camera | claimed:
        if symbol in measured.get("by_hand", []) and symbol in camera and symbol in claimed:
            if symbol not in source.get("by_hand", []):
                yield f"{part['name']}: {symbol} had no reading, and is not recorded as a ruler's."
        elif camera.get(symbol) != claimed.get(symbol):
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
