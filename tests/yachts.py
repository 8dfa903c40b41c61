"""Big boats with round figures, so that their values can be worked in the head."""

import copy

from rules import Status, rate
from station.inputs import csv_bytes
from station.yachts import to_cells

# Ls 10, Bj 2.85, Pmc 0.5, fore triangle 24, mainsail 30.
CIM = {
    **{"registration": "A 1", "category": "vintage", "launched": 1930, "Co": 1},
    **{"rig": "sloop", "mainsail": "bermudan"},
    "hull": {"Lt": 14, "Fa": 2, "Fp": 3, "B": 3, "Bl": 2.5, "profile": "2.2"}
    | {"P1": 0.5, "P2": 1, "P3": 0.5, "P4": 0},
    "sails": {"I": 12, "J": 4, "P": 12, "E": 5, "spinnaker": False},
}
# Mainsail 23, headsail 10.44.
JCH = {
    **{"registration": "J 1", "rating_year": 2023, "designed": 1923, "built": 1950},
    **{"performance_class": 3, "hull": "classic-1", "hull_material": "plywood"},
    **{"propeller": "other", "rig": "bermudan-sloop", "sail_material": 2, "winches": True},
    **{"LH": 12, "LWL": 10, "BH": 3, "TE": 2},
    "sails": [{"kind": "bermudan", "P": 10, "E": 4}, {"kind": "headsail", "HLU": 10, "HLP": 2}],
}
# S 16, L 5.5.
LATEEN = {
    **{"registration": "V 1", "LFT": 6, "LGL": 5, "BMAX": 2, "h1": 6, "b1": 4, "h2": 4, "b2": 2},
    **{"stern": "pointed", "sail_material": "dacron", "engine": "oars", "plywood_trim": False},
    **{"keel_height_cm": 18, "garboard_angle_deg": 100},
}
BOATS = {"cim-2018": CIM, "cim-2026": CIM, "jch-2023": JCH, "vela-latina-2022": LATEEN}


def yacht(rule, **changes):
    """A table's changes are merged into it."""
    boat = copy.deepcopy(BOATS[rule]) | {"rule": rule}
    for key, change in changes.items():
        boat[key] = boat[key] | change if isinstance(change, dict) else change
    return boat


def value(symbol, rule, **changes):
    return float(rate(yacht(rule, **changes)).values[symbol])


def failed(rule, **changes):
    checks = rate(yacht(rule, **changes)).checks
    return [check.clause for check in checks if check.status is Status.FAIL]


def fleet_rows(*boats):
    cells = [to_cells(boat) for boat in boats]
    headings = list(dict.fromkeys(key for row in cells for key in row))
    return [headings, *([row.get(key, "") for key in headings] for row in cells)]


def fleet_csv(*boats):
    return csv_bytes(fleet_rows(*boats))
