from dataclasses import replace

import pytest

from station.errors import StationError
from station.review import differences


def test_no_comparison_or_virtual_sail_uses_the_guess(station, doubted):
    sound = replace(doubted, figures=replace(doubted.figures, by_hand=[]))
    assert [each.symbol for each in differences(sound, doubted)][2:4] == ["c2", "c4"]
    station.ruler_trials.add(doubted, {"c2": "311", "c3": "277"}, "Jo")
    (check,) = station.ruler_trials.log()
    assert list(check.details.pairs) == ["c2"]
    with pytest.raises(StationError, match="no reading for c3"):
        station.parts.make_virtual_sail(1, "main", [doubted.id], "Jo")
