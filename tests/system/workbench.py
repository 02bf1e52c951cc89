"""Connectome Workbench's projection of a bundle's first map through the left hemisphere's ribbon."""
import h5py
import nibabel
import numpy
from nibabel.gifti import GiftiDataArray, GiftiImage, GiftiMetaData


def ribbon_command(bundle, folder):
    """Writes the inputs, without compression. The command leaves its result for correlation_with."""
    with h5py.File(bundle) as file:
        statistic, cortex = file["maps/0"], file["cortex/lh"]
        nibabel.Nifti1Image(numpy.nan_to_num(statistic["values"][()]).T,
                            statistic["world_from_voxel"][()]).to_filename(folder / "map.nii")
        faces = GiftiDataArray(cortex["faces"][()].astype("i4"), "triangle", encoding="B64BIN")
        for layer in ("white", "pial"):
            points = GiftiDataArray(cortex[f"{layer}/positions"][()], "pointset", encoding="B64BIN",
                                    meta=GiftiMetaData(AnatomicalStructurePrimary="CortexLeft"))
            GiftiImage(darrays=[points, faces]).to_filename(folder / f"{layer}.surf.gii")
    return ["wb_command", "-volume-to-surface-mapping", folder / "map.nii", folder / "pial.surf.gii",
            folder / "mean.func.gii", "-ribbon-constrained", folder / "white.surf.gii", folder / "pial.surf.gii"]


def correlation_with(ours, folder):
    """`ours` is a file of float32. Workbench writes 0 for no data."""
    theirs = nibabel.load(folder / "mean.func.gii").agg_data()
    return numpy.corrcoef(numpy.nan_to_num(numpy.fromfile(ours, "f4")), theirs)[0, 1]
