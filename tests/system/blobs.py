"""Made-up maps of Gaussian blobs, and a ray integration of them that shares nothing with view."""
from typing import NamedTuple

import nibabel
import numpy
from nibabel.affines import apply_affine, from_matvec
from scipy.spatial.transform import Rotation

from programs import picture
from scripts import projected

GLOW = 1.2  # the light that a map gives for the light that it takes


def oblique(degrees, voxel_mm, shape):
    """A turned grid around the origin: its shape and its affine."""
    axes = Rotation.from_euler("xyz", degrees, degrees=True).as_matrix() @ numpy.diag(voxel_mm)
    return shape, from_matvec(axes, -axes @ (numpy.array(shape) - 1) / 2)


def blobs(*each):
    """The function of points [..., xyz] that sums blobs of (centre, height, sigma in mm)."""
    return lambda points: sum(height * numpy.exp(-((points - center) ** 2).sum(-1) / (2 * sigma ** 2))
                              for center, height, sigma in each)


def on_grid(field, grid):
    shape, affine = grid
    return field(apply_affine(affine, numpy.moveaxis(numpy.indices(shape), 0, -1))).astype("f4")


def write_map(path, values, affine, description="", seconds=0):
    image = nibabel.Nifti1Image(values.astype("f4"), affine)
    image.header["descrip"] = description
    if seconds:
        image.header.set_xyzt_units("mm", "sec")
        image.header["pixdim"][4] = seconds
    nibabel.save(image, path)
    return path


class Look(NamedTuple):
    """A transfer function for positive values, as docs/architecture.md defines it."""
    threshold: float
    top: float
    opacity: float
    colors: tuple

    def setting(self, number, **more):
        keys = {"threshold": self.threshold, "max": self.top, "opacity": self.opacity,
                "colors": ",".join(self.colors), **more}
        return ":".join([str(number), *(f"{key}={value}" for key, value in keys.items())])

    def absorption_and_color(self, values):
        along = numpy.clip((values - self.threshold) / (self.top - self.threshold), 0, 1)
        density = 0.04 * numpy.minimum(25 * along, 1) + 0.96 * along ** 2
        low, high = (numpy.array(list(bytes.fromhex(color))) for color in self.colors)
        return -numpy.log(1 - self.opacity) * density, low + along[..., None] * (high - low)


class FromAbove:
    """An orthographic view down on the origin, with right to the right."""

    def __init__(self, bundle, size=96, **settings):
        self.bundle, self.size = bundle, size
        self.settings = dict(camera="superior", perspective=0, target="0,0,0", cut="none", legend="off",
                             size=f"{size}x{size}", **settings)
        middle, beside = projected(bundle, [(0, 0, 0), (10, 0, 0)], **self.settings)
        self.mm_per_pixel = 10 / abs(beside[0] - middle[0])

    def picture(self, **settings):
        return picture(self.bundle, **{**self.settings, **settings})[..., :3]

    def pixel(self, x, y):
        return int(self.size / 2 - y / self.mm_per_pixel), int(self.size / 2 + x / self.mm_per_pixel)

    def integrated(self, volumes, background, reach_mm=36, step_mm=0.15):
        """Emission and absorption through pairs of a field and a Look."""
        across = (numpy.arange(self.size) + 0.5 - self.size / 2) * self.mm_per_pixel
        x, y = numpy.meshgrid(across, -across)
        light, passing = numpy.zeros((*x.shape, 3)), numpy.ones(x.shape)
        for z in numpy.arange(reach_mm, -reach_mm, -step_mm):
            points = numpy.dstack([x, y, numpy.full(x.shape, z)])
            found = [look.absorption_and_color(field(points)) for field, look in volumes]
            absorption = sum(part for part, _ in found) + 1e-12
            stopped = passing * (1 - numpy.exp(-absorption * step_mm))
            light += sum((GLOW * stopped * part / absorption)[..., None] * color for part, color in found)
            passing -= stopped
        return numpy.minimum(light + passing[..., None] * background, 255)


def differs(image, by=6):
    """Where a picture is not its background."""
    return abs(image[..., :3] - image[0, 0, :3]).max(-1) > by


def warmth(image):
    return image[..., 0] - image[..., 2]
