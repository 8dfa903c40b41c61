"""A pinhole camera with a division-model lens, and what it does to the light."""

import io
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray
from PIL import ExifTags, Image

Array = NDArray[np.floating]


@dataclass(frozen=True)
class Camera:
    """It looks at `target_mm` from `distance_mm`. A positive `barrel` bends the corners inward."""

    size_px: tuple[int, int] = (4000, 3000)
    target_mm: tuple[float, float] = (1320.0, 420.0)
    distance_mm: float = 2400.0
    view_mm: float = 3100.0
    tilt_deg: float = 4.0
    tilt_towards_deg: float = 60.0
    roll_deg: float = 1.0
    barrel: float = 0.03
    off_centre_px: tuple[float, float] = (9.0, -6.0)

    @property
    def focal_px(self) -> float:
        return max(self.size_px) * self.distance_mm / self.view_mm

    @property
    def rotation(self) -> Array:
        towards, tilt, roll = np.radians([self.tilt_towards_deg, self.tilt_deg, self.roll_deg])
        leaning, _ = cv2.Rodrigues(np.array([np.cos(towards), np.sin(towards), 0]) * tilt)
        rolling, _ = cv2.Rodrigues(np.array([0, 0, roll]))
        return np.asarray(rolling @ leaning, float)

    @property
    def position_mm(self) -> Array:
        """x, y and depth: the third axis runs down through the mat."""
        return np.array([*self.target_mm, 0]) - self.rotation[2] * self.distance_mm

    def project(self, points_mm: Array, height_mm: Array | float = 0.0) -> Array:
        depth = -np.broadcast_to(height_mm, len(points_mm))
        rays = (np.column_stack([points_mm, depth]) - self.position_mm) @ self.rotation.T
        ideal = rays[:, :2] / rays[:, 2:] * self.focal_px
        reach = np.sum(ideal**2, axis=1, keepdims=True) / (np.hypot(*self.size_px) / 2) ** 2
        middle = (np.array(self.size_px) - 1) / 2 + self.off_centre_px
        return middle + ideal / (1 + self.barrel * np.minimum(reach, 2))


@dataclass(frozen=True)
class Exposure:
    """`glare` is white light added at the middle of a soft spot, as a share of full white."""

    blur_px: float = 0.9
    noise: float = 2.5
    unevenness: float = 0.25
    glare: float = 0.0
    tint: tuple[float, float, float] = (1.0, 0.98, 0.94)
    gamma: float | None = None
    sharpening: float = 0.0
    jpeg_quality: int = 90
    exif_focal: bool = True
    seed: int = 0


def develop(scene: Array, exposure: Exposure) -> NDArray[np.uint8]:
    """From linear reflectance to 8-bit RGB. `scene` is overwritten."""
    random = np.random.default_rng(exposure.seed)
    rows, columns, _ = scene.shape
    y, x = np.mgrid[-1:1:48j, -1:1:64j]
    lean_x, lean_y, glare_x, glare_y = random.uniform(-1, 1, 4)
    shade = 0.4 * (x * x + y * y) + 0.3 * (1 + lean_x * x + lean_y * y)
    light = (1 - exposure.unevenness * shade)[..., None] * exposure.tint
    scene *= cv2.resize(light.astype(np.float32), (columns, rows))
    if exposure.glare:
        spot = np.exp(-((x - 0.6 * glare_x) ** 2 + (y - 0.2 * glare_y) ** 2) / 0.03)
        glare = (exposure.glare * spot).astype(np.float32)
        scene += cv2.resize(glare, (columns, rows), interpolation=cv2.INTER_CUBIC)[..., None]
    cv2.GaussianBlur(scene, (0, 0), exposure.blur_px, dst=scene)
    codes = _tone_curve(exposure.gamma)[(np.clip(scene, 0, 1) * 16383 + 0.5).astype(np.uint16)]
    grain = random.standard_normal((rows, columns, 1), np.float32) * np.float32(exposure.noise)
    codes += grain * np.float32(0.8)
    for channel in range(3):
        codes[..., channel] += np.roll(grain[..., 0], 37 * (channel + 1), 0) * np.float32(0.6)
    if exposure.sharpening:
        soft = cv2.GaussianBlur(codes, (0, 0), 1.3)
        cv2.addWeighted(codes, 1 + exposure.sharpening, soft, -exposure.sharpening, 0, dst=codes)
    return np.clip(codes + 0.5, 0, 255).astype(np.uint8)


def _tone_curve(gamma: float | None) -> Array:
    light = np.linspace(0, 1, 16384)
    srgb = np.where(light < 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)
    return (255 * (srgb if gamma is None else light ** (1 / gamma))).astype(np.float32)


def jpeg(rgb: NDArray[np.uint8], camera: Camera, exposure: Exposure) -> bytes:
    exif = Image.Exif()
    exif[ExifTags.Base.Model] = "tenrater renderer"
    if exposure.exif_focal:
        focal_35mm = round(camera.focal_px * np.hypot(36, 24) / np.hypot(*camera.size_px))
        exif.get_ifd(ExifTags.IFD.Exif)[ExifTags.Base.FocalLengthIn35mmFilm] = focal_35mm
    file = io.BytesIO()
    Image.fromarray(rgb).save(file, "JPEG", quality=exposure.jpeg_quality, exif=exif)
    return file.getvalue()
