"""Looking back: searching the stored photos, and comparing them with each other or a ruler."""

from typing import TYPE_CHECKING

from station.lazy import offered_by

if TYPE_CHECKING:
    from station.review.case_file import Case, case_at, cases_in
    from station.review.cases import Cases
    from station.review.changes import differences
    from station.review.readings import RulerReadings, camera_readings
    from station.review.ruler import RulerTrials
    from station.review.search import Query, Search
else:
    __getattr__ = offered_by(__name__)
