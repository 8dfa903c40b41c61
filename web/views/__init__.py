from web.views import (
    access,
    assets,
    boats,
    calibration,
    certificates,
    entries,
    events,
    exchange,
    language,
    parts,
    races,
    review,
    scale,
    sets,
    status,
    yachts,
)

_TEN_RATERS = (
    boats,
    calibration,
    certificates,
    entries,
    events,
    exchange,
    parts,
    review,
    scale,
    sets,
)
BLUEPRINTS = [view.bp for view in (language, access, assets, status, *_TEN_RATERS, yachts, races)]
