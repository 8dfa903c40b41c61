"""Keeps path-traced cases in a folder: their JPEGs, and `truth.json`, which names them."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from station.errors import StationError
from station.inputs import make_folder, write_file
from station.trials.samples.traced_cases import Staged, TracedCase

TRUTH = "truth.json"


def entries_in(folder: Path) -> dict[str, Any]:
    """By name, each case's `command`, `photos`, `truth` and `scene`.

    It may also have `options` to measure with, and under `parts` the truth of a rig's spars.
    """
    try:
        return json.loads((folder / TRUTH).read_bytes())
    except (OSError, ValueError) as error:
        raise StationError(
            f"Cannot read {folder / TRUTH} ({error}). Name a folder of renders."
        ) from None


def trace_missing(folder: Path, cases: Iterable[TracedCase]) -> None:
    """The truth is rewritten after each case, so the folder can be used, or left, at any time."""
    make_folder(folder)
    entries = entries_in(folder) if (folder / TRUTH).exists() else {}
    for case in cases:
        kept = entries.get(case.name)
        if kept and all((folder / name).exists() for name in kept["photos"]):
            continue
        staged, names = case.staged(), []
        for number, photo in enumerate(_photos(staged), 1):
            names.append(f"{case.name}-{number}.jpg")
            write_file(folder / names[-1], photo)
        entries[case.name] = {"photos": names, **staged.entry}
        write_file(folder / TRUTH, json.dumps(entries, indent=1).encode())


def _photos(staged: Staged) -> list[bytes]:
    try:
        return list(staged.photos())
    except ImportError as error:
        raise StationError(
            f"Tracing a photo needs Mitsuba 3 and LLVM 19 ({error}). Run pip install "
            "'tenrater[trace]', and install libllvm19 or name that library in DRJIT_LIBLLVM_PATH."
        ) from None
