"""The mast and the boom that a sail was photographed on, as parts of its boat."""

from rules.ten_rater.boat import Spar, TenRater
from station.certification.groups import Group
from station.certification.progress import boom_name, remaining
from station.certification.revision import Boat
from station.measuring import Kind, Label, Measurement, Measurements, RigPart


def spar_of(figures: TenRater, rig: str, sail: str, part: RigPart) -> Spar | None:
    """That rig's mast, or the boom that extends that sail."""
    spars = (each for each in Group(Kind.SPAR, rig).parts(figures) if isinstance(each, Spar))
    for spar in (each for each in spars if each.kind == part):
        if part == "mast" or (spar.extends or "").casefold() == sail.casefold():
            return spar
    return None


def spar_label(boat: Boat, sail: Label, part: RigPart) -> Label:
    """It takes the place of the one that the boat has, or else gets the usual name."""
    known = spar_of(boat.figures, sail.rig or "", sail.name, part)
    if part == "mast":
        return Label(known.name if known else "mast", part, rig=sail.rig)
    return Label(known.name if known else boom_name(sail.name), part, sail.name, sail.rig)


def spars_in_hand(
    boat: Boat, measurements: Measurements
) -> list[tuple[Measurement, list[RigPart]]]:
    """Each accepted sail whose photos show a spar that the boat still lacks, with those spars."""
    lacking, found = [task.label for task in remaining(boat)], []
    for (group, name), source in boat.sources.parts.items() if lacking else ():
        if group == Group(Kind.SAIL) and source.measurement is not None:
            sail = measurements.get(source.measurement)
            parts = [each for each in sail.spars if spar_label(boat, sail.part, each) in lacking]
            found += [(sail, parts)] if parts and name == sail.part.name else []
    return found
