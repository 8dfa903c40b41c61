import io
import json
import zipfile
import zlib
from pathlib import Path

import base45
import pypdfium2
import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

from station.certification import seals
from station.documents import read_qr
from station.errors import StationError
from station.exchange import checked, package
from station.store import as_json
from tests.boats import certified, fit_to_certify, on_paper, pdf_text
from tests.printouts import photo_of_its_code
from tests.released.using import FULL_STORE, members
from tests.station.sets import STORES
from tests.three_rigs import figures


@pytest.fixture
def issued(station):
    return certified(station, **figures(name="さくら"))


def code_of(certificate):
    return certificate.issue.seal


def changed_copies(document):
    """One for each value in it."""
    for key, value in document.items() if isinstance(document, dict) else enumerate(document):
        if isinstance(value, dict | list):
            others = changed_copies(value)
        elif isinstance(value, int):
            others = [value + 1]
        else:
            others = [] if value is None else [value[:-1] + "12"[value.endswith("1")]]
        for other in others:
            yield (
                document | {key: other}
                if isinstance(document, dict)
                else [*document[:key], other, *document[key + 1 :]]
            )


def signed_by_a_forger(data, change, keys):
    """The package is sound and signed, but by another key than its certificates."""
    opened = package.unpacked(data)
    files = {name: opened.file(name) for name in package.files_named(opened.records)}
    change(opened.records, files)
    return package.packed(opened.records, files, keys).data


@pytest.mark.parametrize(("tilt_deg", "turn_deg"), [(25, 100), (45, 200)])
def test_the_printed_code_photographed_at_an_angle_gives_every_figure(
    station, issued, other, tilt_deg, turn_deg
):
    photo = photo_of_its_code(station.papers.certificate_form(issued), tilt_deg, turn_deg)
    arrived = other.scanning.take_in(read_qr(photo), "Ann").certificate
    unsigned = {"checklist": {}, "first_certified": str(station.database.today())}
    assert as_json(arrived.boat.figures) == as_json(issued.boat.figures) | unsigned
    assert (arrived.valid, arrived.title) == (True, "GBR 1038, certificate 1")
    assert "read here from its code" in pdf_text(other.papers.certificate_form(arrived))


def test_the_code_is_plain_ed25519(issued):
    data = base45.b45decode(code_of(issued).removeprefix("10R1:"))
    key = Ed25519PublicKey.from_public_bytes(data[:32])
    assert key.verify(data[32:96], b"tenrater certificate\0" + data[96:]) is None


def test_changing_any_signed_figure_or_any_letter_of_the_code_is_detected(issued, other):
    code = code_of(issued)
    data = base45.b45decode(code[5:])
    statement = json.loads(zlib.decompressobj(-15, seals._WORDS).decompress(data[96:]))
    forged = [
        "10R1:" + base45.b45encode(data[:96] + seals._deflated(each)).decode()
        for each in changed_copies(statement)
    ]
    assert len(forged) > 80
    forged += [code[:n] + "AB"[code[n] == "A"] + code[n + 1 :] for n in range(5, len(code))]
    forged += [code[:-3], f"{code}000", "10R1:", "10R1:é"]
    assert {other.scanning.look_up(each).standing for each in forged} == {"altered"}
    assert (other.scanning.take_in(forged[0], "Ann").certificate, other.boats.find()) == (None, [])


def test_changing_any_certified_figure_is_detected_even_in_a_package_signed_anew(
    station, issued, other
):
    signed = seals.unsealed(code_of(issued)).statement
    frozen, tried = as_json(issued.boat.figures), 0
    for each in changed_copies(frozen):
        try:
            forged = type(issued.boat.figures).parse(each)
        except ValueError:
            continue
        tried += 1
        assert not signed.is_of(forged)
    assert (tried > 70, signed.is_of(issued.boat.figures)) == (True, True)

    def heavier(records, _files):
        for revision in records["revisions"]:
            revision["figures"]["weight_kg"] = "6.90"

    def another_pdf(records, files):
        name = other.archive.put(pdf := b"%PDF another")
        records["certificates"][0]["steps"][-1]["pdf"], files[name] = name, pdf

    data = station.transfer.export_boat(issued.boat.id).data
    for change in (
        heavier,
        another_pdf,
        lambda r, _: r["certificates"][0].update(measured_on="2020-01-01"),
    ):
        with pytest.raises(StationError, match="not what its station signed"):
            other.transfer.import_boat(signed_by_a_forger(data, change, other.keys))


