"""Whatever is done to a boat, in whatever order, nothing unfit becomes a valid certificate."""

import tempfile
from contextlib import ExitStack, suppress
from datetime import date
from decimal import Decimal
from functools import partial
from pathlib import Path

from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from station.certification import SAILS, SPARS
from station.errors import StationError
from station.station import Station
from station.store import as_json
from tests.boats import ALL_YES, MAST, PLANK, added, fit_to_certify, on_paper

TODAY = date.today()
FAULTS = [
    {},
    {},
    {"waterline_mm": 1251},
    {"weight_kg": 45.3},
    {"checklist": {}},
    {"hull_material": "tungsten"},
    {"spars": []},
]


def is_fit(certificate):
    """Worked out for the plank alone, without the station's gate."""
    boat, figures = certificate.boat, as_json(certificate.boat.figures)
    confirmed = " ".join(each.message for each in boat.sources.confirmations)
    return (
        [sail["name"] for sail in figures["sails"]] == ["main"]
        and [spar["name"] for spar in figures["spars"]] == ["mast"]
        and figures["waterline_mm"] <= 1250
        and figures["checklist"] == ALL_YES
        and figures.get("hull_material") != "tungsten"
        and (Decimal(figures["weight_kg"]) < 10 or figures["weight_kg"] in confirmed)
        and (figures["sails"][0]["c"][3] == 490 or "c3 = 390" in confirmed)
    )


class Life(RuleBasedStateMachine):
    def __init__(self, start, issued):
        super().__init__()
        self.closing = ExitStack()
        self.station = Station(Path(self.closing.enter_context(tempfile.TemporaryDirectory())))
        self.closing.enter_context(self.station.database.held_open())
        self.station.papers.certificate_form = lambda *_given, **_more: (
            b"%PDF"
        )  # It takes most of the time.
        self.boat, self.issued = start(self.station), issued

    def teardown(self):
        self.closing.close()

    def attempt(self, action, *given, **more):
        with suppress(StationError):
            action(*given, **more)

    @property
    def certificates(self):
        return self.station.certificates.of_boat(self.boat)

    @rule(change=st.integers(0, 13), past_the_gate=st.booleans())
    def edit_and_try_to_issue(self, change, past_the_gate):
        """Then the draft is put back, so that one fault does not hide the next."""
        before = self.station.boats.get(self.boat).revision
        self.edit(change)
        if past_the_gate:
            self.complete_as_before_the_gate("completed")
        else:
            self.complete(replacing=True, and_issue=False)
        self.issue()
        self.station.details.restore(self.boat, before, "Jo")

    @rule(change=st.integers(0, 13))
    def edit(self, change):
        here, boat = self.station, self.boat
        slipped = PLANK | {"c": [490, 490, 490, 390, *[490] * 7]}
        self.attempt(
            *[
                (here.details.set, boat, {"waterline_mm": "1251"}, 999, "Jo"),
                (here.details.set, boat, {"waterline_mm": "1240"}, 999, "Jo"),
                (here.details.set, boat, {"owner": "Sam"}, 999, "Jo"),
                (here.details.set, boat, {"hull_material": "tungsten"}, 999, "Jo"),
                (here.details.set, boat, {"monohull": ""}, 999, "Jo", "checklist"),
                (here.details.set, boat, {"monohull": "fail"}, 999, "Jo", "checklist"),
                (here.details.all_yes, boat, "Jo"),
                (here.details.weigh, boat, "45.3", "Jo"),
                (here.parts.type_in, boat, SAILS, slipped, "Jo"),
                (here.parts.remove, boat, SPARS, "mast", "Jo"),
                (here.parts.has_none, boat, "mast", "Jo"),
                (here.parts.type_in, boat, SPARS, MAST, "Jo"),
                (here.doubts.confirm, boat, here.doubts.open(here.boats.get(boat)), "Jo"),
                (here.details.undo, boat, here.boats.get(boat).revision, "Jo"),
            ][change]
        )

    @rule(replacing=st.booleans(), and_issue=st.booleans())
    def complete(self, replacing, and_issue):
        replaces = len(self.certificates) if replacing else 0
        self.attempt(self.station.issuing.complete, self.boat, TODAY, replaces or None, "Jo")
        if and_issue:
            self.issue()

    @rule(state=st.sampled_from(["completed", "renewal"]))
    def complete_as_before_the_gate(self, state):
        boat = self.station.boats.get(self.boat)
        self.attempt(self.station.certificates.open, boat, TODAY, None, state, "Jo")

    @rule()
    def issue(self):
        for each in self.certificates[-2:]:
            self.attempt(self.station.issuing.issue, each.id, TODAY, "Office", all_the_same=True)

    @rule(fault=st.sampled_from(FAULTS))
    def type_in_paper(self, fault):
        owner = self.station.boats.get(self.boat).figures.owner
        figures = fit_to_certify(first_certified=TODAY, owner=owner, **fault)
        if self.certificates:  # Or else it would be another record.
            self.attempt(self.station.transcribing.from_paper, figures, TODAY, "Jo")

    @rule(owner=st.sampled_from(["Lee", "Lou"]), and_issue=st.booleans())
    def sell(self, owner, and_issue):
        self.attempt(self.station.registry.change_owner, self.boat, owner, "", "Office")
        if and_issue:
            self.issue()

    @rule(withdraw=st.booleans())
    def withdraw_or_copy_to_the_draft(self, withdraw):
        for each in self.certificates[-1:]:
            if withdraw:
                self.attempt(self.station.issuing.withdraw, each.id, "A slip", "Office")
            else:
                self.station.details.restore(self.boat, each.boat.revision, "Jo")

    @invariant()
    def what_is_valid_is_fit_and_the_owners(self):
        owner = self.station.boats.get(self.boat).figures.owner
        for each in (each for each in self.certificates if each.valid):
            assert is_fit(each)
            assert each.boat.figures.owner == owner
            self.issued.add(each.steps[0].state)


def test_no_life_reaches_an_unfit_certificate():
    issued, few = set(), settings(max_examples=15, stateful_step_count=20, phases=[Phase.generate])
    for start in (added, lambda station: on_paper(station, fit_to_certify()).boat.id):
        run_state_machine_as_test(partial(Life, start, issued), settings=few)
    assert issued == {"completed", "renewal", "paper"}
