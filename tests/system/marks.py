"""Finds and measures the lines and dots of a picture in ink."""
import numpy
from scipy import ndimage
from scipy.spatial import cKDTree


def inked(image):
    return (image[..., 0] < 128) & (image[..., 3] > 0)


def is_black_and_white(image):
    return set(numpy.unique(image[..., :3])) == {0, 255} and not numpy.ptp(image[..., :3], axis=-1).any()


def line_widths(ink, where):
    """In pixels, along the middle of every line: the diameter of the disc that fits there."""
    depth = ndimage.distance_transform_edt(ink)
    is_middle = ink & (depth >= ndimage.maximum_filter(depth, 3) - 0.3)
    return 2 * depth[is_middle & where] - 0.5


def line_direction(ink, where):
    """In degrees counter-clockwise from level, from -90 to 90."""
    down, right = (ndimage.gaussian_filter(ink.astype(float), 1, order=order)[where]
                   for order in ((1, 0), (0, 1)))
    return numpy.degrees(numpy.angle(((down + 1j * right) ** 2).sum())) / 2


def dots(ink):
    """Each dot's centre as a row and a column, its area, and its length over its breadth."""
    labels, _ = ndimage.label(ink)
    pixels = [numpy.argwhere(labels[box] == number) + (box[0].start, box[1].start)
              for number, box in enumerate(ndimage.find_objects(labels), 1)]
    spreads = numpy.array([numpy.linalg.eigvalsh(numpy.cov(dot.T, bias=True)) + 1 / 12 for dot in pixels])
    return (numpy.array([dot.mean(axis=0) + 0.5 for dot in pixels]), numpy.array(list(map(len, pixels))),
            numpy.sqrt(spreads[:, 1] / spreads[:, 0]))


def nearest_gaps(centers):
    return cKDTree(centers).query(centers, 2)[0][:, 1]