def test_no_package_revives_a_withdrawn_certificate(station, issued, other, client):
    stale = station.transfer.export_boat(issued.boat.id).data
    station.issuing.withdraw(issued.id, "Hull altered", "Office")

    def issued_again(records, _files):
        steps = records["certificates"][0]["steps"]
        steps.append(steps[1])

    forged = signed_by_a_forger(
        station.transfer.export_boat(issued.boat.id).data, issued_again, other.keys
    )
    with pytest.raises(StationError, match="order that none can have"):
        station.transfer.import_boat(forged)
    assert (
        "no longer valid"
        in client.post("/verify", data={"file": (io.BytesIO(stale), "a.zip")}).text
    )


def test_an_edited_export_fails_verify_and_import(station, issued, tenrater):
    exported = tenrater("export", "gbr1038", "-o", "boat.zip", "--data", station.folder, "--json")
    assert (
        tenrater("verify", "boat.zip", "--json")["signed_by"]
        == exported["signed_by"]
        == station.keys.fingerprint
    )
    sound = members("boat.zip")
    edited = sound | {"records.json": sound["records.json"].replace(b'"by": "Jo"', b'"by": "Al"')}
    for forged in (
        edited,
        {k: v for k, v in sound.items() if k != "SIGNATURE"},
        sound | {"SIGNATURE": b"zz"},
    ):
        with zipfile.ZipFile("forged.zip", "w") as packed:
            for name, data in forged.items():
                packed.writestr(name, data)
        found = tenrater("verify", "forged.zip", "--json", status=1)
        assert (found["signed_by"], "signature does not hold" in found["problems"][0]) == (
            None,
            True,
        )
        assert "signature does not hold" in tenrater(
            "import", "forged.zip", "--data", "new", status=2
        )


def test_verify_takes_an_issued_pdf_and_no_changed_one(station, issued, tenrater):
    Path("a.pdf").write_bytes(pdf := station.papers.certificate_form(issued))
    assert tenrater("verify", "a.pdf", "--json")["signed_by"] == station.keys.fingerprint
    assert "weight 5.43 kg" in tenrater("verify", "a.pdf")
    copy = pypdfium2.PdfDocument.new()
    copy.import_pages(pypdfium2.PdfDocument(pdf))  # It loses the keywords, and keeps the code.
    copy.save(saved := io.BytesIO())
    flipped = pdf[:-2000] + bytes([pdf[-2000] ^ 1]) + pdf[-1999:]
    for changed in (pdf + b"\n% more", flipped, saved.getvalue(), pdf[:-3000]):
        Path("a.pdf").write_bytes(changed)
        found = tenrater("verify", "a.pdf", "--json", status=1)
        assert (found["signed_by"], found["verified"]) == (None, False)


def test_an_earlier_pdf_is_unsigned_and_another_document_is_refused(tenrater):
    pdf = next(data for name, data in members(FULL_STORE).items() if name.endswith(".pdf"))
    found = checked(pdf)
    assert (found.signed_by, found.verified, found.problems) == (None, False, [])
    (blank := pypdfium2.PdfDocument.new()).new_page(100, 100)
    blank.save("a.pdf")
    assert "no certificate" in tenrater("verify", "a.pdf", status=2)


