import pypdfium2
import pytest

from station import documents
from station.errors import StationError
from station.inputs import file_name
from tests.boats import MAST, added, certified, pdf_text
from tests.three_rigs import figures


def first_page(pdf):
    return " ".join(pypdfium2.PdfDocument(pdf)[0].get_textpage().get_text_range().split())


def test_page_one_stands_alone(station):
    boat = figures()
    pdf = station.papers.certificate_form(made := certified(station, **boat))
    wanted = ["GBR 1038", "Kim Lee", "1200 mm", "5.43 kg", f"Rating {made.boat.rating.headline}"]
    wanted += [f"{made.boat.rating.values['S']} m²", station.keys.fingerprint, "luff perpendicular"]
    wanted += ["Owner's declaration", "Authority's stamp", "Transfer of ownership", "Signature"]
    wanted += [
        f"{words} {station.database.today()}" for words in ("measurement", "Issued", "certified")
    ]
    for sail in boat["sails"]:
        wanted += [
            " ".join(map(str, [*sail["c"], sail["E"]])),
            " ".join(map(str, [*sail["h"], sail["c"][0]])),
        ]
    wanted.append(" ".join(map(str, [*boat["spars"][0]["m"], boat["spars"][0]["E"]])))
    assert [words for words in wanted if words not in first_page(pdf)] == []
    assert ("Calculation" in first_page(pdf), "Calculation" in pdf_text(pdf)) == (False, True)


def test_many_parts_still_share_page_one(station):
    spars = [
        MAST,
        *(MAST | {"name": f"spreader {n}", "kind": "spreader", "length_mm": 90} for n in range(30)),
    ]
    page = first_page(station.papers.certificate_form(certified(station, spars=spars)))
    assert all(words in page for words in ("spreader 29", "Transfer of ownership"))


def test_the_annex_is_light_on_ink(station, measured):
    station.parts.accept(measured.id, {}, "Jo")
    pdf = station.papers.draft_form(station.boats.get(1))
    pages = pypdfium2.PdfDocument(pdf)
    assert max(1 - page.render(grayscale=True).to_numpy().mean() / 255 for page in pages) < 0.1
    assert len(pdf) < 200_000


@pytest.mark.parametrize("name", ["山田 太郎", "さくら丸", "王伟", "陳大文", "김민수"])
def test_names_print_in_their_own_letters(name):
    def printed(words):
        page = pypdfium2.PdfDocument(documents.build("", "", [documents.text(words, "title")]))[0]
        assert words in page.get_textpage().get_text_range()
        return page.render(grayscale=True).to_numpy()[:120].tobytes()

    letters = name.replace(" ", "")
    assert len(set(map(printed, letters))) == len(letters)  # Boxes would all look the same.
    assert documents.unprintable(name) == []


def test_a_letter_that_no_font_has_is_reported_before_issue(station):
    number = added(station, owner="Kim ع")
    assert "U+0639" in station.papers.evidence(station.boats.get(number)).warnings[0]
    with pytest.raises(StationError, match=r"ع \(U\+0639\)"):
        certified(station, number)
    station.issuing.issue(1, station.database.today(), "Office", all_the_same=True)
    assert "Kim [U+0639]" in first_page(
        station.papers.certificate_form(station.certificates.get(1))
    )


@pytest.mark.parametrize(
    ("title", "name"),
    [
        ("JPN 3 さくら, certificate 1.pdf", "JPN_3_さくら,_certificate_1.pdf"),
        ('../a\r\n"b":c.pdf', "a_b_c.pdf"),
        ("é" * 300 + ".zip", "é" * 100 + ".zip"),
    ],
)
def test_a_files_name_keeps_its_script(title, name):
    assert file_name(title) == name
