from datetime import date, timedelta

import pytest

from station.certification import SAILS, SPARS, GateError, State, paper_certificate, remaining
from station.errors import StationError
from station.store import as_json
from tests.boats import (
    ALL_YES,
    MAST,
    PLANK,
    added,
    boat,
    certified,
    fit_to_certify,
    on_paper,
    pdf_text,
)
from tests.station.sets import STORES

TODAY, DATED = date.today(), date(2020, 1, 1)
UNFIT = {
    "no answer for D.2.3 a": {"checklist": ALL_YES | {"monohull": None}},
    "fails D.2.3 a": {"checklist": ALL_YES | {"monohull": "fail"}},
    "fails E.2.1": {"appendage_material": "tungsten"},
    "fails H.2": {"waterline_mm": 1251},
    "fails G.1.3": {"sails": [PLANK | {"luff_mm": 1989}]},
    "missing: weight": {"weight_kg": None},
    "missing: mast": {"spars": []},
    "Weight is 45.3 kg": {"weight_kg": 45.3},
    "not GBR 1O38": {"registration": "GBR 1O38"},
    "no spar": {"spars": [MAST, MAST | {"name": "boom", "kind": "fitting", "length_mm": 400}]},
    "rating is only 8.00": {"waterline_mm": 1000},
}


def open_doubts(station, number):
    return station.doubts.open(station.boats.get(number))


@pytest.mark.parametrize("fault", UNFIT)
def test_neither_completion_nor_paper_passes_it(station, fault):
    with pytest.raises(GateError, match=fault):
        certified(station, **UNFIT[fault])
    with pytest.raises(GateError, match=fault):
        station.transcribing.from_paper(
            fit_to_certify(first_certified=DATED, **UNFIT[fault]), DATED, "Jo"
        )
    assert (len(station.boats.find()), station.certificates.valid_hulls()) == (1, [])


@pytest.mark.parametrize("changes", [{"draught_mm": None}, {"draught_mm": 701}])
def test_section_c_does_not_block_and_the_table_is_asked_about_a_fault(station, changes):
    made = certified(station, **changes)
    text = pdf_text(station.papers.certificate_form(made))
    assert ("Within sections D to H" in text, "Does not comply" in text) == (True, False)
    entry = station.events.enter(station.events.add("Open", "Jo"), made.id, "Jo")
    station.attempts.answer(entry, {}, "Jo", all_yes=True)
    asked = [item.clause for item in station.events.entry(entry).due if item.in_trouble]
    assert asked == ["C.4.2"] * ("Fails C.4.2" in text) == ["C.4.2"] * bool(changes["draught_mm"])


def test_a_renewal_of_a_certificate_from_before_the_gate_is_not_issued_unanswered(filled_station):
    old = filled_station.certificates.get(1)
    assert (old.state, old.valid) == (State.PAPER, True)
    filled_station.registry.change_owner(old.boat.id, "Lee", "", "Office")
    renewal = filled_station.certificates.of_boat(old.boat.id)[-1]
    with pytest.raises(GateError, match="(?s)no answer.*certified on 2024-05-31 or before"):
        filled_station.issuing.issue(renewal.id, TODAY, "Office")


def test_a_paper_certificates_renewal_keeps_its_first_date(station):
    paper = on_paper(station, fit_to_certify(first_certified="2017-03-04"))
    station.registry.change_owner(paper.boat.id, "Lee", "", "Office")
    station.issuing.issue(2, TODAY, "Office")
    text = pdf_text(station.papers.certificate_form(station.certificates.get(2)))
    for words in (
        "first certified 2017-03-04",
        "from a paper certificate",
        "has no: jib, main boom",
    ):
        assert words in text.partition("Annex:")[0]
    station.details.set(paper.boat.id, {"first_certified": "2019-01-01"}, 99, "Jo")
    with pytest.raises(GateError, match="but certificate 1 has 2017-03-04"):
        certified(station, paper.boat.id)
    station.details.set(paper.boat.id, {"first_certified": str(TODAY)}, 99, "Jo")
    with pytest.raises(GateError, match="2020-01-01 or before"):
        certified(station, paper.boat.id)


@pytest.mark.parametrize("first", [None, DATED + timedelta(1)])
def test_paper_needs_its_first_date(station, first):
    with pytest.raises(StationError, match="first certified"):
        station.transcribing.from_paper(fit_to_certify(first_certified=first), DATED, "Jo")