def test_a_scan_says_how_it_stands(station, issued, other):
    def standing(code):
        return other.scanning.take_in(code, "Ann").standing

    assert (standing("GBR 1038"), standing(code_of(issued))) == ("number-only", "untrusted")
    assert other.certificates.get(1).provenance.mark == "signer not trusted"
    other.keys.trust(station.keys.fingerprint.lower().replace("-", " "), "Registrar", "Ann")
    assert (standing(code_of(issued)), other.certificates.get(1).provenance.mark) == ("genuine", "")
    second = certified(station, issued.boat.id, replaces=1)
    third = certified(station, issued.boat.id, replaces=2)
    assert [standing(code_of(each)) for each in (third, second, issued)] == [
        "genuine",
        "replaced",
        "replaced",
    ]
    assert [hull.certificate_id for hull in other.certificates.valid_hulls()] == [2]
    assert station.scanning.look_up(code_of(issued)).standing == "replaced"
    other.keys.distrust(station.keys.fingerprint, "Ann")
    assert standing(code_of(third)) == "untrusted"


def test_a_strangers_code_ends_nothing(station, issued, other):
    other.transfer.import_boat(station.transfer.export_boat(issued.boat.id).data)
    forged = code_of(certified(other, 1, replaces=1))
    scan = station.scanning.take_in(forged, "Ann")
    assert (scan.standing, scan.certificate, station.certificates.get(issued.id).valid) == (
        "untrusted",
        None,
        True,
    )
    station.keys.trust(other.keys.fingerprint, "Club", "Ann")
    assert station.scanning.take_in(forged, "Ann").standing == "genuine"
    assert station.certificates.get(issued.id).state == "replaced"


def test_a_code_for_a_number_that_is_here_on_paper_waits_for_a_choice(station, other):
    on_paper(other, fit_to_certify())
    other.keys.trust(station.keys.fingerprint, "Registrar", "Ann")
    code = code_of(certified(station))
    scan = other.scanning.take_in(code, "Ann")
    assert (scan.standing, scan.certificate.valid) == ("disputed", False)
    other.choices.choose(scan.certificate.boat.id, "Ann")
    assert (other.scanning.look_up(code).standing, other.certificates.get(1).valid) == (
        "genuine",
        False,
    )


def test_a_form_completed_here_is_issued_by_the_code_that_comes_back(station, other):
    made = station.issuing.complete(
        station.boats.get(certified(station).boat.id).id, station.database.today(), 1, "Jo"
    )
    other.transfer.import_boat(station.transfer.export_boat(made.boat.id).data)
    other.issuing.issue(2, other.database.today(), "Registrar")
    station.keys.trust(other.keys.fingerprint, "Registrar", "Jo")
    assert (
        station.scanning.take_in(code_of(other.certificates.get(2)), "Jo").certificate.id == made.id
    )
    assert [each.valid for each in station.certificates.of_boat(made.boat.id)] == [False, True]
    assert checked(station.transfer.export_boat(made.boat.id).data).problems == []


def test_the_key_is_in_backups_and_in_no_export_or_page(station, issued, client, tenrater):
    secret = station.database.setting("signing_key")
    tenrater("backup", "backup.zip", "--data", station.folder)
    tenrater("restore", "backup.zip", "--data", "restored")
    assert (
        tenrater("doctor", "--data", "restored", "--json", status=1)["station"]
        == station.keys.fingerprint
    )
    shown = [
        client.get(path).data
        for path in ("/status", "/stations", "/boats/1", "/certificates/1.pdf")
    ]
    for path in ("/boats/1/export.zip", "/boats/register.zip"):
        shown += members(io.BytesIO(client.get(path).data)).values()
    assert not any(
        form in data for data in shown for form in (secret.encode(), bytes.fromhex(secret))
    )


def test_a_stored_code_and_pdf_keep_their_signature():
    """Printed codes outlive this version."""
    (pdf,) = (
        data for name, data in members(STORES / "package-5.zip").items() if name.endswith(".pdf")
    )
    found = checked(pdf)
    signed = seals.unsealed(found.code).statement
    assert (found.verified, signed.boat.registration, str(signed.boat.weight_kg)) == (
        True,
        "GBR 1",
        "5.43",
    )
