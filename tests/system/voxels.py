"""What nibabel finds in an image."""
import numpy
from nibabel.affines import apply_affine


def value_at(image, point):
    """That of the nearest voxel; for a series, one for each frame."""
    voxel = numpy.round(apply_affine(numpy.linalg.inv(image.affine), point)).astype(int)
    return image.get_fdata(dtype="f4")[tuple(voxel)]
