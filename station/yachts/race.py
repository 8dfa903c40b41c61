"""One race: times and codes in, corrected times and places out. Series scoring is not done here."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from rules.core.racing import Sailed, places
from rules.core.rounding import whole
from station.documents import verdict_text
from station.errors import StationError
from station.inputs import csv_bytes, folded, read_table, refuse, typed_number
from station.languages import _, joined
from station.store import Json
from station.yachts import times
from station.yachts.fleet import IDENTITY, Yacht, classes, handicap, identity, method_of, racing_of

COLUMN_TITLES = {
    "Class": _("Class"),
    "Start": _("Start"),
    "Finish": _("Finish"),
    "Elapsed": _("Elapsed"),
    "Penalty": _("Penalty"),
    "Code": _("Code"),
}
COLUMNS = ("SailNo", *COLUMN_TITLES)
UNPLACED = ("DNC", "DNS", "OCS", "UFD", "BFD", "NSC", "DNF", "RET", "DSQ", "DNE")  # RRS A10.
EARLY_START = "EARLY"
Line = Mapping[str, str]


@dataclass(frozen=True)
class Course:
    """`start` serves the boats that have none of their own."""

    start: str = ""
    distance_nm: Decimal | None = None
    method: str | None = None
    number: int = 1


@dataclass
class Result:
    yacht: Yacht
    line: Line
    code: str
    elapsed_s: int | None = None
    corrected_s: int | None = None
    division: str = ""
    place: int | None = None
    penalty_points: int = 0
    notes: list[str] = field(default_factory=list)

    def as_json(self, course: Course) -> Json:
        keys = ("code", "elapsed_s", "corrected_s", "place", "penalty_points", "notes")
        return {
            **{
                "sail_number": self.yacht.label,
                "name": self.yacht.boat.name,
                "class": self.division,
            },
            "rating": float(handicap(self.yacht, course.method)),
            **{key: getattr(self, key) for key in keys},
        }


def read_lines(data: bytes, name: str) -> dict[str, Line]:
    """Keyed by where each line is, for messages."""
    known = {column.lower(): column for column in (*COLUMNS, "Boat")}
    rows = read_table(data, name, known)
    if unknown := [key for key in next(iter(rows.values())) if key not in known.values()]:
        raise StationError(
            _("{0} has the unknown column {1}. Use: {2}.", name, unknown[0], ", ".join(COLUMNS))
        )
    return {_("{0}, row {1}", name, number): row for number, row in rows.items()}


def score(fleet: Sequence[Yacht], lines: Mapping[str, Line], course: Course) -> list[Result]:
    """By class and place. A boat of the fleet with no line is DNC."""
    if len(rules := {yacht.boat.rule for yacht in fleet}) != 1:
        raise StationError(_("A race needs boats that are all under one rule. Give such a fleet."))
    (rule,) = rules
    if method_of(rule, course.method).needs_distance and not course.distance_nm:
        raise StationError(_("Time on distance needs the distance. Give it in nautical miles."))
    waiting = {folded(yacht.label): yacht for yacht in fleet}
    found: dict[str, Result] = {}
    faults = []
    for where, line in lines.items():
        label = line.get("SailNo") or line.get("Boat", "")
        try:
            if (yacht := waiting.pop(folded(label), None)) is None:
                raise StationError(
                    _("SailNo: {0} is listed twice. Correct it.", repr(label[:40]))
                    if folded(label) in found
                    else _("SailNo: {0} is not in the fleet. Correct it.", repr(label[:40]))
                )
            found[folded(label)] = _result(yacht, line, course)
        except StationError as error:
            faults.append(joined([where, error]))
    refuse(faults)
    results = [found.get(folded(yacht.label)) or Result(yacht, {}, "DNC") for yacht in fleet]
    by_class = defaultdict(list)
    for result, division in zip(results, classes(fleet), strict=True):
        result.division = result.line.get("Class") or division
        by_class[result.division].append(result)
    for rivals in by_class.values():
        for result, place in zip(
            rivals, places([each.corrected_s for each in rivals]), strict=True
        ):
            result.place = place
            if place and result.code == EARLY_START:
                result.penalty_points = racing_of(rule).early_start_points
                result.notes.append(
                    _("Early start: {0} penalty points on top of its place.", result.penalty_points)
                )
    return sorted(results, key=lambda each: (each.division, each.place is None, each.place or 0))


def results_csv(results: Sequence[Result], course: Course) -> bytes:
    headings = (
        "RaceNo",
        *IDENTITY,
        "Start",
        "Finish",
        "Elapsed",
        "Laps",
        "Code",
        "Place",
        "Corrected",
        "Notes",
    )
    rows = [
        (
            course.number,
            *identity(each.yacht, each.division, course.method),
            (each.line.get("Start") or course.start) if each.line.get("Finish") else "",
            each.line.get("Finish"),
            times.duration_text(each.elapsed_s),
            1 if each.place else None,
            "" if each.code == EARLY_START else each.code,
            each.place,
            times.duration_text(each.corrected_s),
            " ".join(each.notes),
        )
        for each in results
    ]
    return csv_bytes([headings, *rows])


def codes_of(rule: str) -> tuple[str, ...]:
    return (*UNPLACED, EARLY_START) if racing_of(rule).early_start_points else UNPLACED


def _result(yacht: Yacht, line: Line, course: Course) -> Result:
    rule, values = yacht.boat.rule, yacht.rating.values
    result = Result(yacht, line, line.get("Code", "").upper())
    if result.code and result.code not in codes_of(rule):
        raise StationError(
            _("Code: {0} is not one of {1}.", repr(result.code[:20]), ", ".join(codes_of(rule)))
        )
    if not yacht.rating.complies:
        result.notes.append(joined([verdict_text(yacht.rating), "."], ""))
    result.elapsed_s = _elapsed_s(line, course, result.notes)
    if result.code in UNPLACED:
        return result
    if result.elapsed_s is None:
        raise StationError(
            _("Finish: is missing. Give a finish, an elapsed time, or a code such as DNF.")
        )
    limit = racing_of(rule).time_limit_s
    if (
        limit
        and course.distance_nm
        and result.elapsed_s > (most := limit(values, course.distance_nm))
    ):
        result.code = "DNF"
        result.notes.append(_("Over its time limit of {0}.", times.duration_text(int(most))))
        return result
    penalty = typed_number(line.get("Penalty", "").removesuffix("%") or "0", _("Penalty"), 0, 100)
    sailed = Sailed(Decimal(result.elapsed_s), course.distance_nm or Decimal(0), penalty)
    result.corrected_s = whole(method_of(rule, course.method).corrected_s(values, sailed))
    if result.corrected_s <= 0:
        result.notes.append(
            _("The allowance exceeds the time sailed. Check the time and the distance.")
        )
    return result


def _elapsed_s(line: Line, course: Course, notes: list[str]) -> int | None:
    seconds = times.elapsed_s(line["Elapsed"]) if line.get("Elapsed") else None
    if line.get("Finish"):
        sailed, overnight = times.between_s(line.get("Start") or course.start, line["Finish"])
        if seconds not in (None, sailed):
            raise StationError(
                _("Elapsed: start to finish is {0}. Keep one of them.", times.duration_text(sailed))
            )
        seconds = sailed
        notes += [_("The finish is taken to be on the next day.")] * overnight
    if seconds is not None and seconds <= 0:
        raise StationError(_("Finish: it is not after the start. Correct the time or the date."))
    return seconds
