"""The mat, a surveyed table, the lens, the daily check and the comparison with a ruler."""

from flask import Blueprint, request

from station import printing
from station.errors import StationError
from station.files import json_bytes, parse_document
from station.typed import optional_float, typed_number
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
    calibrations = station().calibrations
    if posted():
        with refusal_shown():
            if field("action") == "file":
                name, data = uploaded_file()
                calibrations.add_mat_file(parse_document(data, name), measurer())
            elif "use" in request.form:
                calibrations.use("mat", request.form.get("use", type=int))
            else:
                along, across = _tape("along", "A to B"), _tape("across", "A to D")
                given = field("ac") or field("bd")
                diagonals = (_tape("ac", "A to C"), _tape("bd", "B to D")) if given else None
                calibrations.verify_print(along, across, diagonals, measurer())
            return go(".mat")
    return page(
        "calibration/mat.html", mats=calibrations.all("mat"), current=calibrations.current("mat")
    )


@bp.route("/table", methods=["GET", "POST"])
def table() -> Page:
    if posted():
        with refusal_shown():
            distances = [
                (
                    _whole(f"from{n}", "Strip", 24),
                    _whole(f"to{n}", "Strip", 24),
                    _tape(f"mm{n}", "Distance"),
                )
                for n in range(TAPE_ROWS)
                if field(f"mm{n}")
            ]
            station().calibrations.survey(uploaded("photos"), distances, measurer())
            return go(".mat")
    return page("calibration/table.html", rows=TAPE_ROWS)


@bp.route("/lens", methods=["GET", "POST"])
def lens() -> Page:
    calibrations = station().calibrations
    if posted():
        with refusal_shown():
            if "use" in request.form:
                calibrations.use("lens", None)
            else:
                target = calibrations.lens_target(
                    field("pattern"),
                    _whole("columns", "Columns", 40),
                    _whole("rows", "Rows", 40),
                    float(typed_number(field("square_mm"), "Square", 1, 1000)),
                    optional_float(field("marker_mm"), "Marker", 1, 1000) or 0,
                    field("dictionary").upper(),
                )
                calibrations.fit_lens(uploaded("photos"), target, measurer())
            return go(".lens")
    return page("calibration/lens.html", current=calibrations.current("lens"))


@bp.route("/check", methods=["GET", "POST"])
def daily_check() -> Page:
    checks = station().checks
    if posted():
        with refusal_shown():
            known_mm = float(typed_number(field("known_mm"), "Known length", 40, 3000))
            checks.check_length(chosen_photo()[1], known_mm, measurer())
            return go(".daily_check")
    return page("calibration/check.html", checks=checks.log("length"))


@bp.route("/ruler", methods=["GET", "POST"])
def ruler() -> Page:
    here, number = station(), request.args.get("measurement", type=int)
    chosen = None if number is None else here.measurements.get(number)
    if posted():
        with refusal_shown():
            if chosen is None:
                raise StationError("Choose a measured sail first.")
            here.checks.compare_with_ruler(chosen, request.form, measurer())
            return go(".ruler")
    return page(
        "calibration/ruler.html",
        chosen=chosen,
        sails=here.measurements.recent_sails(),
        checks=here.checks.log("ruler"),
        summary=here.checks.ruler_summary(),
    )


@bp.get("/print/<any(mat, a4, letter):what>.pdf")
def printout(what: str) -> Page:
    return download(printing.sheet_pdf(what), f"tenrater-{what}.pdf")


@bp.get("/<int:number>.json")
def calibration_file(number: int) -> Page:
    row = station().calibrations.get(number)
    return download(json_bytes(row["document"]), f"{row['kind']}-{number}.json")


@bp.get("/<int:number>/chart.png")
def chart(number: int) -> Page:
    return download(station().calibrations.lens_chart(number), "chart.png", attach=False)


def _tape(name: str, label: str) -> float:
    return float(typed_number(field(name), label, *_ANY_TAPE))


def _whole(name: str, label: str, most: int) -> int:
    return int(typed_number(field(name), label, 1, most))
