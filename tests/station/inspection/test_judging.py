"""Rendered parts of a boat with three rigs, presented as they come."""

import csv
import io

import pytest

from station.errors import StationError
from station.inspection import Check, UnlikelyReadingError, sail_labels
from station.measuring import Options
from tests.boats import pdf_text
from tests.three_rigs import SHAPES, Table, certified, entered, photo


def test_a_certified_sail_is_recognised_and_passes_with_no_ruler(table):
    jib, main = table.present("A jib"), table.present("A main")
    assert table.verdicts == {"mainsail": "pass", "jib": "pass"}
    assert "Held against the certified jib. It could have missed" in jib.found
    assert 0.5 < main.comparison.could_miss_mm <= 2.5


def test_smaller_sails_take_the_next_places_and_only_a_telling_answer_is_asked_for(table):
    for name in ("B main", "B jib", "C main", "C jib"):
        attempt = table.present(name)
        # The mainsails are wider than the certified jib, and the C jib is too short for a mainsail.
        assert (attempt.comparison is None) == (name != "B jib")
        if attempt.comparison is None:
            assert [title[2:] for title in table.choices(attempt)] == ["mainsail", "jib"]
            table.say(attempt, name.replace("main", "mainsail"))
    table.present("B jib")  # Shown twice, it is counted once.
    passed = ["B mainsail", "B jib", "C mainsail", "C jib"]
    assert [item.title for item in table.entry.passed_sails] == passed
    labels = pdf_text(sail_labels(table.entry))
    assert all(f"{title}, sail {n} of 4" in labels for n, title in enumerate(passed, 1))


def test_an_oversize_jib_that_would_fit_the_mainsail_is_asked_about_and_then_fails(table, station):
    station.events.change(1, "Nationals", table.entry.event.decision, [Check.SAILS])
    for name in ("A main", "A jib"):
        table.present(name)
    asked = table.present("B jib with a long foot")
    assert table.entry.verdict == "check-by-hand"  # Walking away from the question clears nobody.
    jib = table.say(asked, "B jib")
    assert (jib.comparison.verdict, jib.verdict) == ("fail", "check-by-hand")
    assert table.ruler(jib, LP="379").verdict == table.entry.verdict == "fail"


def test_a_camera_fail_asks_for_the_three_worst_lines_and_counts_after_one(table):
    attempt = table.present("A main with more roach")
    # The roach is 7 to 8 mm more from c4 to c7, and less elsewhere. The certificate is rounded.
    asked = attempt.comparison.check_by_hand
    assert (len(asked), set(asked) < {"c4", "c5", "c6", "c7"}) == (3, True)
    assert table.verdicts == {"mainsail": "check-by-hand"}
    assert table.fail(attempt).verdict == "fail"


def test_within_is_questioned_where_the_camera_is_far_over_and_excuses_no_other_such_line(table):
    attempt = table.present("A main with more roach")
    within = dict.fromkeys(("c4", "c5", "c6"), "within")
    with pytest.raises(UnlikelyReadingError, match="is far from the camera's"):
        table.ruler(attempt, **within)
    attempt = table.ruler(attempt, sure=True, **within)
    assert attempt.verdict == "check-by-hand"
    assert {"c3", "c7"} < set(attempt.comparison.check_by_hand)


def test_the_ruler_wins_over_a_pass_and_a_new_photo_does_not_undo_that(table):
    passed = table.present("A main")
    limit = passed.comparison.lines[3].limit_mm
    assert table.ruler(passed, c3=str(limit + 1)).verdict == "fail"
    for _ in range(2):
        again = table.present("A main")
        assert (again.verdict, again.comparison.check_by_hand) == ("check-by-hand", ["c3"])
    assert table.ruler(again, c3="within").verdict == "pass"


def test_a_slip_in_a_rulers_figure_is_questioned(table, station):
    attempt = table.present("A main with more roach")
    with pytest.raises(UnlikelyReadingError, match="c5: 27 is far from the camera's 28"):
        table.ruler(attempt, c5="27")
    assert "c5 27 of" in station.judging.by_ruler(attempt.id, {"c5": "27"}, "Jo", sure=True).found


def test_an_old_page_cannot_settle_a_newer_photo(table):
    old = table.present("A main")
    table.fail(table.present("A main with more roach"))
    with pytest.raises(StationError, match="no longer the last"):
        table.ruler(old, c5="within")


