"""The fixtures that the tests of bundles share."""
import nibabel
import numpy
import pytest

from cohorts import QUICK, small_place, write_small
from programs import bake


@pytest.fixture(scope="session")
def small(once):
    return once("small", write_small)


@pytest.fixture(scope="session")
def whole(once, small):
    """A small bundle with an input of every kind."""
    def make(path):
        source = nibabel.load(small / "spm/spmT_0001.nii")
        values, folder = source.get_fdata(dtype="f4"), path.parent
        for name, voxels in (("series", numpy.stack([values, -values, values / 2], -1)),
                             ("mask", (values > 3).astype("u1"))):
            nibabel.Nifti1Image(voxels, source.affine).to_filename(folder / f"whole-{name}.nii")
        lines = [small_place(numpy.linspace((-30, y, 10), (30, y, 20), 9)) for y in (-30, -20, 0)]
        tract = nibabel.streamlines.Tractogram(lines, affine_to_rasmm=numpy.eye(4))
        nibabel.streamlines.save(tract, str(folder / "whole.tck"))
        bake(small / "subject", "--space=subject", "--spm", small / "spm", *QUICK, "-o", path,
             "--series", folder / "whole-series.nii",
             "--atlas", small / "subject/mri/aparc+aseg.mgz",
             "--context", folder / "whole-mask.nii", "--tracts", folder / "whole.tck")
    return once("whole.h5", make)
