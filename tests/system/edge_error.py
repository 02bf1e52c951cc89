"""How far a picture is from a finer one."""
import numpy
from scipy import ndimage

EDGE_CONTRAST = 32  # of 255, among a pixel and its neighbours


def errors(image, finer):
    """The mean difference of a channel: over the whole picture, and along the finer one's edges."""
    difference = abs(image[..., :3].astype(float) - finer[..., :3])
    brightness = finer[..., :3].mean(axis=-1)
    is_edge = ndimage.maximum_filter(brightness, 3) - ndimage.minimum_filter(brightness, 3) > EDGE_CONTRAST
    return numpy.array([difference.mean(), difference[is_edge].mean()])
