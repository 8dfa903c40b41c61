from web.views import assets, boats, calibration, parts, scale

BLUEPRINTS = (assets.bp, boats.bp, calibration.bp, parts.bp, scale.bp)
