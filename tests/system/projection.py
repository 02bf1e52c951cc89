"""Where things must appear in a picture, worked out apart from the viewer's own camera."""
import h5py
import numpy

from programs import picture
from scripts import commas

# The world directions that point right and up in each named view.
AXES = {
    "left": ((0, -1, 0), (0, 0, 1)),
    "right": ((0, 1, 0), (0, 0, 1)),
    "anterior": ((-1, 0, 0), (0, 0, 1)),
    "posterior": ((1, 0, 0), (0, 0, 1)),
    "superior": ((1, 0, 0), (0, 1, 0)),
    "inferior": ((-1, 0, 0), (0, 1, 0)),
}
FRAME_MARGIN = 1.05


class Projection:
    """An orthographic named view of a bundle's cortex, in a square picture."""

    def __init__(self, bundle, camera, size=400, zoom=1, hemisphere="both", target=None):
        sides = {"both": ("lh", "rh"), "left": ("lh",), "right": ("rh",)}[hemisphere]
        with h5py.File(bundle) as file:
            hull = numpy.concatenate([file[f"cortex/{side}/hull/positions"][:] for side in sides
                                      if side in file["cortex"]]).astype(float)
            lowering = 0.07
            if "solids/hindbrain" in file:
                solid, midline = file["solids/hindbrain/positions"][:], file["space/midline"][:]
                its_sides = numpy.where(solid @ midline[:3] < midline[3], "lh", "rh")
                hull, lowering = numpy.concatenate([hull, solid[numpy.isin(its_sides, sides)]]), 0
        middle = (hull.min(axis=0) + hull.max(axis=0)) / 2 - (0, 0, lowering * numpy.ptp(hull[:, 2]))
        radius = numpy.linalg.norm(hull - middle, axis=1).max()
        self.bundle, self.size = bundle, size
        self.target = numpy.array(middle if target is None else target, float)
        self.right, self.up = numpy.array(AXES[camera], float)
        self.mm_per_pixel = 2 * FRAME_MARGIN * radius / (zoom * size)
        self.settings = dict(camera=camera, size=f"{size}x{size}", zoom=zoom, perspective=0,
                             hemisphere=hemisphere, target=commas(self.target))

    def picture(self, *words, **settings):
        return picture(self.bundle, *words, **{**self.settings, **settings})

    def pixel(self, points):
        """The row and the column, as an index into a picture."""
        offset = (numpy.asarray(points) - self.target) / self.mm_per_pixel
        return ((self.size / 2 - offset @ self.up).astype(int),
                (self.size / 2 + offset @ self.right).astype(int))

    def points(self):
        """[row, column, xyz]: each pixel's centre on the plane through the target."""
        steps = (numpy.arange(self.size) + 0.5 - self.size / 2) * self.mm_per_pixel
        return self.target + steps[None, :, None] * self.right - steps[:, None, None] * self.up

    def winding_on_level(self, surface, z):
        """For each pixel of a view from above, the surface's winding number on the plane at z."""
        points = self.points()
        xs, ys = points[0, :, 0], points[:, 0, 1]
        winding = numpy.zeros((len(ys), len(xs)), int)
        with h5py.File(self.bundle) as file:
            triangles = numpy.concatenate([group[f"{surface}/positions"][:][group["faces"][:]]
                                           for group in file["cortex"].values()]).astype(float)
        above = triangles[..., 2] > z
        crossing = above.any(axis=1) & ~above.all(axis=1)
        for corners, is_above in zip(triangles[crossing], above[crossing]):
            ends = {}
            for a, b in ((0, 1), (1, 2), (2, 0)):
                if is_above[a] != is_above[b]:
                    share = (z - corners[a, 2]) / (corners[b, 2] - corners[a, 2])
                    ends[is_above[a]] = corners[a] + share * (corners[b] - corners[a])
            (x0, y0, _), (x1, y1, _) = ends[True], ends[False]
            for row in numpy.flatnonzero((ys > y0) != (ys > y1)):
                winding[row, xs < x0 + (ys[row] - y0) / (y1 - y0) * (x1 - x0)] += 1 if y1 > y0 else -1
        return winding