def test_the_papers_own_rating_shows_up_a_slip():
    form = {"registration": "GBR 7", "waterline_mm": "1250", "sail0_name": "main", "sail0_E": "0"}
    form |= {"sail0_c": "490 " * 11, "sail0_h": "0 " * 10}
    assert paper_certificate(form | {"rating": "9,80"}, 1, 0)["checklist"] == {}
    with pytest.raises(StationError, match="rating: is empty"):
        paper_certificate(form, 1, 0)
    with pytest.raises(StationError, match="rating of 9.800, but the paper says 9.99"):
        paper_certificate(form | {"rating": "9.99"}, 1, 0)


def test_a_confirmed_doubt_is_printed_by_name_and_lapses_with_its_figure(station):
    number = added(station, weight_kg=12.5)
    station.doubts.confirm(number, open_doubts(station, number), "Ann")
    page_one = pdf_text(station.papers.certificate_form(certified(station, number))).partition(
        "Annex:"
    )[0]
    assert "by Ann. hull: Weight is 12.5 kg" in page_one
    station.details.weigh(number, "21.5", "Jo")
    assert (
        len(open_doubts(station, number)),
        station.doubts.confirmed(station.boats.get(number)),
    ) == (1, [])


def test_an_earlier_hull_that_misses_a_limit_needs_a_name_and_says_so(station):
    number = added(station, first_certified="2005-05-01", limits={"bumper_thickness_mm": 3})
    with pytest.raises(GateError, match="D.1.1"):
        certified(station, number)
    station.doubts.confirm(number, open_doubts(station, number), "Ann")
    assert "not checked: D.2.2 c" in pdf_text(
        station.papers.certificate_form(certified(station, number))
    )


@pytest.mark.parametrize(("c2", "doubted"), [("313", False), ("321", True), ("211", True)])
def test_a_figure_typed_far_from_the_cameras_is_doubted(station, measured, c2, doubted):
    station.parts.accept(measured.id, {"c2": c2}, "Jo")
    messages = [each.message for each in open_doubts(station, 1).values()]
    assert any(f"typed as {c2}, but the camera read 311" in each for each in messages) == doubted


def test_a_part_that_is_removed_is_missing_until_the_boat_has_none(station):
    third = PLANK | {"name": "staysail", "c": [5] * 11, "h": [0]}
    number = added(station, sails=[PLANK, third], waterline_mm=1200)
    station.parts.has_none(number, "staysail", "Jo")  # It has one, so that is no answer.
    station.parts.remove(number, SAILS, "staysail", "Jo")
    assert [task.title for task in remaining(station.boats.get(number))] == ["staysail"]
    station.parts.has_none(number, "staysail", "Jo")
    assert remaining(station.boats.get(number)) == []
    station.parts.type_in(number, SAILS, third | {"name": "jib"}, "Jo")
    station.parts.remove(number, SAILS, "jib", "Jo")
    assert [task.title for task in remaining(station.boats.get(number))] == ["jib"]


def test_the_last_change_is_undone_but_not_someone_elses_after_it(station):
    before = station.boats.get(added(station))
    station.parts.remove(before.id, SPARS, "mast", "Jo")
    station.details.undo(before.id, before.revision + 1, "Jo")
    now = station.boats.get(before.id)
    assert (now.figures, now.sources, now.revision) == (
        before.figures,
        before.sources,
        before.revision + 2,
    )
    station.details.weigh(before.id, "6", "Ann")
    with pytest.raises(StationError, match="now another: Weight 6.00"):
        station.details.undo(before.id, now.revision, "Jo")
    certified(station, before.id)
    assert not station.details.can_undo(station.boats.get(before.id))  # Its first date stays.


def test_a_renamed_sail_is_no_second_one_and_keeps_its_boom(station):
    boom = {"name": "boom", "kind": "boom", "extends": "Main", "length_mm": 500, "ends": [9, 9]}
    number = added(station, spars=[MAST, boom])
    station.parts.type_in(number, SAILS, PLANK | {"name": "mainsail"}, "Jo", was_named="main")
    renamed = station.boats.get(number)
    assert (renamed.figures.spars[1].extends, renamed.rating.headline) == ("mainsail", "10.00")


def test_all_yes_keeps_a_no_and_leaves_section_c(station):
    number = station.boats.add(boat(name="A", checklist={"monohull": "fail"}), "Jo").id
    station.details.all_yes(number, "Jo")
    assert as_json(station.boats.get(number).figures.checklist) == ALL_YES | {"monohull": "fail"}