@pytest.mark.parametrize("wanted", ["extra//", "sails/mainsail", "extra/0/"])
@pytest.mark.parametrize("smaller", ["A jib", "B jib"])
def test_a_smaller_sail_cannot_clear_a_failed_mainsail(table, smaller, wanted):
    table.fail(table.present("A main with more roach"))
    attempt = table.present(smaller, wanted)
    assert table.verdicts["mainsail"] == table.entry.verdict == "fail"
    assert "mainsail" not in table.choices(attempt)


def test_nor_can_one_clear_another_rigs_failure_under_its_name(table):
    table.fail(table.present("B jib with a long foot", "extra/1/storm"))
    table.present("C jib", "extra/1/storm")
    assert table.verdicts == {"storm": "fail", "B jib": "pass"}


def test_a_recut_sail_takes_the_place_of_the_one_that_failed(table):
    table.fail(table.say(table.present("B jib with a long foot"), "B jib"))
    assert table.present("B jib").item == "rig/B/sails/jib"


def test_a_sail_can_be_moved_to_its_right_place(table):
    proposed = table.present("B jib")
    assert table.verdicts == {"B mainsail": "pass"}
    assert "certified jib" in table.say(proposed, "B jib").found
    assert table.verdicts == {"B jib": "pass"}


def test_a_void_attempt_stays_in_the_record_and_counts_no_more(table, station):
    table.present("A main")
    wrong = table.present("A main with more roach")
    table.fail(wrong)
    with pytest.raises(StationError, match="with a reason"):
        station.attempts.void(wrong.id, "", "Jo")
    station.attempts.void(wrong.id, "Another boat's sail", "Sam")
    assert table.verdicts == {"mainsail": "pass"}
    rows = list(csv.DictReader(io.StringIO(station.reports.as_csv(1).decode("utf-8-sig"))))
    assert [row["Verdict"] for row in rows[:3]] == ["pass", "void", "void"]
    assert "by Sam: Another boat's sail. It read: FAIL." in pdf_text(station.reports.as_pdf(1))


def test_a_photo_of_another_boat_is_named_and_does_not_count_unasked(table, station, monkeypatch):
    table.present("A main", file="the same")
    other = Table(station, monkeypatch, entered(station, 1, registration="FRA 2"))
    attempt = other.present("A main", file="the same")
    assert (
        attempt.found == "This photo was already used for the mainsail of GBR 1038, at Nationals."
    )
    assert other.entry.passed_sails == []
    assert "already used for the mainsail of GBR 1038" in other.say(attempt, "mainsail").found


def test_so_is_one_booms_photo_for_the_other(table):
    table.present("jib boom", "spars/jib boom", file="the same")
    assert (
        "already used for the jib boom"
        in table.present("jib boom", "spars/main boom", "the same").found
    )
    assert "main boom" not in table.verdicts


def test_another_rigs_mast_goes_by_its_area_and_clears_no_certified_mast(table):
    # 1700 × 14.5 and 1900 × 19 against 2260 × 13. The thin booms are exempt (J.1).
    small, stout = (table.present(name, "spars/mast") for name in ("B mast", "stout B mast"))
    assert table.verdicts == {"B mast": "pass", "C mast": "check-by-hand"}
    assert small.comparison.lines[0].found_mm == pytest.approx(24650, rel=0.03)
    assert (stout.comparison.verdict, stout.comparison.check_by_hand) == ("fail", ["area"])
    assert table.ruler(stout, area="36100").verdict == "fail"


def test_it_goes_by_its_sections_where_the_rig_is_over_a_tenth(station, monkeypatch):
    wing = {"name": "mast", "kind": "mast", "length_mm": 2260, "ends": [90, 8]}
    slim = {"name": "yard", "kind": "other", "length_mm": 2260, "ends": [16, 10]}
    spars = [each | {"girths": {"g": [40] * 12, "E": 60}} for each in (wing, slim)]
    table = Table(station, monkeypatch, entered(station, spars=spars))
    assert table.present("B mast", "rig//spars/mast").verdict == "pass"
    result = table.present("stout B mast", "rig//spars/yard").comparison
    assert (result.verdict, result.check_by_hand[0][0]) == ("fail", "m")


