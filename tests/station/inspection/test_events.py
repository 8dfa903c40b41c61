from datetime import date

import pytest

from rules.ten_rater.screen import Decision
from station.errors import StationError
from station.inspection import PRESETS, Check, Listing
from station.measuring import Options
from station.review.search import Query
from tests.boats import on_paper, pdf_text
from tests.three_rigs import entered, figures, photo


def board(station, page=0):
    return [(row.title, row.state) for row in station.board.page(1, page).rows]


def test_a_championship_asks_for_the_whole_of_section_c(table):
    clauses = {item.clause.split()[0] for item in table.entry.due}
    assert clauses >= {"C.4.1", "C.4.2", "C.4.3", "C.4.4", "C.5.2", "C.6.2", "C.7.1", "C.7.2"}
    assert clauses >= {"C.8.1", "C.8.2", "C.8.3", "C.9.1", "G.1.2"}


def test_a_club_day_leaves_out_spars_but_not_one_that_has_failed(table, station):
    station.attempts.by_hand(1, "spars/mast", False, "18 mm at the deck", "Jo")
    station.events.change(1, "Club", Decision.SCREEN, PRESETS["club"])
    assert [item.title for item in table.entry.due if item.kind == "spar"] == ["mast"]
    assert table.entry.verdict == "fail"
    assert (
        table.entry.attempts[0].found
        == "Held against the certified mast. By hand. 18 mm at the deck"
    )
    with pytest.raises(StationError, match="checks nothing"):
        station.events.change(1, "Club", Decision.SCREEN, [])


def test_all_yes_keeps_a_no(table, station):
    station.attempts.answer(1, {"draught": "fail"}, "Jo")
    station.attempts.answer(1, {"tack_marks": "fail"}, "Jo", all_yes=True)
    verdicts = {item.key: item.verdict for item in table.entry.due if item.kind == "question"}
    assert [verdicts.pop(key) for key in ("draught", "tack_marks")] == ["fail", "fail"]
    assert set(verdicts.values()) == {"pass"}


def test_a_stored_event_keeps_its_rule_and_its_items_and_a_new_one_screens(filled_station):
    stored = filled_station.events.get(1)
    assert (stored.decision, stored.checks) == ("strict", ["sails", "spars", "weight", "flotation"])
    assert filled_station.events.get(filled_station.events.add("New", "Jo")).decision == "screen"


def test_the_report_has_its_rule_its_date_and_lines_to_sign(table, station):
    table.present("A main")
    station.events.change(1, "Nationals", Decision.STRICT, PRESETS["club"])
    text = pdf_text(station.reports.as_pdf(1))
    assert f"as it stood on {date.today()}. Decision rule. Strict" in text
    assert all(
        words in text for words in ("Left out: spars", "Signature", "Sails passed (1): mainsail")
    )
    assert "Decision rule. Screen" in text  # Beside the attempt that was judged so.


def test_a_renamed_event_keeps_its_photos_and_an_archived_one_takes_no_change(table, station):
    attempt = table.present("A main")
    station.events.change(1, "Worlds", Decision.SCREEN, list(Check))
    assert [each.id for each in station.search.photos(Query(event="Worlds"))] == [1]
    station.events.archive(1)
    for change in (
        lambda: station.attempts.weigh(1, "5.4", "Jo"),
        lambda: station.attempts.void(attempt.id, "Why not", "Jo"),
        lambda: table.present("A jib"),
        lambda: entered(station, 1, registration="FRA 2"),
        lambda: station.events.take_off(1, "Jo"),
    ):
        with pytest.raises(StationError, match="archived"):
            change()
    station.events.archive(1, archived=False)
    assert table.present("A jib").verdict == "pass"


def test_a_promised_certificate_clears_nobody_until_it_comes(station):
    station.events.add("Nationals", "Jo", checks=[Check.DRAUGHT])
    number = station.events.promise(1, "gbr-1038", "Jo", Listing("38", "Kim"))
    station.attempts.answer(number, {}, "Jo", all_yes=True)
    assert board(station) == [("gbr-1038", "promised")]
    assert "RRS 78.2" in pdf_text(station.reports.as_pdf(1))
    assert entered(station, 1) == station.events.promise(1, "GBR 1038", "Jo") == number
    assert board(station) == [("GBR 1038", "pass")]
    assert station.events.entry(number).listing.sail_number == "38"


