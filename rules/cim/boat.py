"""A CIM yacht's figures. One model serves both editions, so that one file can be rated by each."""

from decimal import Decimal
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from rules.cim import tables
from rules.core.asking import Ask
from rules.core.model import Boat, Figures, Keyword, Year, metres, whole_within, within

if TYPE_CHECKING:
    Item = str
    Declared = str
    OriginClass = str
else:
    _SAILS = (*tables.SAIL_PERCENT, *tables.FORBIDDEN_SAILS)
    Item = Literal[*(name for family in tables.EQUIPMENT.values() for name in family), *_SAILS]
    Declared = Literal[*_SAILS, "winches-powered"]
    OriginClass = Literal[*tables.ORIGIN_CLASSES]

Length = Annotated[Decimal, metres("0.5", 90)]
Small = Annotated[Decimal, metres(0, 30)]
Depth = Annotated[Decimal, metres(0, 8)]
_2018, _2026 = {"rule": ["cim-2018"]}, {"rule": ["cim-2026"]}
_GAFF, _TYPE_1 = {"mainsail": ["gaff"]}, {"hull.profile": ["1"]}
_MIZZEN, _SCHOONER = {"rig": ["yawl", "ketch", "three-masts"]}, {"rig": ["schooner", "three-masts"]}
_HULL, _RIG = "10.1 / B.6.1", "11.2 / B.7.2"
_Profile = BeforeValidator(lambda value: str(value).strip().replace(",", ".").removesuffix(".0"))


class Hull(Figures):
    Lt: Annotated[Decimal, metres(3, 90), Ask("Hull length", _HULL, "m")]
    Fa: Annotated[Small, Ask("Bow overhang", _HULL, "m")]
    Fp: Annotated[Small, Ask("Stern overhang", _HULL, "m")]
    B: Annotated[Decimal, metres("0.8", 20), Ask("Greatest beam", _HULL, "m")]
    Bl: Annotated[Decimal, metres("0.5", 20), Ask("Waterline beam at ½ Ls", _HULL, "m")]
    P1: Annotated[Depth, Ask("Depth at ¾ Ls, Bj/10 out", _HULL, "m")]
    P2: Annotated[Depth, Ask("Depth at ½ Ls, Bj/8 out", _HULL, "m")]
    P3: Annotated[Depth, Ask("Depth at ½ Ls, Bj/4 out", _HULL, "m")]
    P4: Annotated[Depth, Ask("Depth at ½ Ls, 3 Bj/8 out", _HULL, "m")]
    profile: Annotated[
        Literal["1", "2.1", "2.2"],
        _Profile,
        Ask("1: rudder on the keel; 2.1: flat fin and bulb; 2.2: shaped fin", "10.2 / B.6.2"),
    ]
    Pp: Annotated[
        Annotated[Decimal, within("0.5", "1.5")] | None,
        Ask("Profile parameter, assigned", "10.2", when=_2018 | _TYPE_1),
    ] = None
    TR: Annotated[
        Annotated[Decimal, within(20, 100, "%")] | None,
        Ask("Immersed profile, of waterline × draught", "B.6.2", "%", when=_2026 | _TYPE_1),
    ] = None
    Fb1: Annotated[Depth | None, Ask("Freeboard at ¾ Ls, for the record", _HULL, "m")] = None
    Fb2: Annotated[Depth | None, Ask("Freeboard at ½ Ls, for the record", _HULL, "m")] = None
    TE: Annotated[Depth | None, Ask("Draught, for the record", _HULL, "m")] = None

    @model_validator(mode="after")
    def _is_a_hull(self) -> Self:
        if self.Fa + self.Fp >= self.Lt - 1:
            raise ValueError("the overhangs Fa and Fp leave no waterline within Lt")
        if self.Bl > self.B:
            raise ValueError(
                f"the waterline beam Bl, {self.Bl}, is over the greatest beam B, {self.B}"
            )
        if self.P2 == 0 or 3 * self.P2 + 2 * self.P3 < 2 * self.P4:
            raise ValueError("P2, P3 and P4 are not a hull's depths from the centreline outward")
        return self


