"""The measurer's work, in one room for each job. docs/architecture.md has the plan.

The names below are the stable Python interface. A room's names are for the station and its pages.
"""

from typing import TYPE_CHECKING

from station.lazy import offered_by

if TYPE_CHECKING:
    from station.errors import StationError
    from station.measuring import MeasuredSail, MeasuredSpar, measure_sail, measure_spar
else:
    __getattr__ = offered_by(__name__)
