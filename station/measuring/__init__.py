"""Photos to figures: for a command, for a program, and as records that the workers fill."""

from typing import TYPE_CHECKING

from station.lazy import offered_by

if TYPE_CHECKING:
    from station.measuring.comparison import compared, held_against
    from station.measuring.daily_check import DailyCheck
    from station.measuring.folders import Refused, measure_all, photos_in
    from station.measuring.from_paths import measure_sail, measure_spar, read_views
    from station.measuring.from_photos import Measured, gauge, inspected, measure
    from station.measuring.intake import Intake
    from station.measuring.looks import Looks
    from station.measuring.maker import software
    from station.measuring.options import RANGES_MM, Kind, Luff, Options, RigPart, SparLimits
    from station.measuring.overlays import Overlays
    from station.measuring.photo_sets import PhotoSet, PhotoSets
    from station.measuring.pictures import Pictures
    from station.measuring.records import Measurement, Measurements, RefusedPhotosError
    from station.measuring.results import (
        ComparedLine,
        Comparison,
        MeasuredPart,
        MeasuredPiece,
        MeasuredSail,
        MeasuredSpar,
    )
    from station.measuring.settling import (
        WITHIN,
        Reading,
        after_a_failure,
        leaving_to_a_ruler,
        open_lines,
        with_ruler,
    )
    from station.measuring.subjects import Label, Photo, Subject
    from station.measuring.symbols import Figure, by_key, by_symbol, figures_of, symbol_title
    from station.measuring.trail import Trail
    from station.measuring.viewer import Viewer
    from station.measuring.workers import Workers
else:
    __getattr__ = offered_by(__name__)
