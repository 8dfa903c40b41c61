"""Measures a folder of renders and holds the figures against its `truth.json`, set by set."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from station.measuring import Kind, Options
from station.trials.benchmark.accuracy import Outcome, measured_outcome, summary
from station.trials.benchmark.traced import entries_in, trace_missing
from station.trials.samples.traced_cases import cases

_KEYS = {"luff": "luff_mm", "length": "length_mm"}
_SET_SIZES = {1: "single", 2: "pair", 4: "four"}
# A camera this high, and this near the mat's middle, is overhead.
_OVERHEAD_MM, _OVERHEAD_SLOPE = 2000, 0.2


def score_traced(seed: int, cache: Path | None) -> dict[str, dict[str, Any]]:
    """Every case of this seed. Without a `cache`, all are traced and then thrown away."""
    with TemporaryDirectory() as scratch:
        trace_missing(cache or Path(scratch), cases(seed))
        return score_folder(cache or Path(scratch), [case.name for case in cases(seed)])


def score_folder(folder: Path, names: Sequence[str] | None = None) -> dict[str, dict[str, Any]]:
    """For each set, `accuracy.summary` of its cases: all in the folder, or those named.

    The masts and the booms of a set of rigs are sets of their own.
    """
    entries, sets = entries_in(folder), dict[str, dict[str, Outcome]]()
    for name in entries if names is None else names:
        entry = entries[name]
        found, set_names = score_case(folder, entry), sets_of(name, entry)
        for set_name in set_names:
            sets.setdefault(set_name, {})[name] = found
        for part in entry.get("parts", ()):
            found = score_case(folder, spar_of(entry, part))
            sets.setdefault(f"{set_names[0]}-{part}", {})[name] = found
    return {set_name: summary(sets[set_name]) for set_name in sorted(sets)}


def score_case(folder: Path, entry: Mapping[str, Any]) -> Outcome:
    truth = {_KEYS.get(k, k): np.atleast_1d(each).tolist() for k, each in entry["truth"].items()}
    photos = [(folder / name).read_bytes() for name in entry["photos"]]
    return measured_outcome(Kind(entry["command"]), photos, truth, options_of(entry))


def options_of(entry: Mapping[str, Any]) -> Options:
    """What the user would say beside the photos, such as a wing section's height."""
    return Options(**entry.get("options", {}))


def spar_of(entry: Mapping[str, Any], part: str) -> dict[str, Any]:
    """The case of a rig's mast or boom, from the rig's photos."""
    return {**entry, "command": "spar", "truth": entry["parts"][part], "options": {"part": part}}


def sets_of(name: str, entry: Mapping[str, Any]) -> list[str]:
    """Its own set, which a folder from elsewhere leaves to be told from the photos and the name.

    A single photo of a sail from overhead is also in a set of those, as they have their own target.
    """
    scene, count = entry.get("scene", {}), len(entry["photos"])
    rigged = "-rigged" if "rig" in name and count > 1 else ""
    own = scene.get("set", f"{entry['command']}{rigged}-{_SET_SIZES.get(count, count)}")
    x, y, z = scene.get("eyes_mm", [(0, 0, 0)])[0]
    overhead = z > _OVERHEAD_MM and np.hypot(x, y) < _OVERHEAD_SLOPE * z
    return [own, f"{own}-overhead"] if own == "sail-single" and overhead else [own]
