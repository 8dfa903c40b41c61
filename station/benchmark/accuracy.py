"""Measures seeded renders and compares the figures with the shapes that were drawn."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from station import measuring
from station.errors import refusals
from station.files import write_file
from station.render.things import Sail
from station.samples import cases

SETS = {"plain": cases.plain_sail, "real": cases.real_sail, "spars": cases.spar}


@dataclass(frozen=True)
class Outcome:
    """Measured minus drawn, and the half-widths that were claimed. Both are empty if refused."""

    seed: int
    errors: dict[str, list[float]]
    half_widths: dict[str, list[float]]
    refusal: str = ""


def errors_of(figures: dict[str, Any], truth: dict[str, list[float]]) -> dict[str, list[float]]:
    """A wrong count of widths is an infinite error."""
    found = {key: np.atleast_1d(figures["unrounded"][key]) for key in truth}
    return {
        key: (found[key] - true).tolist() if len(found[key]) == len(true) else [np.inf]
        for key, true in truth.items()
    }


def outcome(name: str, cache: Path | None, seed: int) -> Outcome:
    case, kept = SETS[name](seed), cache and cache / f"{name}-{seed}.jpg"
    photo = kept.read_bytes() if kept and kept.exists() else case.photo()
    if kept and not kept.exists():
        write_file(kept, photo)
    measure = measuring.sail if isinstance(case.subject, Sail) else measuring.spar
    try:
        figures = measure(measuring.Setup.from_json(None), photo, {}).figures
    except refusals() as refusal:
        return Outcome(seed, {}, {}, str(refusal))
    errors = errors_of(figures, case.subject.shape.truth())
    claimed = {k: np.resize(figures["uncertainty"][k], len(errors[k])).tolist() for k in errors}
    return Outcome(seed, errors, claimed)


def accuracy(name: str, seeds: range, cache: Path | None) -> dict[str, Any]:
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        outcomes = list(pool.map(partial(outcome, name, cache), seeds))
    measured = [each for each in outcomes if not each.refusal]
    summary: dict[str, Any] = {"photos": len(outcomes)}
    summary["refused"] = {each.seed: each.refusal for each in outcomes if each.refusal}
    for key in measured[0].errors if measured else ():
        errors = np.abs(np.concatenate([each.errors[key] for each in measured]))
        claimed = np.concatenate([each.half_widths[key] for each in measured])
        summary[key] = {
            "rms_mm": float(np.sqrt(np.mean(errors**2))),
            "worst_mm": float(errors.max()),
            "worst_seed": max(measured, key=lambda each: np.abs(each.errors[key]).max()).seed,
            "inside_interval": float(np.mean(errors <= claimed)),
            "median_half_width_mm": float(np.median(claimed)),
        }
    return summary
