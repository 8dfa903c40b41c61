"""Keys that are also shown as words, and that cannot carry the marker where they stand."""

from rules.core.keys import Key, keyed
from rules.core.message import Message, _, joined

# fmt: off
_VOCABULARY = (
    # The Ten Rater's choices.
    _("soft"), _("double-luff"), _("rigid"), _("mast"), _("boom"), _("other"), _("spreader"),
    _("rigging"), _("fitting"), _("pass"), _("fail"), _("sails"), _("rig"), _("wood"),
    _("composite"), _("brass"), _("lead"), _("tungsten"),
    # The CIM's choices.
    _("vintage"), _("vintage-replica"), _("classic"), _("classic-replica"), _("classic-ior"),
    _("classic-ior-replica"), _("sloop"), _("cutter"), _("yawl"), _("ketch"), _("schooner"),
    _("three-masts"), _("bermudan"), _("gaff"), _("godinet"), _("first-rule-6m"),
    _("first-rule-8m"), _("first-rule-10m"), _("first-rule-12m"), _("first-rule-15m"),
    _("first-rule-19m"), _("first-rule-23m"), _("later-rule-6m"), _("later-rule-8m"),
    _("later-rule-10m"), _("later-rule-12m"), _("later-rule-15m"), _("later-rule-19m"),
    _("later-rule-23m"), _("universal-n"), _("universal-p"), _("universal-q"), _("universal-r"),
    _("transformed-under-10m"), _("transformed-over-10m"), _("cr-under-10m"), _("cr-over-10m"),
    _("ny30"), _("ny40"), _("ny50"), _("bar-harbour-31"), _("cork-harbour"), _("iod"),
    _("scharenkreuzer"), _("nationaler-kreuzer"), _("sonderklasse"), _("california-32"), _("ior"),
    _("dragon"), _("scow"), _("west-solent"), _("centreboard-sliding"), _("centreboard-with-tab"),
    _("centreboard-modified"), _("rudder-modified"), _("shaft-absent"), _("shaft-axial"),
    _("shaft-lateral"), _("shaft-twin"), _("propeller-folding"), _("propeller-2-fixed"),
    _("propeller-3-fixed"), _("mast-wood"), _("mast-alloy"), _("mast-advanced"), _("boom-wood"),
    _("boom-alloy"), _("boom-advanced"), _("boom-composite"), _("spars-wood"), _("spars-alloy"),
    _("spars-composite"), _("forestay-1-groove"), _("forestay-2-grooves"), _("furler-active"),
    _("furler-inactive"), _("furler-flying"), _("winches-absent"), _("winches-self-tailing"),
    _("winches-powered"), _("interior-absent"), _("superstructure-composite"),
    _("superstructure-epoxy"), _("superstructure-polyester"), _("superstructure-ior-series"),
    _("superstructure-ior-one-off"), _("superstructure-ior-balsa"), _("superstructure-ior-pvc"),
    _("hull-sheathed"), _("hull-epoxy"), _("hull-polyester"), _("hull-glued-planks"),
    _("hull-ior-series"), _("hull-ior-one-off"), _("hull-ior-balsa"), _("hull-ior-pvc"),
    _("mainsail-cotton"), _("headsail-cotton"), _("mainsail-laminate"), _("headsail-laminate"),
    _("mainsail-modern-cut"), _("headsail-modern-cut"), _("no-downwind-sail"),
    _("high-downwind-halyard"), _("sails-high-modulus"), _("sails-fully-battened"),
    # The JCH's choices.
    _("text"), _("certificates"), _("traditional"), _("classic-1"), _("classic-2"), _("classic-3"),
    _("modern-1"), _("modern-2"), _("centreboarder"), _("ballasted-centreboarder"), _("twin-keel"),
    _("classic-wood"), _("moulded-wood"), _("plywood"), _("aluminium"), _("steel"), _("none"),
    _("folding"), _("2-blade-axial"), _("2-blade-offset"), _("3-blade"), _("bermudan-sloop"),
    _("bermudan-cutter"), _("bermudan-schooner"), _("wishbone-schooner"), _("bermudan-yawl"),
    _("bermudan-ketch"), _("wishbone-ketch"), _("bermudan-catboat"), _("bermudan-three-masts"),
    _("gaff-sloop"), _("gaff-cutter"), _("gunter-sloop"), _("gunter-cutter"), _("gaff-yawl"),
    _("gunter-yawl"), _("gaff-ketch"), _("gunter-ketch"), _("gaff-schooner"), _("topsail"),
    _("headsail"), _("gennaker"), _("fisherman"), _("staysail"), _("spinnaker"), _("asymmetric"),
    # Vela Latina's choices.
    _("pointed"), _("transom"), _("inboard-2-blade"), _("inboard-3-blade"), _("outboard"),
    _("oars"), _("dacron"), _("natural"),
    # The CIM's families of equipment, and its sails.
    _("centreboard"), _("rudder"), _("shaft"), _("propeller"), _("spars"), _("forestay"),
    _("jib furler"), _("flying furler"), _("winches"), _("powered winches"), _("interior"),
    _("superstructure"), _("hull"), _("main"), _("mizzen"), _("foresail"),
    # The two answers of a flag.
    _("yes"), _("no"),
    # Inputs of the working.
    _("area"), _("choice"), _("fishermen"), _("mainsail"), _("origin"), _("year"),
    # Groups of parts, and ways to correct a time.
    _("girths"), _("parts"), _("rigs"), _("distance"), _("time"),
)
# fmt: on
_WORDS: dict[str, Message] = {each: each for each in _VOCABULARY}


def word(key: str) -> str:
    """The message for a key of the vocabulary. Any other text, or a message, stays as it is."""
    return key if isinstance(key, Message | Key) else _WORDS.get(key, key)


def option(key: str) -> Key:
    """For a message that says what to write: a file has the key, and a page has the word."""
    return keyed(key, word(key))


def verbatim(name: str) -> Message:
    """Keeps `word` from taking a user's name, such as a sail called "main", for one of ours."""
    return joined([name])
