"""The benchmark's parts, by the names that the command gives them."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from station.trials.benchmark import (
    accuracy,
    event,
    kills,
    saved_cases,
    scenarios,
    scoring,
    screening,
    speed,
)


def run_part(
    name: str, seed: int, count: int, cache: Path | None, renders: Path | None
) -> Mapping[str, object]:
    """`renders` are used as they are. `cache` keeps those of `seed`, which are traced if missing.

    For the part "cases", `renders` is the folder of saved cases.
    """
    if name == "cases" and renders:
        return saved_cases.score_cases(renders)
    if name in accuracy.QUICK_SETS:
        seeds = range(seed, seed + (count if name == "real" else max(1, count // 4)))
        return accuracy.quick_accuracy(name, seeds, cache)
    jobs: dict[str, Callable[[], Mapping[str, object]]] = {
        "traced": partial(scoring.score_folder, renders)
        if renders
        else partial(scoring.score_traced, seed, cache),
        "screen": partial(screening.screen_folder, renders)
        if renders
        else partial(screening.screen_quick, range(seed, seed + max(1, count // 2))),
        "print": scenarios.stretched_print,
        "table": scenarios.surveyed_table,
        "formats": scenarios.file_formats,
        "speed": partial(speed.speed, renders or cache),
        "fleet": speed.fleet_growth,
        "kills": kills.kills,
        "event": event.event,
        "lists": event.list_growth,
        "board": event.board_growth,
    }
    return jobs[name]()
