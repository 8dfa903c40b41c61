"""The mat, a surveyed table, the lens, the daily check and the comparison with a ruler."""

from flask import Blueprint, request

from station.equipment import sheet_pdf
from station.errors import StationError
from station.inputs import optional_float, typed_number
from station.languages import _
from web.requests import (
    Page,
    chosen_photo,
    download,
    field,
    go,
    measurer,
    page,
    posted,
    refusal_shown,
    station,
    uploaded,
    uploaded_file,
)

bp = Blueprint("calibration", __name__, url_prefix="/calibration")
TAPE_ROWS = 8
_ANY_TAPE = (0.001, 100_000)  # The calibration itself names a wrong unit.


@bp.route("/mat", methods=["GET", "POST"])
def mat() -> Page:
    mats = station().mats
    if posted():
        with refusal_shown():
            if field("action") == "file":
                mats.add_file(uploaded_file(), measurer())
            elif "use" in request.form:
                mats.use(request.form.get("use", type=int))
            else:
                along, across = _tape("along", _("A to B")), _tape("across", _("A to D"))
                given = field("ac") or field("bd")
                diagonals = (_tape("ac", _("A to C")), _tape("bd", _("B to D"))) if given else None
                mats.verify_print(along, across, diagonals, measurer())
            return go(".mat")
    return page("calibration/mat.html", mats=mats.all(), current=mats.current())


@bp.route("/table", methods=["GET", "POST"])
def table() -> Page:
    if posted():
        with refusal_shown():
            distances = [
                (
                    _whole(f"from{n}", _("Strip"), 24),
                    _whole(f"to{n}", _("Strip"), 24),
                    _tape(f"mm{n}", _("Distance")),
                )
                for n in range(TAPE_ROWS)
                if field(f"mm{n}")
            ]
            station().mats.survey(uploaded("photos"), distances, measurer())
            return go(".mat")
    return page("calibration/table.html", rows=TAPE_ROWS)


@bp.route("/lens", methods=["GET", "POST"])
def lens() -> Page:
    lenses = station().lenses
    if posted():
        with refusal_shown():
            if "use" in request.form:
                lenses.use_none()
            else:
                target = lenses.target(
                    field("pattern"),
                    _whole("columns", _("Columns"), 40),
                    _whole("rows", _("Rows"), 40),
                    float(typed_number(field("square_mm"), _("Square"), 1, 1000)),
                    optional_float(field("marker_mm"), _("Marker"), 1, 1000) or 0,
                    field("dictionary").upper(),
                )
                lenses.fit(uploaded("photos"), target, measurer())
            return go(".lens")
    return page("calibration/lens.html", current=lenses.current())


@bp.route("/check", methods=["GET", "POST"])
def daily_check() -> Page:
    if posted():
        with refusal_shown():
            known_mm = float(typed_number(field("known_mm"), _("Known length"), 40, 3000))
            station().daily_check.make(chosen_photo()[1], known_mm, measurer())
            return go(".daily_check")
    return page("calibration/check.html", checks=station().checks.of_lengths())


@bp.route("/ruler", methods=["GET", "POST"])
def ruler() -> Page:
    here, number = station(), request.args.get("measurement", type=int)
    chosen = None if number is None else here.measurements.get(number)
    if posted():
        with refusal_shown():
            if chosen is None:
                raise StationError(_("Choose a measured sail first."))
            here.ruler_trials.add(chosen, request.form, measurer())
            return go(".ruler")
    return page(
        "calibration/ruler.html",
        chosen=chosen,
        sails=here.measurements.recent_sails(),
        checks=here.ruler_trials.log(),
        summary=here.ruler_trials.summary(),
    )


@bp.get("/print/<any(mat, a4, letter):what>.pdf")
def printout(what: str) -> Page:
    return download(sheet_pdf(what), f"tenrater-{what}.pdf")


@bp.get("/<int:number>.json")
def calibration_file(number: int) -> Page:
    calibrations = station().calibrations
    return download(
        calibrations.file(number), f"{calibrations.describe(number).kind}-{number}.json"
    )


@bp.get("/<int:number>/chart.png")
def chart(number: int) -> Page:
    return download(station().lenses.chart(number), "chart.png", attach=False)


def _tape(name: str, label: str) -> float:
    return float(typed_number(field(name), label, *_ANY_TAPE))


def _whole(name: str, label: str, most: int) -> int:
    return int(typed_number(field(name), label, 1, most))
