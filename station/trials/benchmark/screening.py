"""How the screen decides on rendered parts: legal ones, enlarged ones, and another rig's."""

import multiprocessing
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np

from rules.core.rounding import whole
from rules.ten_rater.fit import Limits, Verdict
from rules.ten_rater.screen import Decision
from station.certification import TEN_RATER, ten_rater
from station.equipment import Setup
from station.inputs import REFUSALS
from station.inspection import Places, limits_of, places_for, without_asking
from station.measuring import (
    WITHIN,
    Comparison,
    Kind,
    MeasuredPart,
    MeasuredSail,
    Options,
    SparLimits,
    held_against,
    measure,
    with_ruler,
)
from station.trials.benchmark.scoring import options_of, sets_of
from station.trials.benchmark.traced import entries_in
from station.trials.samples import cases, fleet_sails
from station.trials.samples.cases import Case
from station.trials.samples.fleet_sails import TOO_LARGE_MM

Tally = Counter[str]


class _Screened:
    """One measurement, to hold against any figures. A `case` can give another view when asked."""

    def __init__(
        self, kind: Kind, photos: Sequence[bytes], case: Case | None, options: Options
    ) -> None:
        found = measure(kind, Setup.from_json(None), photos, options)
        self.figures: MeasuredPart = found.figures
        self._geometry, self._photos, self._case = found.geometry(), photos, case

    def at_once(self, limits: Limits | SparLimits) -> Comparison:
        return held_against(self.figures, self._geometry, limits, Decision.SCREEN)

    def against(self, limits: Limits | SparLimits) -> Comparison:
        result = self.at_once(limits)
        both = self._from_both_sides if result.another_view else None
        return both.at_once(limits) if both else result

    @cached_property
    def _from_both_sides(self) -> "_Screened | None":
        if self._case is None:
            return None
        second = fleet_sails.from_the_other_side(self._case).photo()
        return _measured(Kind.SAIL, [*self._photos, second])


def screen_quick(seeds: range) -> dict[str, Any]:
    """Each seed's sail is certified from one photo, and inspected from another."""
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        return _added(pool.map(one_seed, seeds))


def screen_folder(folder: Path) -> dict[str, dict[str, int]]:
    """Each set of a folder of renders, against its true figures."""
    entries, tallies = entries_in(folder), dict[str, list[Tally]]()
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        found = pool.map(partial(_one_render, folder), entries.values())
        for (name, entry), tally in zip(entries.items(), found, strict=True):
            for set_name in sets_of(name, entry):
                tallies.setdefault(set_name, []).append(tally)
    return {name: _added(tallies[name]) for name in sorted(tallies)}


def _added(tallies: Iterable[Tally]) -> dict[str, int]:
    """A count of none is kept, which `+` would drop."""
    total = Tally()
    for tally in tallies:
        total.update({key: int(count) for key, count in tally.items()})
    return dict(sorted(total.items()))


def one_seed(seed: int) -> Tally:
    first = cases.real_sail(seed)
    certified, measured = _certified(first.subject.shape.truth()), _sail(first)
    assert isinstance(certified, Limits)
    # Where the photo is refused or leaves a line to a ruler, the ruler gives the true figures.
    if measured and isinstance(sail := measured.figures, MeasuredSail) and not sail.by_hand:
        certified = sail.as_limits
    tally = _legal_and_tightened(_sail(fleet_sails.laid_anew(seed)), certified)
    larger = _sail(fleet_sails.enlarged(seed))
    passed = larger is not None and larger.against(certified).verdict is Verdict.PASS
    tally.update(enlarged=1, enlarged_passed=passed)
    tally.update(other_rigs=1, other_rigs_passed=_passes_as_it_is_placed(seed))
    return tally


def _one_render(folder: Path, entry: Mapping[str, Any]) -> Tally:
    photos = [(folder / name).read_bytes() for name in entry["photos"]]
    found = _measured(Kind(entry["command"]), photos, options=options_of(entry))
    return _legal_and_tightened(found, _certified(entry["truth"]))


def _legal_and_tightened(found: _Screened | None, certified: Limits | SparLimits) -> Tally:
    """A certificate that is 3 mm less at one line stands for a part that is 3 mm more there."""
    if found is None:
        return Tally(legal=1, legal_refused=1)
    result = found.against(certified)
    if result.verdict is Verdict.PASS:
        outcome = "passed" if found.at_once(certified) == result else "passed_with_another_view"
    elif _passes_by_ruler(result):
        outcome = "passed_after_three_lines_or_fewer"
    else:
        outcome = "need_another_view" if result.another_view else "need_more_lines"
    tally = Tally({"legal": 1, f"legal_{outcome}": 1})
    for symbols, limits in _tightened(certified):
        result = found.against(limits)
        unasked = result.check_by_hand and not symbols & set(result.check_by_hand)
        tally.update(
            tightened=1,
            tightened_passed=result.verdict is Verdict.PASS,
            tightened_passed_on_other_lines=bool(unasked) and _passes_by_ruler(result),
        )
    return tally


def _passes_by_ruler(result: Comparison) -> bool:
    return with_ruler(result, dict.fromkeys(result.check_by_hand, WITHIN)).verdict is Verdict.PASS


def _tightened(limits: Limits | SparLimits) -> Iterator[tuple[set[str], Limits | SparLimits]]:
    """At each of its figures in turn, with the lines at which a ruler would find that."""
    yield {"E", "length"}, replace(limits, E=(limits.E or 0) - TOO_LARGE_MM)
    for key in ("c", "h", "m"):
        row = getattr(limits, key, [])
        for n in (n for n, figure in enumerate(row) if figure >= TOO_LARGE_MM):
            lowered: dict[str, Any] = {key: [*row[:n], row[n] - TOO_LARGE_MM, *row[n + 1 :]]}
            symbols = {"c0", "LP"} if (key, n) == ("c", 0) else {f"{key}{n}"}
            yield symbols, replace(limits, **lowered)


def _passes_as_it_is_placed(seed: int) -> bool:
    """By the station, or by the true answer where the station asks."""
    rig = fleet_sails.other_rig(seed)
    sails = [
        {"name": name, "luff_mm": shape.luff, **vars(_certified(shape.truth()))}
        for name, shape in rig.certified.items()
    ]
    found = _sail(rig.case)
    if found is None or not isinstance(found.figures, MeasuredSail):
        return False
    offered = places_for(
        found.figures.as_limits, Places(ten_rater({"rule": TEN_RATER, "sails": sails}))
    )
    results = {
        item.key: found.against(limits_of(item.certified)) for item in offered if item.certified
    }
    chosen = without_asking(found.figures, offered, lambda item: results[item.key]) or next(
        item for item in offered if item.certified and item.certified.name == rig.parent
    )
    return results[chosen.key].verdict is Verdict.PASS


def _certified(truth: Mapping[str, Any]) -> Limits | SparLimits:
    figures = {
        key: [whole(each) for each in np.atleast_1d(value).tolist()] for key, value in truth.items()
    }
    if "m" in figures:
        return SparLimits(figures["m"], figures["E"][0])
    return Limits(figures["c"], figures["E"][0], figures["h"])


def _sail(case: Case) -> _Screened | None:
    return _measured(Kind.SAIL, [case.photo()], case)


def _measured(
    kind: Kind, photos: Sequence[bytes], case: Case | None = None, options: Options | None = None
) -> _Screened | None:
    try:
        return _Screened(kind, photos, case, options or Options())
    except REFUSALS:
        return None