class Sails(Figures):
    I: Annotated[Length, Ask("Height of the highest headsail halyard", _RIG, "m")]  # noqa: E741
    J: Annotated[Length, Ask("Mast to the foremost tack", _RIG, "m")]
    Lp: Annotated[Small | None, Ask("Spinnaker pole", _RIG, "m")] = None
    spinnaker: Annotated[bool | None, Ask("A spinnaker is used", "B.7.2.1", when=_2026)] = None
    HLU: Annotated[
        Length | None, Ask("Overlapping headsail's luff", "B.7.2.1", "m", when=_2026)
    ] = None
    HLP: Annotated[Length | None, Ask("Its luff perpendicular", "B.7.2.1", "m", when=_2026)] = None
    P: Annotated[Length, Ask("Mainsail hoist", _RIG, "m")]
    E: Annotated[Length, Ask("Usable boom", _RIG, "m")]
    Es: Annotated[Small | None, Ask("Usable gaff", _RIG, "m", when=_GAFF)] = None
    F: Annotated[Small | None, Ask("Topmast, if it sets a topsail", _RIG, "m", when=_GAFF)] = None
    Ef: Annotated[Small | None, Ask("Gaff with its jackyard", _RIG, "m", when=_GAFF)] = None
    Dm: Annotated[Length | None, Ask("Between the masts", _RIG, "m", when=_SCHOONER)] = None
    Hm: Annotated[
        Length | None, Ask("Highest halyard on the mainmast", _RIG, "m", when=_SCHOONER)
    ] = None
    Ht: Annotated[
        Length | None, Ask("Highest halyard on the foremast", _RIG, "m", when=_SCHOONER)
    ] = None
    mP: Annotated[Length | None, Ask("Mizzen hoist", _RIG, "m", when=_MIZZEN)] = None
    mE: Annotated[Length | None, Ask("Mizzen boom", _RIG, "m", when=_MIZZEN)] = None
    mEs: Annotated[Small | None, Ask("Mizzen gaff, if any", _RIG, "m", when=_MIZZEN)] = None
    mF: Annotated[Small | None, Ask("Mizzen topmast, if any", _RIG, "m", when=_MIZZEN)] = None
    mEf: Annotated[Small | None, Ask("Mizzen gaff with its jackyard", _RIG, "m", when=_MIZZEN)] = (
        None
    )
    mizzen_staysail: Annotated[
        bool | None, Ask("A mizzen staysail is used", "B.7.2.6", when=_2026 | _MIZZEN)
    ] = None
    La: Annotated[Length | None, Ask("Length of the rig, for the record", _RIG, "m")] = None

    @model_validator(mode="after")
    def _come_in_sets(self) -> Self:
        for sail, telling, needed in (
            ("A topsail", ("F",), ("F", "Ef", "Es")),
            ("A mizzen topsail", ("mF",), ("mF", "mEf", "mEs")),
            ("A mizzen", ("mP", "mE", "mEs", "mizzen_staysail"), ("mP", "mE")),
            ("A foresail", ("Dm", "Ht"), ("Dm", "Hm", "Ht")),
            ("An overlapping headsail", ("HLU", "HLP"), ("HLU", "HLP")),
        ):
            if any(getattr(self, key) for key in telling):
                self.require(sail, *needed)
        return self


