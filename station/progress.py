"""What a Ten Rater's measurement still lacks, in the order that it is usually done."""

from dataclasses import dataclass

from station.boats import Boat


@dataclass(frozen=True)
class Task:
    """`group` is sails, spars, hull or weight. An `optional` part is one that a boat may lack."""

    group: str
    name: str
    kind: str = ""
    extends: str = ""
    optional: bool = False


def remaining(boat: Boat) -> list[Task]:
    sails, spars = [sail["name"] for sail in boat.figures["sails"]], boat.figures["spars"]
    tasks = [] if sails else [Task("sails", "mainsail")]
    if len(sails) < 2:
        tasks.append(Task("sails", "mainsail" if "jib" in sails else "jib", optional=True))
    if not any(spar["kind"] == "mast" for spar in spars):
        rigid = any(sail["kind"] == "rigid" for sail in boat.figures["sails"])
        tasks.append(Task("spars", "mast", "mast", optional=rigid))
    extended = {spar.get("extends", "").casefold() for spar in spars}
    for sail in sails:
        name = "main boom" if sail == "mainsail" else f"{sail} boom"
        if sail.casefold() not in extended and boat.part("spars", name) is None:
            tasks.append(Task("spars", name, "boom", sail, optional=True))
    tasks += [
        Task(group, name)
        for group, name, key in (
            ("hull", "waterline length", "waterline_mm"),
            ("hull", "draught", "draught_mm"),
            ("weight", "weight", "weight_kg"),
        )
        if key not in boat.figures
    ]
    absent = boat.sources.get("absent", [])
    return [task for task in tasks if not (task.optional and task.name.casefold() in absent)]
