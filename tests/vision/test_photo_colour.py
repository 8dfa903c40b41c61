"""Colour profiles, against the colours that CSS Color 4's conversions give."""

import io
import struct

import numpy as np
import pillow_heif
import pytest
from PIL import Image, ImageCms
from PIL.PngImagePlugin import PngInfo

from vision.photo import read_photo

pillow_heif.register_heif_opener()
GREEN, GREEN_IN_P3 = (62, 142, 92), (84, 140, 97)
# The colorants of Display P3, adapted to D50, as its profile lists them.
P3 = {
    b"r": (0.5151, 0.2412, -0.0011),
    b"g": (0.292, 0.6922, 0.0419),
    b"b": (0.1571, 0.0666, 0.7841),
}


def profile(colorants=P3, linear=False):
    """Little CMS's sRGB, with some tags written over."""
    data = bytearray(ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes())

    def write(tag, content):
        (start,) = struct.unpack_from(">I", data, data.index(tag, 132) + 4)
        data[start + 8 : start + 8 + len(content)] = content

    for channel, xyz in colorants.items():
        write(channel + b"XYZ", struct.pack(">3i", *(round(65536 * each) for each in xyz)))
        if linear:
            write(channel + b"TRC", struct.pack(">HHi", 0, 0, 65536))
    return bytes(data)


def saved(colour, kind, **options):
    file = io.BytesIO()
    Image.new("RGB", (64, 48), colour).save(file, kind, **options)
    return file.getvalue()


def colour_of(data):
    return read_photo(data).rgb[40, 30].tolist()


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "TIFF", "HEIF", "AVIF", "WEBP"])
def test_display_p3_comes_out_in_srgb(kind):
    assert colour_of(saved(GREEN_IN_P3, kind, icc_profile=profile())) == pytest.approx(GREEN, abs=4)


def test_profile_with_another_tone_curve_is_applied():
    data = saved((128, 128, 128), "PNG", icc_profile=profile(linear=True))
    assert colour_of(data) == pytest.approx([188] * 3, abs=1)


def test_code_points_for_display_p3_are_applied():
    chunks = PngInfo()
    chunks.add(b"cICP", bytes([12, 13, 0, 1]))
    points = {"color_primaries": 12, "transfer_characteristics": 13, "matrix_coefficients": 6}
    avif = saved(GREEN_IN_P3, "AVIF")
    at = avif.index(b"colrnclx") + 8
    for data in (
        saved(GREEN_IN_P3, "PNG", pnginfo=chunks),
        saved(GREEN_IN_P3, "HEIF", save_nclx_profile=True, full_range_flag=1, **points),
        avif[:at] + struct.pack(">HH", 12, 13) + avif[at + 4 :],
    ):
        assert colour_of(data) == pytest.approx(GREEN, abs=4)


@pytest.mark.parametrize(
    "damaged",
    [
        b"not a profile",
        profile()[:200],
        profile({b"r": (9, -3, 0)}),
        profile().replace(b"RGB ", b"GRAY"),
    ],
    ids=["text", "cut short", "wild colorant", "for grey"],
)
def test_damaged_profile_is_passed_over(damaged):
    assert colour_of(saved(GREEN, "PNG", icc_profile=damaged)) == list(GREEN)


def test_render_in_display_p3_has_the_pixels_of_its_original(shared):
    p3, original = (
        read_photo((shared / name).read_bytes()).rgb[::7, ::7].astype(int)
        for name in (
            "photos/other-formats/mast-gloss-window-p3.jpg",
            "renders/mast-gloss-window.jpg",
        )
    )
    assert np.abs(p3 - original).mean() < 1
