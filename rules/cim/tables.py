"""The CIM's tables. Where a pair is given, it is 2018's figure and then 2026's; None is no such row."""

from decimal import Decimal
from itertools import pairwise

Pair = tuple[str | None, str | None]

# 2018 art. 12 (its Total column) and 2026 B.8. Items of one family exclude each other.
EQUIPMENT: dict[str, dict[str, Pair]] = {
    "centreboard": {
        "centreboard-sliding": ("0.03", "0.03"),
        "centreboard-with-tab": ("0.07", "0.07"),
        "centreboard-modified": ("0.20", "0.20"),
    },
    "rudder": {"rudder-modified": ("0.07", "0.07")},
    "shaft": {
        "shaft-absent": ("0.03", "0.00"),
        "shaft-axial": ("0.00", "-0.01"),
        "shaft-lateral": ("-0.01", "-0.02"),
        "shaft-twin": ("-0.02", "-0.03"),
    },
    "propeller": {
        "propeller-folding": ("0.00", "-0.01"),
        "propeller-2-fixed": ("-0.02", "-0.03"),
        "propeller-3-fixed": ("-0.03", "-0.04"),
    },
    "mast": {
        "mast-wood": ("0.00", "0.00"),
        "mast-alloy": ("0.03", "0.03"),
        "mast-advanced": ("0.07", None),
    },
    "boom": {
        "boom-wood": ("0.00", "0.00"),
        "boom-alloy": ("0.02", "0.02"),
        "boom-advanced": ("0.03", None),
        "boom-composite": (None, "0.30"),
    },
    "spars": {
        "spars-wood": ("0.00", "0.00"),
        "spars-alloy": ("0.02", "0.02"),
        "spars-composite": ("0.20", "0.20"),
    },
    "forestay": {"forestay-1-groove": ("0.02", "0.01"), "forestay-2-grooves": ("0.03", "0.02")},
    "jib furler": {"furler-active": ("0.03", "0.02"), "furler-inactive": ("0.00", "0.00")},
    "flying furler": {"furler-flying": ("0.05", "0.05")},
    "winches": {"winches-absent": ("-0.08", "-0.08"), "winches-self-tailing": ("0.02", "0.01")},
    "powered winches": {"winches-powered": (None, "0.05")},
    "interior": {"interior-absent": ("0.03", "0.03")},
    "superstructure": {
        "superstructure-composite": ("0.10", None),
        "superstructure-epoxy": (None, "0.04"),
        "superstructure-polyester": (None, "0.02"),
        "superstructure-ior-series": (None, "0.00"),
        "superstructure-ior-one-off": (None, "0.02"),
        "superstructure-ior-balsa": (None, "0.04"),
        "superstructure-ior-pvc": (None, "0.06"),
    },
    "hull": {
        "hull-sheathed": ("0.08", None),
        "hull-epoxy": (None, "0.07"),
        "hull-polyester": (None, "0.04"),
        "hull-glued-planks": (None, "0.02"),
        "hull-ior-series": (None, "0.00"),
        "hull-ior-one-off": (None, "0.02"),
        "hull-ior-balsa": (None, "0.04"),
        "hull-ior-pvc": (None, "0.06"),
    },
}
NO_WINCHES_UNDER_8_M = Decimal("-0.06")

# Sail items, for a vintage yacht and then a classic one. None is no row; nothing is charged.
# In per cent of the elapsed time: 2018 art. 15 and 2026 B.11.
SAIL_PERCENT: dict[str, Pair] = {
    "mainsail-cotton": ("-2", None),
    "headsail-cotton": ("-2", None),
    "mainsail-laminate": ("8", "5"),
    "headsail-laminate": ("5", "5"),
    "mainsail-modern-cut": ("4", None),
    "headsail-modern-cut": ("3", None),
    "no-downwind-sail": ("-2", None),
    "high-downwind-halyard": ("3", None),
}
ON_TIME = (*SAIL_PERCENT, "winches-powered")
# In Pv: 2026 B.8.
SAIL_PV: dict[str, Pair] = {
    "mainsail-cotton": ("-0.05", None),
    "headsail-cotton": ("-0.05", None),
    "mainsail-laminate": ("0.20", "0.12"),
    "headsail-laminate": ("0.12", "0.10"),
    "mainsail-modern-cut": ("0.10", None),
    "headsail-modern-cut": ("0.07", None),
    "no-downwind-sail": ("-0.07", None),
    "high-downwind-halyard": ("0.07", None),
}
FORBIDDEN_SAILS = ("sails-high-modulus", "sails-fully-battened")

# Ca, for a gaff and then a Bermudan mainsail: 2018 art. 11.3 and 2026 B.7.3.
RIGS_2018 = {
    "sloop": ("0.78", "0.89"),
    "cutter": ("0.78", "0.89"),
    "yawl": ("0.75", "0.88"),
    "ketch": ("0.65", "0.75"),
    "schooner": ("0.63", "0.72"),
    "three-masts": ("0.45", "0.50"),
}
RIGS_2026 = RIGS_2018 | {"ketch": ("0.65", "0.77")}
ORIGIN_ROWS_2018 = {"1": ("0.92", "1.13"), "2": ("0.88", "1.09"), "3": ("0.82", "0.96")}

_METRES = (6, 8, 10, 12, 15, 19, 23)
_FIRST_RULE = ("0.05", "0.05", "0.05", "0.05", "0.10", "0.05", "0.00")
_LATER_RULES = ("0.15", "0.15", "0.17", "0.20", "0.13", "0.05", "0.00")
# Cb: 2026 appendix B.
ORIGIN_CLASSES = {
    "godinet": "0.07",
    **{f"first-rule-{size}m": cb for size, cb in zip(_METRES, _FIRST_RULE, strict=True)},
    **{f"later-rule-{size}m": cb for size, cb in zip(_METRES, _LATER_RULES, strict=True)},
    **{"universal-n": "0.03", "universal-p": "0.10", "universal-q": "0.17", "universal-r": "0.18"},
    **{"transformed-under-10m": "0.03", "transformed-over-10m": "0.05"},
    **{"cr-under-10m": "0.03", "cr-over-10m": "0.03"},
    **{
        "ny30": "0.05",
        "ny40": "0.05",
        "ny50": "0.15",
        "bar-harbour-31": "0.10",
        "cork-harbour": "0.03",
    },
    **{
        "iod": "0.03",
        "scharenkreuzer": "0.12",
        "nationaler-kreuzer": "0.15",
        "sonderklasse": "0.12",
    },
    **{
        "california-32": "0.05",
        "ior": "0.03",
        "dragon": "0.20",
        "scow": "0.07",
        "west-solent": "0.04",
    },
}

# Pe runs straight between these years, in thousandths: 2018 art. 13 and 2026 B.9.
_AGE = (
    (1880, -165),
    (1900, -145),
    (1907, -131),
    (1914, -110),
    (1915, -107),
    (1928, -55),
    (1939, -22),
    (1970, 40),
    (1984, 96),
)


def age_parameter(year: int) -> Decimal:
    year = min(max(year, _AGE[0][0]), _AGE[-1][0])
    (first, low), (last, high) = next(pair for pair in pairwise(_AGE) if year <= pair[1][0])
    return Decimal(low + (high - low) // (last - first) * (year - first)).scaleb(-3)