def test_the_board_follows_every_kind_of_change(station):
    station.events.add("Nationals", "Jo", checks=[Check.DRAUGHT])
    entered(station, 1)
    for change, state in (
        (lambda: None, "waiting"),
        (lambda: station.attempts.answer(1, {"draught": "fail"}, "Jo"), "fail"),
        (lambda: station.attempts.void(1, "Wrong boat", "Jo"), "begun"),
        (lambda: station.attempts.answer(1, {}, "Jo", all_yes=True), "pass"),
        (lambda: station.events.change(1, "N", Decision.SCREEN, list(Check)), "begun"),
        (lambda: station.issuing.withdraw(1, "Hull altered", "Office"), "fail"),
    ):
        change()
        assert board(station) == [("GBR 1038", state)]
    station.certificates.set_label(1, "short fin", "Jo")
    assert station.board.page(1).rows[0].known_as == "short fin · paper"
    station.events.take_off(1, "Jo")
    assert board(station) == []


def test_a_large_board_has_pages_and_works_out_only_what_changed(station, monkeypatch):
    station.events.add("Worlds", "Jo")
    with station.database.transaction():
        for number in range(1, 131):
            station.events.promise(1, f"GBR {number}", "Jo")
    assert (len(board(station)), board(station, 2)[-1][0]) == (50, "GBR 130")
    station.attempts.answer(120, {"draught": "fail"}, "Jo")
    loaded, entry = [], station.events.entry
    monkeypatch.setattr(station.events, "entry", lambda n: loaded.append(n) or entry(n))
    assert (station.board.page(1).counts, loaded) == ({"promised": 129, "fail": 1}, [120])


def test_a_number_that_fits_two_entries_finds_both(station):
    station.events.add("Nationals", "Jo")
    for registration, listing in (
        ("GBR 38", Listing("7", "Ann Ray")),
        ("GBR 1038", Listing("GBR 38")),
    ):
        made = on_paper(station, figures(registration=registration))
        station.events.enter(1, made.id, "Jo", listing)
    found = {
        words: [row.id for row in station.board.find(1, words)]
        for words in ("38", "1038", "ray", "3")
    }
    assert found == {"38": [1, 2], "1038": [2], "ray": [1], "3": []}


def test_a_label_travels_with_its_certificate(station, filled_station):
    made = on_paper(station, figures())
    station.certificates.set_label(made.id, "short fin", "Jo")
    boat = filled_station.transfer.import_boat(station.transfer.export_boat(made.boat.id).data).boat
    (arrived,) = filled_station.certificates.of_boat(boat.id)
    assert arrived.labelled == "GBR 1038, certificate 1 (short fin)"
    station.registry.change_owner(made.boat.id, "Sam", "", "Jo")
    assert station.certificates.of_boat(made.boat.id)[1].label == "short fin"


def test_an_old_page_that_sends_back_its_yes_does_not_undo_a_no(table, station):
    station.attempts.answer(1, {}, "Jo", all_yes=True)
    seen = table.entry.seen
    station.attempts.answer(1, {"draught": "fail", "tack_marks": "pass"}, "Jo", seen=seen)
    station.attempts.answer(1, {"draught": "pass", "tack_marks": "fail"}, "Sam", seen=seen)
    assert [table.entry.item(key).verdict for key in ("draught", "tack_marks")] == ["fail", "fail"]
    with pytest.raises(StationError, match="Jo recorded something else"):
        station.attempts.answer(1, {"draught": "pass"}, "Lee", seen=0)


def test_a_boat_that_is_entered_again_comes_back_with_its_failures(table, station):
    station.events.promise(1, "FRA 2", "Jo")
    for number in (1, 2):
        station.attempts.answer(number, {"draught": "fail"}, "Jo")
        station.events.take_off(number, "Jo")
    assert (station.events.enter(1, 1, "Jo"), station.events.promise(1, "fra2", "Jo")) == (1, 2)
    assert board(station) == [("GBR 1038", "fail"), ("FRA 2", "fail")]


def test_a_photo_without_a_verdict_clears_nobody(table, station):
    station.events.change(1, "Club", Decision.SCREEN, [Check.DRAUGHT])
    station.attempts.answer(1, {}, "Jo", all_yes=True)
    assert board(station) == [("GBR 1038", "pass")]
    number = station.photo_sets.open(
        station.judging.subject(1, "extra//", Options()), "Jo", 1, "extra//"
    )
    station.photo_sets.add(number, [("a.jpg", photo("B jib"))])
    assert (board(station), table.entry.remaining) == (
        [("GBR 1038", "begun")],
        ["photos without a verdict"],
    )
    station.photo_sets.clear(number)
    assert board(station) == [("GBR 1038", "pass")]


def test_a_promise_that_is_kept_under_another_number_leaves_the_hull_in_doubt(station):
    number = station.events.promise(station.events.add("Nationals", "Jo"), "GBR 38", "Jo")
    station.events.present(number, on_paper(station, figures()).id)
    assert station.events.entry(number).item("right_hull").verdict == "check-by-hand"
