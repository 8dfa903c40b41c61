"""Looking back: searching the stored photos, and comparing them with each other or a ruler."""

from typing import TYPE_CHECKING

from station.lazy import offered_by

if TYPE_CHECKING:
    from station.review.changes import differences
    from station.review.ruler import RulerTrials
    from station.review.search import Query, Search
else:
    __getattr__ = offered_by(__name__)
