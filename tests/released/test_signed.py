"""What a release signed still holds: its certificates, their codes and its register."""

import json
from types import SimpleNamespace

import pytest

from tests.released.using import HERE, members, tables, tenrater, unpacked_records

# The first release signed nothing and made no register.
VERSIONS = sorted({"0.2.0", *(path.stem.partition("-")[2] for path in HERE.glob("register-*.zip"))})


@pytest.fixture(scope="module", params=VERSIONS)
def release(request, tmp_path_factory):
    """Its files, and the last certificate that it issued."""
    store, package, register = (
        HERE / f"{kind}-{request.param}.zip" for kind in ("store", "package", "register")
    )
    rows = tables(unpacked_records(store, tmp_path_factory.mktemp("signed")))
    issued = [step for step in rows["certificate_steps"] if step["seal"] and step["pdf"]][-1]
    records = json.loads(members(package)["records.json"])
    return SimpleNamespace(
        version=request.param,
        records=records,
        register=register,
        signer=records["signed_by"],
        code=issued["seal"],
        pdf=members(store, "photos/")[issued["pdf"]],
    )


def test_an_issued_certificate_verifies_by_the_code_on_its_page(release, tmp_path):
    (pdf := tmp_path / "certificate.pdf").write_bytes(release.pdf)
    found = tenrater("verify", pdf, "--json")
    assert release.code.startswith("10R1")
    assert found["verified"]
    assert (found["code"], found["signed_by"]) == (release.code, release.signer)
    assert float(found["rating"]) == round(float(release.records["ratings"][-1]), 2)


def test_an_issued_certificate_with_one_byte_more_does_not(release, tmp_path):
    (pdf := tmp_path / "certificate.pdf").write_bytes(release.pdf + b"\n")
    assert not tenrater("verify", pdf, "--json", status=1)["verified"]


def test_a_register_verifies(release):
    found = tenrater("verify", release.register, "--json")
    assert found["verified"]
    assert (found["kind"], found["signed_by"]) == ("register", release.signer)


def test_a_register_brings_its_boats_and_their_codes(release, tmp_path):
    found = tenrater("import", release.register, "--data", tmp_path, "--json")
    assert found["refused"] == []
    assert any("GBR 9" in each["boat"] for each in found["boats"])
    steps = tables(tmp_path / "station.sqlite")["certificate_steps"]
    assert release.code in [step["seal"] for step in steps]


def test_its_package_holds_a_measurement_from_a_set_of_photos(release):
    """So the tests that open and verify every released package also cover a set."""
    sets = [each for each in release.records["measurements"] if each["more_photos"]]
    assert {(each["software"], each["figures"]["views"]) for each in sets} == {(release.version, 2)}
