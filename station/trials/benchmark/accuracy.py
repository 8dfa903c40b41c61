"""Measures renders and compares the figures with the shapes that were drawn."""

import multiprocessing
from collections.abc import Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from station.equipment import Setup
from station.inputs import REFUSALS, make_folder, write_file
from station.measuring import Kind, MeasuredPart, Options, measure
from station.trials.render.things import Sail
from station.trials.samples import cases
from vision.read.intervals import UNSURE_MM

QUICK_SETS = {"plain": cases.plain_sail, "real": cases.real_sail, "spars": cases.spar}
Figures = dict[str, list[float]]


@dataclass(frozen=True)
class Outcome:
    """Measured minus drawn, and the half-widths that were claimed.

    Where the page would leave some figures to a ruler, there is a `refusal` and these are the rest.
    """

    errors: Figures
    half_widths: Figures
    refusal: str = ""


def errors_of(figures: MeasuredPart, truth: Figures) -> Figures:
    """A wrong count of widths is an infinite error."""
    found = {key: np.atleast_1d(getattr(figures.unrounded, key)) for key in truth}
    return {
        key: (found[key] - true).tolist() if len(found[key]) == len(true) else [np.inf]
        for key, true in truth.items()
    }


def outcome(name: str, cache: Path | None, seed: int) -> Outcome:
    """Of one photo from the quick renderer."""
    case, kept = QUICK_SETS[name](seed), cache and cache / f"{name}-{seed}.jpg"
    photo = kept.read_bytes() if kept and kept.exists() else case.photo()
    if kept and not kept.exists():
        write_file(kept, photo)
    kind = Kind.SAIL if isinstance(case.subject, Sail) else Kind.SPAR
    return measured_outcome(kind, [photo], case.subject.shape.truth())


def quick_accuracy(name: str, seeds: range, cache: Path | None) -> dict[str, Any]:
    """`summary` of one set from the quick renderer, with each figure's `worst_seed`."""
    if cache is not None:
        make_folder(cache)
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        outcomes = pool.map(partial(outcome, name, cache), seeds)
        result = summary(dict(zip(map(str, seeds), outcomes, strict=True)))
    for figure in (each for each in result.values() if isinstance(each, dict) and "rms_mm" in each):
        figure["worst_seed"] = int(figure["worst_case"])
    return {"photos": len(seeds)} | result


def measured_outcome(
    kind: Kind, photos: Sequence[bytes], truth: Figures, options: Options | None = None
) -> Outcome:
    """A figure that is left to a ruler counts as a refusal, as on the command line."""
    try:
        figures = measure(kind, Setup.from_json(None), photos, options or Options()).figures
    except REFUSALS as refusal:
        return Outcome({}, {}, str(refusal))
    errors, claimed = errors_of(figures, truth), {}
    for key in errors:
        half_widths = np.resize(getattr(figures.uncertainty, key), len(errors[key]))
        kept = (half_widths < UNSURE_MM) | (not figures.by_hand)
        errors[key], claimed[key] = np.array(errors[key])[kept].tolist(), half_widths[kept].tolist()
    by_hand = ", ".join(figures.by_hand)
    return Outcome(errors, claimed, by_hand and f"Left to be measured by hand: {by_hand}.")


def summary(outcomes: Mapping[str, Outcome]) -> dict[str, Any]:
    """Of named cases with the same figures: for each figure, and for `all` of them together.

    `kept_beside_a_ruler` is of what the page still offers in the cases that count as refused.
    `every_figure_given` is the share of cases that do not. `given` is of every figure that a user
    gets, whether or not others of its case are left to a ruler.
    """
    measured = {name: each for name, each in outcomes.items() if not each.refusal}
    refused = {name: each.refusal for name, each in outcomes.items() if each.refusal}
    result: dict[str, Any] = {"cases": len(outcomes), "refused": refused}
    result["every_figure_given"] = len(measured) / max(len(outcomes), 1)
    result |= _by_figure(measured)
    if partly := _by_figure({name: outcomes[name] for name in refused}):
        result["kept_beside_a_ruler"] = partly["all"]
    if given := _by_figure(outcomes):
        result["given"] = given
    return result


def _by_figure(outcomes: Mapping[str, Outcome]) -> dict[str, Any]:
    """Empty where no figure was given."""
    keys = [key for each in outcomes.values() for key, errors in each.errors.items() if errors]
    groups = {key: [key] for key in keys}
    groups |= {"all": list(groups)} if groups else {}
    return {name: _statistics(outcomes, group) for name, group in groups.items()}


def _statistics(measured: Mapping[str, Outcome], keys: list[str]) -> dict[str, Any]:
    rows = [
        (name, *figure)
        for name, each in measured.items()
        for key in keys
        if key in each.errors
        for figure in zip(each.errors[key], each.half_widths[key], strict=True)
    ]
    names, signed, half_widths = zip(*rows, strict=True)
    errors, claimed = np.abs(signed), np.array(half_widths)
    return {
        "rms_mm": float(np.sqrt(np.mean(errors**2))),
        "worst_mm": float(errors.max()),
        "worst_case": names[int(errors.argmax())],
        "inside_interval": float(np.mean(errors <= claimed)),
        "worst_excess_mm": float(max(0, (errors - claimed).max())),
        "median_half_width_mm": float(np.median(claimed)),
    }
