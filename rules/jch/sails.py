"""JCH sails: their measures, areas and limits (C.10), and the rated area (D.1.2)."""

from collections.abc import Sequence
from decimal import Decimal as D
from typing import Annotated, Any, Literal, Self

from pydantic import model_validator

from rules.core.asking import Ask
from rules.core.model import Figures, Keyword, metres, whole_within
from rules.core.working import Worksheet

# For each kind: its clause, the measures of its area, and the others that it may have.
KINDS = {
    "bermudan": ("C.10.2.2", ("P", "E"), ("MHW", "MTW", "MUW", "MHB")),
    "gaff": ("C.10.2.3", ("MAE", "MAH", "MAD", "MAU", "MAF"), ()),
    "topsail": ("C.10.2.4", ("FU", "FE", "FF"), ()),
    "headsail": ("C.10.3.1", ("HLU", "HLP"), ("HMW", "HF", "battens")),
    "gennaker": ("C.10.4.1", ("HLU", "HLP"), ("HMW", "HF")),
    "fisherman": ("C.10.4.2", ("FIE", "FIH", "FID", "FIU", "FIF"), ("mast",)),
    "staysail": ("C.10.4.3", ("ALU", "ALE", "ASF", "AMG"), ("HMW", "HF")),
    "spinnaker": ("C.10.5.2", ("SLU", "SLE", "SFL", "SHW"), ()),
    "asymmetric": ("C.10.5.4", ("ALU", "ALE", "ASF", "AMG"), ()),
}
_TRIANGLES = {
    "gaff": (("MAE", "MAH", "MAD"), ("MAU", "MAD", "MAF")),
    "topsail": (("FU", "FE", "FF"),),
    "fisherman": (("FIE", "FIH", "FID"), ("FIU", "FID", "FIF")),
}
_FACTORS = {"bermudan": D("0.575"), "headsail": D("0.522"), "gennaker": D("0.625")}
_Measure = Annotated[D, metres("0.01", 90)] | None


def _ask(key: str, title: str, unit: str = "m") -> Ask:
    kinds = [kind for kind, (_, needed, others) in KINDS.items() if key in needed + others]
    return Ask(title, KINDS[kinds[0]][0], unit, when={"kind": kinds})


class Sail(Figures):
    kind: Annotated[
        Literal[
            "bermudan",
            "gaff",
            "topsail",
            "headsail",
            "gennaker",
            "fisherman",
            "staysail",
            "spinnaker",
            "asymmetric",
        ],
        Keyword,
        Ask("Kind", "C.10"),
    ]
    P: Annotated[_Measure, _ask("P", "Hoist")] = None
    E: Annotated[_Measure, _ask("E", "Foot")] = None
    MHW: Annotated[_Measure, _ask("MHW", "Half width")] = None
    MTW: Annotated[_Measure, _ask("MTW", "Three-quarter width")] = None
    MUW: Annotated[_Measure, _ask("MUW", "Seven-eighths width")] = None
    MHB: Annotated[_Measure, _ask("MHB", "Head")] = None
    MAU: Annotated[_Measure, _ask("MAU", "Luff")] = None
    MAE: Annotated[_Measure, _ask("MAE", "Leech")] = None
    MAH: Annotated[_Measure, _ask("MAH", "Head")] = None
    MAF: Annotated[_Measure, _ask("MAF", "Foot")] = None
    MAD: Annotated[_Measure, _ask("MAD", "Throat to clew")] = None
    FU: Annotated[_Measure, _ask("FU", "Luff")] = None
    FE: Annotated[_Measure, _ask("FE", "Leech")] = None
    FF: Annotated[_Measure, _ask("FF", "Foot")] = None
    HLU: Annotated[_Measure, _ask("HLU", "Luff")] = None
    HLP: Annotated[_Measure, _ask("HLP", "Luff perpendicular")] = None
    FIU: Annotated[_Measure, _ask("FIU", "Luff")] = None
    FIE: Annotated[_Measure, _ask("FIE", "Leech")] = None
    FIH: Annotated[_Measure, _ask("FIH", "Head")] = None
    FIF: Annotated[_Measure, _ask("FIF", "Foot")] = None
    FID: Annotated[_Measure, _ask("FID", "Diagonal")] = None
    ALU: Annotated[_Measure, _ask("ALU", "Luff")] = None
    ALE: Annotated[_Measure, _ask("ALE", "Leech")] = None
    ASF: Annotated[_Measure, _ask("ASF", "Foot")] = None
    AMG: Annotated[_Measure, _ask("AMG", "Half width")] = None
    SLU: Annotated[_Measure, _ask("SLU", "Luff")] = None
    SLE: Annotated[_Measure, _ask("SLE", "Leech")] = None
    SFL: Annotated[_Measure, _ask("SFL", "Foot")] = None
    SHW: Annotated[_Measure, _ask("SHW", "Half width")] = None
    HMW: Annotated[_Measure, _ask("HMW", "Half width, for its limit")] = None
    HF: Annotated[_Measure, _ask("HF", "Foot, for that limit")] = None
    battens: Annotated[bool | None, _ask("battens", "Battened", "")] = None
    mast: Annotated[
        Annotated[int, whole_within(1, 3)] | None, _ask("mast", "Its mast's number", "")
    ] = None

    @property
    def measures(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in KINDS[self.kind][1]}

    @model_validator(mode="after")
    def _has_its_own_measures(self) -> Self:
        _, needed, others = KINDS[self.kind]
        self.require(f"A {self.kind} sail", *needed)
        if foreign := [
            key for key, value in self if value and key not in ("kind", *needed, *others)
        ]:
            raise ValueError(
                f"a {self.kind} sail has no {', '.join(foreign)}. Its measures are {', '.join(needed)}"
            )
        for keys in _TRIANGLES.get(self.kind, ()):
            sides = [getattr(self, key) for key in keys]
            if 2 * max(sides) >= sum(sides):
                raise ValueError(
                    f"{', '.join(keys)} make no triangle: each must be under the sum of the other two"
                )
        return self


