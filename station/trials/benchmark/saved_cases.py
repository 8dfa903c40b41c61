"""Measures saved cases again, and holds the figures against their ruler readings."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from statistics import fmean

from station.errors import code_of
from station.inputs import REFUSALS
from station.measuring import measure
from station.review import Case, camera_readings, case_at, cases_in

_RULER_MM = 0.5  # A ruler is read to the whole millimetre.


@dataclass(frozen=True)
class _Score:
    """`errors_mm` are the camera's figures minus the ruler's. `missing` lines were not found."""

    refusal: str | None = None
    errors_mm: dict[str, float] = field(default_factory=dict)
    outside: list[str] = field(default_factory=list)
    by_hand: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)


def score_cases(folder: Path) -> dict[str, object]:
    """Every case is read before any is measured, so that a bad file is named at once."""
    cases = [case_at(path) for path in cases_in(folder)]
    scores = {_name(case.path, folder): _score(case) for case in cases}
    measured = [score for score in scores.values() if score.refusal is None]
    errors: dict[str, list[float]] = {}
    for symbol, error in (each for score in measured for each in score.errors_mm.items()):
        errors.setdefault(re.sub(r"(?<=^[chm])(\d+|n)$", "", symbol), []).append(error)
    count, outside = sum(map(len, errors.values())), sum(len(s.outside) for s in measured)
    return {
        "cases": len(scores),
        "with_every_figure": sum(not score.by_hand for score in measured),
        "refused": {name: score.refusal for name, score in scores.items() if score.refusal},
        "readings": count,
        "inside_interval": 1 - outside / count if count else None,
        "errors_mm": {key: _spread(each) for key, each in errors.items()},
        "each": {name: vars(score) for name, score in scores.items()},
    }


def _name(path: Path, folder: Path) -> str:
    return path.relative_to(folder).as_posix() if folder in path.parents else path.resolve().name


def _score(case: Case) -> _Score:
    photos = case.photos()
    try:
        found = measure(case.kind, case.setup, photos, case.options).figures
    except REFUSALS as refusal:
        return _Score(code_of(refusal))
    camera = camera_readings(found, case.options.deck_mm)
    errors_mm = {
        symbol: round(camera[symbol][0] - ruler_mm, 2)
        for symbol, ruler_mm in case.ruler_mm.items()
        if symbol in camera and symbol not in found.by_hand
    }
    outside = [each for each, mm in errors_mm.items() if abs(mm) > camera[each][1] + _RULER_MM]
    missing = [symbol for symbol in case.ruler_mm if symbol not in camera]
    return _Score(None, errors_mm, outside, found.by_hand, missing)


def _spread(errors_mm: Sequence[float]) -> dict[str, float]:
    return {
        "count": len(errors_mm),
        "mean": round(fmean(errors_mm), 3),
        "rms": round(fmean(each**2 for each in errors_mm) ** 0.5, 3),
        "worst": max(errors_mm, key=abs),
    }
