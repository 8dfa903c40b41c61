"""The station tried out: the demo and the benchmark.

`render/` draws quick photos and `traced/` path-traced ones. `samples/` sets the scenes for both.
"""

from typing import TYPE_CHECKING

from station.lazy import offered_by

if TYPE_CHECKING:
    from station.trials.benchmark.parts import run_part
    from station.trials.benchmark.scenarios import real_photos
    from station.trials.samples.demo import demo_station
else:
    __getattr__ = offered_by(__name__)