class CimYacht(Boat):
    category: Annotated[
        Literal[
            "vintage",
            "vintage-replica",
            "classic",
            "classic-replica",
            "classic-ior",
            "classic-ior-replica",
        ],
        Keyword,
        Ask("Category", "2, 3 / A.3", group="Category and age"),
    ]
    launched: Annotated[int, Year, Ask("Year of launch", "13 / B.9")]
    designed: Annotated[Annotated[int, Year] | None, Ask("Year of design", "13 / B.9")] = None
    one_design: Annotated[bool | None, Ask("A one-design", "13 / B.9")] = None
    rig_changed: Annotated[
        Annotated[int, Year] | None,
        Ask("Year a vintage rig was changed; 1950 if unknown", "B.9", when=_2026),
    ] = None
    series_built: Annotated[
        bool | None, Ask("Built in series, with no derogation", "3.2 / A.3.2.2")
    ] = None
    watertight: Annotated[bool | None, Ask("Wholly decked and watertight", "1 / A.2")] = None
    crew: Annotated[Annotated[int, whole_within(1, 99)] | None, Ask("Crew", "22 / C.3")] = None
    rig: Annotated[
        Literal["sloop", "cutter", "yawl", "ketch", "schooner", "three-masts"],
        Keyword,
        Ask("Rig", "11.3 / B.7.3", group="Rig"),
    ]
    mainsail: Annotated[Literal["bermudan", "gaff"], Keyword, Ask("Mainsail", "11.3 / B.7.3")]
    origin_row: Annotated[
        Annotated[Literal["1", "2", "3"], Keyword] | None,
        Ask("Class of origin: its row of the table", "11.3", when=_2018),
    ] = None
    origin_class: Annotated[
        Annotated[OriginClass, Keyword] | None, Ask("Class of origin", "B.7.4", when=_2026)
    ] = None
    hull: Annotated[Hull, Ask("Hull")]
    sails: Annotated[Sails, Ask("Sail plan")]
    Co: Annotated[
        Decimal,
        within("0.5", 2),
        Ask("Authenticity", "14 / B.10", group="Assigned by the committee"),
    ]
    Cc: Annotated[
        Decimal, within("0.5", 2), Ask("Correction; 1 unless assigned", "10.3 / B.6.3")
    ] = Decimal(1)
    Cb: Annotated[
        Annotated[Decimal, within(0, "0.5")] | None,
        Ask("For a class that is not listed", "B.7.4", when=_2026),
    ] = None
    equipment: Annotated[
        list[Annotated[Item, Keyword]],
        Field(max_length=40),
        Ask("Charged in Pv", "12 / B.8", group="Equipment"),
    ] = []
    declared: Annotated[
        list[Annotated[Declared, Keyword]],
        Field(max_length=20),
        Ask("Declared for an event, charged on time", "15 / B.11"),
    ] = []

    @property
    def is_vintage(self) -> bool:
        return self.category.startswith("vintage")

    @property
    def is_replica(self) -> bool:
        return self.category.endswith("replica")

    @property
    def of_a_rating_class(self) -> bool:
        """Built to the International or the Universal Rule."""
        rules = ("first-rule", "later-rule", "universal")
        return self.origin_row in ("1", "2") or (self.origin_class or "").startswith(rules)

    @model_validator(mode="after")
    def _hangs_together(self) -> Self:
        sails = self.sails
        if self.mainsail == "gaff" and not sails.Es:
            raise ValueError("sails.Es is missing. A gaff mainsail needs it")
        if self.mainsail == "bermudan" and (sails.Es or sails.F or sails.Ef):
            raise ValueError(
                "sails has Es, F or Ef, which a Bermudan mainsail lacks. Correct one or the other"
            )
        if self.rig in ("yawl", "ketch") or (self.rig == "three-masts" and not sails.Dm):
            sails.require(f"The mizzen of a {self.rig}", "mP", "mE")
        if self.rig == "schooner":
            sails.require("A schooner", "Dm", "Hm", "Ht")
        if self.is_replica or self.one_design:
            self.require("A replica or a one-design", "designed")
        if (self.designed or 0) > self.launched or (self.rig_changed or 9999) < self.launched:
            raise ValueError(
                "the years are out of order: designed, then launched, then rig_changed"
            )
        if self.Cb is not None and self.origin_class is not None:
            raise ValueError("Cb comes from origin_class. Give only one of them")
        items = self.equipment + self.declared
        if twice := sorted({item for item in items if items.count(item) > 1}):
            raise ValueError(
                f"{', '.join(twice)} is listed twice. An item is charged once, in Pv or on time"
            )
        for family, names in tables.EQUIPMENT.items():
            if len(listed := [item for item in self.equipment if item in names]) > 1:
                raise ValueError(f"equipment has {' and '.join(listed)}. Keep one {family} item")
        return self
