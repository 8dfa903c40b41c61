from web.views import (
    assets,
    boats,
    calibration,
    certificates,
    events,
    parts,
    races,
    review,
    scale,
    yachts,
)

BLUEPRINTS = [
    view.bp
    for view in (
        assets,
        boats,
        calibration,
        certificates,
        events,
        parts,
        races,
        review,
        scale,
        yachts,
    )
]
