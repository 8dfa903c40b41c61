"""Big boats: their records, fleet tables and races, for every rule that has a handicap."""

from typing import TYPE_CHECKING

from station.lazy import offered_by

if TYPE_CHECKING:
    from station.yachts.calculation import calculation_form
    from station.yachts.cells import cell_title, questions_of, row_numbers, to_cells, without_gaps
    from station.yachts.fleet import (
        Yacht,
        classes,
        handicap,
        handicap_rules,
        racing_of,
        rated,
        rated_cells,
        ratings_csv,
        read_fleet,
        template,
    )
    from station.yachts.race import COLUMN_TITLES, Course, codes_of, read_lines, results_csv, score
    from station.yachts.race_sheet import RaceSheet
    from station.yachts.records import Races, Seen, Yachts
    from station.yachts.times import duration_text
else:
    __getattr__ = offered_by(__name__)