def rated_area(sails: Sequence[Sail], sheet: Worksheet) -> D:
    areas = []
    for number, sail in enumerate(sails, 1):
        sheet.part = f"Sail {number}, {sail.kind}"
        areas.append(_area(sail, sheet))
        _check(sail, sheet)

    def of(*kinds: str, mast: int | None = None) -> list[D]:
        pairs = zip(sails, areas, strict=True)
        return [
            area for sail, area in pairs if sail.kind in kinds and mast in (None, sail.mast or 1)
        ]

    def largest(*kinds: str, mast: int | None = None) -> D:
        return max(of(*kinds, mast=mast), default=D(0))

    sheet.part = "Sail area"
    sheet.limit(
        "C.10.5.5",
        "At most three spinnakers",
        len(of("spinnaker", "asymmetric")),
        lambda count: count <= 3,
    )
    upwind, reaching = sum(of("headsail"), D(0)), largest("gennaker", "staysail", "fisherman")
    SGV = sheet.result(
        "D.1.2.1",
        "SGV",
        "mainsails and topsails",
        sum(of("bermudan", "gaff", "topsail"), D(0)),
        "m²",
    )
    what = "the headsails" if upwind else "the largest reaching sail"
    SVP = sheet.result(
        "D.1.2.2",
        "SVP",
        f"0.7 × {what}",
        D("0.7") * (upwind or reaching),
        "m²",
        area=upwind or reaching,
    )
    each = {"gennaker": largest("gennaker"), "staysail": largest("staysail")}
    each["fishermen"] = sum((largest("fisherman", mast=mast) for mast in (1, 2, 3)), D(0))
    SVL = sheet.result(
        "D.1.2.3",
        "SVL",
        "0.1 × the largest of each kind",
        sum(each.values(), D(0)) / 10,
        "m²",
        **each,
    )
    spinnaker = largest("spinnaker", "asymmetric")
    what = "the largest spinnaker" if spinnaker else "the headsails or the largest reaching sail"
    downwind = spinnaker or max(upwind, reaching)
    SVGL = sheet.result(
        "D.1.2.4", "SVGL", f"0.3 × {what}", D("0.3") * downwind, "m²", area=downwind
    )
    return sheet.result(
        "D.1.2",
        "S",
        "SGV + SVP + SVL + SVGL",
        SGV + SVP + SVL + SVGL,
        "m²",
        SGV=SGV,
        SVP=SVP,
        SVL=SVL,
        SVGL=SVGL,
    )


def _area(sail: Sail, sheet: Worksheet) -> D:
    (clause, keys, _), measures = KINDS[sail.kind], sail.measures
    if sail.kind in _FACTORS:
        formula = " × ".join((str(_FACTORS[sail.kind]), *keys))
        area = _FACTORS[sail.kind] * measures[keys[0]] * measures[keys[1]]
    elif sail.kind in _TRIANGLES:
        formula = " + ".join(f"triangle ({', '.join(sides)})" for sides in _TRIANGLES[sail.kind])
        area = sum(_heron(*(measures[key] for key in sides)) for sides in _TRIANGLES[sail.kind])
    else:
        formula, (luff, leech, foot, width) = (
            "0.5 ({} + {}) ({} + 4 {}) / 6".format(*keys),
            measures.values(),
        )
        area = (luff + leech) * (foot + 4 * width) / 12
    area = sheet.step(clause, "area", formula, area, "m²", **measures)
    return (
        sheet.step("D.2.1.3.8", "battened", "1.15 × area", area * D("1.15"), "m²", area=area)
        if sail.battens
        else area
    )


def _heron(a: D, b: D, c: D) -> D:
    half = (a + b + c) / 2
    return (half * (half - a) * (half - b) * (half - c)).sqrt()


def _check(sail: Sail, sheet: Worksheet) -> None:
    clause, name = KINDS[sail.kind][0], sheet.part
    if sail.kind == "bermudan" and sail.E:
        limits = {
            key: sail.E * share / 100
            for key, share in (("MHW", 65), ("MTW", 38), ("MUW", 22), ("MHB", 4))
        }
        for key, most in (limits | {"MHB": max(limits["MHB"], D("0.152"))}).items():
            sheet.limit(
                clause,
                f"{name}: {key} at most {most.normalize():f} m",
                getattr(sail, key),
                most.__ge__,
            )
    elif sail.kind in ("spinnaker", "asymmetric"):
        *_, foot, width = sail.measures.values()
        sheet.check(
            "C.10.5.1",
            f"{name}: half width over 75 % of the foot",
            4 * width > 3 * foot,
            f"{100 * width / foot:.1f} %",
        )
    elif sail.kind in ("headsail", "gennaker", "staysail"):
        share = 100 * sail.HMW / sail.HF if sail.HMW and sail.HF else None
        words, holds = {
            "headsail": ("at most 55", share and share <= 55),
            "gennaker": ("from 55 to under 75", share and 55 <= share < 75),
            "staysail": ("under 75", share and share < 75),
        }[sail.kind]
        found = "" if share is None else f"{share:.1f} %"
        sheet.check(
            clause, f"{name}: HMW {words} % of HF", None if share is None else bool(holds), found
        )
        if sail.AMG and sail.ASF and 4 * sail.AMG >= 3 * sail.ASF:
            sheet.warnings.append(
                f"{name}: AMG is 75 % of ASF or more, as on a spinnaker. Check its kind (C.10.4)."
            )
