"""Inspection at an event: its entries, each attempt at the table, and the committee's report."""

from typing import TYPE_CHECKING

from station.lazy import offered_by

if TYPE_CHECKING:
    from station.inspection.attempts import Attempts
    from station.inspection.board import Board
    from station.inspection.checks import PRESETS, Check
    from station.inspection.diagram import diagram_of
    from station.inspection.entering import Entering, Outcome
    from station.inspection.entries import PROMISED, Entry, Listing
    from station.inspection.entry_lists import read_list
    from station.inspection.events import Events
    from station.inspection.findings import is_guessed, line_place, line_title
    from station.inspection.items import Attempt
    from station.inspection.judging import Judging
    from station.inspection.limits import limits_of
    from station.inspection.papers import sail_labels
    from station.inspection.places import Places, kind_of, sail_wanted
    from station.inspection.readings import UnlikelyReadingError
    from station.inspection.recognition import certified_sail, places_for, without_asking
    from station.inspection.reports import Reports
    from station.inspection.reuse import Reuses
else:
    __getattr__ = offered_by(__name__)