def test_all_yes_does_not_pass_a_rig_whose_longest_luff_is_short(table, station):
    station.attempts.answer(table.entry_id, {}, "Jo", all_yes=True)
    table.present("B jib", "extra/1/")  # A longer jib under the same letter does not hide it.
    table.say(table.present("main of 950"), "B mainsail")
    station.attempts.answer(table.entry_id, {}, "Jo", all_yes=True)
    luffs = table.entry.item("other_luffs")
    assert (luffs.verdict, "B mainsail, 950 mm" in luffs.doubt) == ("check-by-hand", True)
    station.attempts.answer(table.entry_id, {"other_luffs": "fail"}, "Jo")
    assert (table.entry.verdict, table.entry.passed_sails) == ("fail", [])


def test_a_short_jib_is_no_trouble_beside_its_mainsail(table):
    table.say(table.present("C main"), "B mainsail")
    table.say(table.present("C jib"), "B jib")
    assert table.entry.item("other_luffs").doubt == ""


def test_an_old_page_cannot_overturn_a_ruler_or_a_verdict_by_hand(table, station):
    attempt = table.present("A main")
    table.fail(attempt, "c3")
    with pytest.raises(StationError, match="Jo recorded something else.*Over at c3"):
        station.judging.by_ruler(attempt.id, {"c3": "within"}, "Sam", seen=attempt.id)
    with pytest.raises(StationError, match="Jo recorded something else"):
        station.attempts.by_hand(table.entry_id, "sails/mainsail", True, "Fine", "Sam", attempt.id)


def test_what_the_camera_or_a_hand_failed_is_not_cleared_by_a_photo_alone(table, station):
    worst = table.present("A main with more roach").comparison.check_by_hand[0]
    again = table.present("A main")
    assert (again.verdict, again.comparison.check_by_hand) == ("check-by-hand", [worst])
    station.attempts.by_hand(table.entry_id, "sails/jib", False, "c5 is 2 mm over", "Jo")
    again = table.present("A jib")
    assert (again.verdict, len(again.comparison.check_by_hand)) == ("check-by-hand", 1)


def test_a_failure_moves_with_its_sail(table):
    failed = table.fail(table.present("A main with more roach"))
    assert table.say(failed, "B mainsail").verdict == table.entry.verdict == "fail"


def test_one_boom_in_the_others_place_is_asked_about_and_none_is_a_mast(table):
    attempt = table.present("jib boom", "spars/main boom")
    assert (attempt.verdict, list(table.choices(attempt))) == (
        "check-by-hand",
        ["main boom", "jib boom"],
    )
    with pytest.raises(StationError, match="too short for a mast"):
        table.present("jib boom", "spars/mast")


@pytest.mark.parametrize("deck_mm", [100, 400])
def test_a_slip_in_the_deck_level_passes_no_mast(station, deck_mm):
    taken = station.judging.photograph(
        entered(station), "spars/mast", [("a.jpg", photo("mast"))], Options(deck_mm=deck_mm), "Jo"
    )
    assert (taken.item, taken.verdict) == ("spars/mast", "check-by-hand")
    assert "length" in taken.comparison.check_by_hand
    assert f"Deck level was given as {deck_mm} mm" in taken.found


def test_measuring_the_same_photo_again_keeps_what_the_ruler_read(table):
    table.fail(table.present("A main with more roach", file="one"))
    assert table.present("A main with more roach", file="one").verdict == "fail"


def test_a_listed_rig_is_recognised_or_stays_ashore_with_no_label(station, monkeypatch):
    sails = [
        certified(name, SHAPES[f"B {short}"], parent=name)
        for name, short in (("mainsail", "main"), ("jib", "jib"))
    ]
    event = station.events.add("Club", "Jo", checks=[Check.SAILS])
    table = Table(
        station,
        monkeypatch,
        entered(station, event, alternative_rigs=[{"name": "B", "sails": sails}]),
    )
    for name in ("A main", "A jib", "B main"):
        table.present(name)
    assert table.entry.remaining == ["jib (rig B)"]
    station.attempts.leave_ashore(table.entry_id, "B", "Jo")
    assert (table.entry.verdict, len(table.entry.passed_sails)) == ("pass", 3)
    assert "It stays ashore" in pdf_text(station.reports.as_pdf(event))
