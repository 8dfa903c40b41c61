from web.views import assets, boats, calibration, certificates, events, parts, review, scale

BLUEPRINTS = [
    view.bp for view in (assets, boats, calibration, certificates, events, parts, review, scale)
]
