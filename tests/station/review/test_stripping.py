"""A stripped photo measures as before, and holds nothing of where it was taken or by whom."""

import io

import numpy as np
import pillow_heif
import pytest
from PIL import Image, ImageCms, PngImagePlugin
from PIL.ExifTags import GPS, IFD, Base

from station.review.stripping import stripped
from vision import VisionError
from vision.photo import photo_format, read_photo

pillow_heif.register_heif_opener()
SECRET = b"Gosport"
PIXELS = np.random.default_rng(1).integers(0, 255, (96, 128, 3), np.uint8)
PROFILE = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
XMP = b'<x:xmpmeta xmlns:x="adobe:ns:meta/"><City>Gosport</City></x:xmpmeta>'
VIDEO = b"\0\0\0\x17mpvd\xa9xyz+50+Gosport" + b"Gosport, and no box"


def telling_photo(kind, orientation=1, **options):
    exif, file, words = Image.Exif(), io.BytesIO(), PngImagePlugin.PngInfo()
    exif.update({Base.Make: "Acme", Base.Orientation: orientation, Base.Artist: "Kim of Gosport"})
    exif[IFD.Exif] = {Base.FocalLengthIn35mmFilm: 26, Base.MakerNote: SECRET}
    exif[IFD.GPSInfo] = {GPS.GPSLatitudeRef: "N", GPS.GPSMapDatum: "Gosport"}
    words.add_text("Location", "Gosport")
    options |= {"icc_profile": PROFILE, "xmp": XMP, "comment": SECRET, "pnginfo": words}
    Image.fromarray(PIXELS).save(file, kind, exif=exif.tobytes(), **options)
    assert SECRET in file.getvalue()
    return file.getvalue() + (b"" if kind == "AVIF" else VIDEO)


@pytest.mark.parametrize("orientation", [1, 6, 7])
@pytest.mark.parametrize("kind", ["JPEG", "PNG", "TIFF", "HEIF", "AVIF", "WEBP"])
def test_every_format_keeps_what_measuring_needs_and_nothing_else(kind, orientation):
    photo = telling_photo(kind, orientation)
    _suffix, bare = stripped(photo)
    before, after, opened = read_photo(photo), read_photo(bare), Image.open(io.BytesIO(bare))
    assert SECRET not in bare
    assert not opened.getexif().get_ifd(IFD.GPSInfo)
    assert photo_format(bare) == ("PNG" if kind == "TIFF" else kind)
    assert opened.info["icc_profile"] == PROFILE
    assert np.array_equal(after.rgb, before.rgb)
    assert (after.orientation, after.camera) == (orientation, "Acme at 26 mm")
    assert after.focal_px == pytest.approx(26 / 43.27 * 160, rel=0.001)


def test_a_progressive_jpeg_loses_what_lies_between_its_scans_and_its_second_picture():
    photo = telling_photo("JPEG", progressive=True)
    last_scan = photo.rindex(b"\xff\xda")
    photo = photo[:last_scan] + b"\xff\xfe\0\x09Gosport" + photo[last_scan:] + telling_photo("JPEG")
    suffix, bare = stripped(photo)
    assert (suffix, SECRET in bare, bare.count(b"\xff\xd8")) == (".jpg", False, 1)


def test_a_tiled_heic_keeps_its_tiles_and_loses_its_thumbnail():
    photo = telling_photo("HEIF", thumbnails=[64], tile_size=64)
    suffix, bare = stripped(photo)
    assert (suffix, b"grid" in bare, b"thmb" in photo) == (".heic", True, True)
    blanked = np.frombuffer(photo[: len(bare)], np.uint8) != np.frombuffer(bare, np.uint8)
    assert blanked.sum() > 1000  # Its tags and XMP are a quarter of that.


def test_a_file_that_cannot_be_rewritten_becomes_a_png_of_the_same_picture():
    Image.fromarray(PIXELS).convert("CMYK").save(file := io.BytesIO(), "TIFF", artist="Gosport")
    suffix, bare = stripped(file.getvalue())
    assert (suffix, SECRET in file.getvalue(), SECRET in bare) == (".png", True, False)
    assert np.array_equal(read_photo(bare).rgb, read_photo(file.getvalue()).rgb)


def test_a_damaged_photo_is_refused_rather_than_passed_on():
    with pytest.raises(VisionError, match="damaged"):
        stripped(telling_photo("JPEG")[:2500])