def test_one_completed_for_another_owner_is_not_issued(station):
    made = station.issuing.complete(added(station), TODAY, None, "Jo")
    station.details.set(made.boat.id, {"owner": "Lee"}, 99, "Jo")
    with pytest.raises(StationError, match="has changed since"):
        station.issuing.issue(made.id, TODAY, "Office")


def test_a_correction_of_a_correction_ends_the_first(station):
    number = certified(station).boat.id
    station.issuing.complete(number, TODAY, 1, "Jo")
    certified(station, number, replaces=2)
    assert [each.valid for each in station.certificates.of_boat(number)] == [False, False, True]


def test_a_certificate_that_was_issued_before_the_gate_stays_valid(station, tenrater):
    station.transfer.import_boat((STORES.parents[1] / "released/package-0.1.0.zip").read_bytes())
    (hull,) = station.certificates.valid_hulls()
    entry = station.events.enter(station.events.add("Open", "Jo"), hull.certificate_id, "Jo")
    assert station.events.entry(entry).trouble == ""


def test_two_records_of_one_hull_are_joined_and_travel_as_one(station, measured, filled_station):
    station.parts.accept(measured.id, {}, "Jo")
    paper = on_paper(station, fit_to_certify())
    station.details.set(1, {"registration": "gbr-007"}, 99, "Jo")
    assert [each.id for each in station.hulls.numbered("GBR 7", but=2)] == [1]
    assert station.hulls.join(1, 2, "Jo") == paper.boat.id
    (joined,) = station.boats.find()
    assert (joined.figures.registration, joined.figures.owner) == ("GBR 7", "Kim")
    assert (
        joined.sources.of(SAILS, "main").measurement,
        station.certificates.get(paper.id).valid,
    ) == (1, True)
    with pytest.raises(StationError, match="only be read"):
        station.details.weigh(1, "6", "Jo")
    arrived = filled_station.transfer.import_boat(station.transfer.export_boat(joined.id).data).boat
    assert len(filled_station.measurements.of_boat(arrived.id)) == 1


def test_two_certified_records_are_not_joined(station):
    first, second = certified(station), certified(station, registration="GBR 8")
    with pytest.raises(StationError, match="Withdraw"):
        station.hulls.join(first.boat.id, second.boat.id, "Jo")


def test_an_archived_boat_leaves_the_list_and_is_still_found(station):
    station.hulls.archive(certified(station).boat.id)
    found = station.boats.find(), station.boats.find(archived=True), station.boats.find("gbr7")
    assert ([len(each) for each in found], len(station.certificates.valid_hulls())) == (
        [0, 1, 1],
        1,
    )


def test_an_old_paper_undoes_no_withdrawal_and_no_sale(station):
    station.issuing.withdraw(certified(station).id, "Wrong waterline", "Office")
    with pytest.raises(StationError, match="no later. Withdrawn"):
        on_paper(station, fit_to_certify())
    paper = fit_to_certify(registration="GBR 8", first_certified=DATED)
    station.registry.change_owner(on_paper(station, paper).boat.id, "Fay", "", "Office")
    with pytest.raises(StationError, match="recorded as Fay"):
        station.transcribing.from_paper(paper, DATED, "Jo")
    with pytest.raises(StationError, match="needs the station's own computer"):
        station.transcribing.from_paper(paper | {"owner": "Fay"}, DATED, "Jo", may_issue=False)


def test_its_issuer_is_told_that_the_draft_was_corrected_since(station):
    made = station.issuing.complete(added(station), TODAY, None, "Jo")
    station.details.set(made.boat.id, {"waterline_mm": "1286"}, 99, "Jo")
    with pytest.raises(StationError, match="Waterline length. It now rates 10.29"):
        station.issuing.issue(made.id, TODAY, "Office")
    station.issuing.issue(made.id, TODAY, "Office", all_the_same=True)
    assert station.certificates.get(made.id).boat.rating.headline == "10.00"


def test_figures_that_cannot_be_meant_are_refused(station, boat_id):
    with pytest.raises(StationError, match="before the class began"):
        station.details.set(boat_id, {"first_certified": "1016-01-01"}, 1, "Jo")
    with pytest.raises(StationError, match="thousands mark"):
        station.details.set_other_area(
            boat_id, {"name": "plate", "area_mm2": "12.000", "note": "x"}, "Jo"
        )
