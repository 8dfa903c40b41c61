import io
import struct
import zlib

import cv2
import numpy as np
import pillow_heif
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from station.benchmark.scenarios import file_formats
from vision import VisionError
from vision.photo import read_photo

pillow_heif.register_heif_opener()
FORMATS = ["JPEG", "PNG", "TIFF", "HEIF"]
QUARTERS = np.array([[(220, 30, 30), (30, 220, 30)], [(30, 30, 220), (128, 128, 128)]], np.uint8)
UPRIGHT = np.kron(QUARTERS, np.ones((32, 64, 1), np.uint8))
# How the stored pixels lie under each orientation, from the EXIF standard's table.
STORED = {
    1: UPRIGHT,
    2: UPRIGHT[:, ::-1],
    3: UPRIGHT[::-1, ::-1],
    4: UPRIGHT[::-1],
    5: UPRIGHT.swapaxes(0, 1),
    6: np.rot90(UPRIGHT),
    7: UPRIGHT[::-1, ::-1].swapaxes(0, 1),
    8: np.rot90(UPRIGHT, -1),
}


def saved(pixels, kind, orientation=1):
    exif, file = Image.Exif(), io.BytesIO()
    exif[0x0112] = orientation
    Image.fromarray(np.ascontiguousarray(pixels)).save(file, kind, exif=exif.tobytes())
    return file.getvalue()


def assert_upright(picture):
    assert picture.rgb.shape == UPRIGHT.shape
    assert np.abs(picture.rgb[16::32, 32::64].astype(int) - QUARTERS).max() < 12


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("orientation", STORED)
def test_every_orientation_comes_out_upright(kind, orientation):
    picture = read_photo(saved(STORED[orientation], kind, orientation))
    assert_upright(picture)
    assert picture.orientation == orientation


@pytest.mark.parametrize("suffix", [".png", ".tif"])
def test_sixteen_bits_and_alpha(suffix):
    deep = UPRIGHT[..., ::-1].astype(np.uint16) * 257
    with_alpha = np.dstack([deep, np.full(deep.shape[:2], 65535, np.uint16)])
    for pixels in (deep, with_alpha):
        assert_upright(read_photo(cv2.imencode(suffix, pixels)[1].tobytes()))
    grey = read_photo(cv2.imencode(suffix, deep[..., 0])[1].tobytes())
    assert grey.rgb[-1, -1].tolist() == [128, 128, 128]


def test_one_photo_measures_the_same_in_every_format():
    assert max(file_formats().values()) < 0.3


@pytest.mark.parametrize("kind", FORMATS)
def test_truncated_file_is_refused(kind):
    whole = saved(np.random.default_rng(0).integers(0, 255, (256, 256, 3), np.uint8), kind)
    with pytest.raises(VisionError, match="cut short or damaged"):
        read_photo(whole[: len(whole) * 9 // 10])


@pytest.mark.parametrize("data", [b"", b"rule = 1", b"%PDF-1.7", b"GIF89a"])
def test_other_files_are_refused(data):
    with pytest.raises(VisionError, match="not a photo"):
        read_photo(data)


def test_too_many_pixels_are_refused_from_the_header():
    png = bytearray(saved(UPRIGHT, "PNG"))
    png[16:24] = struct.pack(">II", 20_000, 20_000)
    png[29:33] = struct.pack(">I", zlib.crc32(png[12:29]))
    with pytest.raises(VisionError, match="declares 20000 x 20000"):
        read_photo(bytes(png))


SAMPLES = {kind: saved(UPRIGHT, kind, 6) for kind in FORMATS}


@given(
    st.sampled_from(FORMATS), st.dictionaries(st.integers(2, 300), st.integers(0, 255), max_size=4)
)
def test_damaged_header_is_read_or_refused(kind, damage):
    data = bytearray(SAMPLES[kind])
    for place, byte in damage.items():
        data[place % len(data)] = byte
    try:
        picture = read_photo(bytes(data))
    except VisionError:
        return
    assert (picture.rgb.dtype, picture.rgb.shape[2]) == (np.uint8, 3)
