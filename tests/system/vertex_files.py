"""Writes values for vertices in each format, and a small fsaverage."""
import nibabel
import numpy
from nibabel import cifti2
from nibabel.freesurfer import write_geometry, write_morph_data
from nibabel.gifti import GiftiDataArray, GiftiImage, GiftiMetaData
from scipy.spatial import ConvexHull

import phantom

STRUCTURES = {"lh": "CortexLeft", "rh": "CortexRight"}


def curv(path, values):
    write_morph_data(path, values)


def mgh(path, *frames):
    stack = numpy.float32(frames).T[:, None, None]
    nibabel.MGHImage(stack if len(frames) > 1 else stack[..., 0], numpy.eye(4)).to_filename(path)


def folded_nifti(path, values):
    nibabel.Nifti1Image(numpy.float32(values).reshape((-1, 1, 2), order="F"), numpy.eye(4)).to_filename(path)


def gifti(path, *frames, side=None, names=None):
    arrays = [GiftiDataArray(numpy.float32(values), meta={"Name": names[n]} if names else None)
              for n, values in enumerate(frames)]
    meta = GiftiMetaData({"AnatomicalStructurePrimary": STRUCTURES[side]} if side else {})
    GiftiImage(darrays=arrays, meta=meta).to_filename(path)


def spm_gifti(path, values, mesh):
    """As SPM writes a surface's statistic: a header that names the mesh, and a .dat beside it."""
    numpy.float32(values).tofile(path.with_suffix(".dat"))
    path.write_text(f'''<?xml version="1.0"?><GIFTI Version="1.0" NumberOfDataArrays="1">
<MetaData><MD><Name>SurfaceID</Name><Value><![CDATA[{mesh}]]></Value></MD></MetaData>
<DataArray ArrayIndexingOrder="ColumnMajorOrder" DataType="NIFTI_TYPE_FLOAT32" Dim0="{len(values)}" Dimensionality="1"
 Encoding="ExternalFileBinary" Endian="LittleEndian" ExternalFileName="{path.stem}.dat" ExternalFileOffset="0"
 Intent="NIFTI_INTENT_NONE"><Data></Data></DataArray></GIFTI>''')


def label(path, vertices, places):
    rows = [f"{vertex} {x:.3f} {y:.3f} {z:.3f} 0.0\n" for vertex, (x, y, z) in zip(vertices, places)]
    path.write_text(f"#!ascii label  , from subject  vox2ras=TkReg\n{len(rows)}\n" + "".join(rows))


def brain_models(counts, mask=None, affine=None):
    """Every vertex but each third, and the voxels of a mask."""
    left, right = (cifti2.BrainModelAxis.from_mask(numpy.arange(count) % 3 > 0, STRUCTURES[side])
                   for side, count in counts.items())
    return left + right if mask is None else left + right + cifti2.BrainModelAxis.from_mask(mask, "ThalamusLeft", affine)


def cifti(path, frames, columns, rows):
    cifti2.Cifti2Image(numpy.float32(frames), (columns, rows)).to_filename(path)


def icosahedron(order):
    """Directions and faces, with each order's vertices after those of the order before."""
    golden = (1 + 5 ** 0.5) / 2
    points = numpy.array([numpy.roll([0, a, b * golden], n) for n in range(3) for a in (-1, 1) for b in (-1, 1)])
    for step in range(order + 1):
        points = points / numpy.linalg.norm(points, axis=1, keepdims=True)
        faces = ConvexHull(points).simplices
        edges = numpy.unique(numpy.sort(faces[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)), axis=0)
        if step < order:
            points = numpy.vstack([points, points[edges].sum(axis=1)])
    inward = numpy.linalg.det(points[faces]) < 0
    faces[inward] = faces[inward, ::-1]
    return points, faces


def write_fsaverage(folder, order):
    """The phantom's shape on an icosahedron."""
    (folder / "surf").mkdir(parents=True)
    directions, faces = icosahedron(order)
    for side in STRUCTURES:
        radius = phantom.smooth_radius(side, directions)[:, None]
        write_geometry(folder / f"surf/{side}.white", phantom.CENTERS[side] + directions * radius, faces)
        write_geometry(folder / f"surf/{side}.sphere.reg", 100 * directions, faces)


def write_vertex_samples(folder):
    """One small file of each format for the fuzzer, and some tables."""
    data, tables = folder / "vertex_data", folder / "region_table"
    data.mkdir(exist_ok=True)
    tables.mkdir(exist_ok=True)
    values = numpy.arange(12.0)
    curv(data / "curv", values)
    mgh(data / "row.mgz", numpy.ones(642))
    folded_nifti(data / "folded.nii", numpy.ones(1284))
    gifti(data / "two.gii", values, values, side="lh", names="ab")
    label(data / "label", [3, 1], numpy.ones((2, 3)))
    rows = brain_models({"lh": 3, "rh": 3}, numpy.ones((1, 2, 1), bool), numpy.eye(4))
    parcels = cifti2.ParcelsAxis.from_brain_models([("a", rows[:3]), ("b", rows[3:])])
    cifti(data / "a.dscalar.nii", [values[:6]], cifti2.ScalarAxis(["a"]), rows)
    cifti(data / "a.dlabel.nii", [values[:6]], cifti2.LabelAxis(["a"], {1: ("one", (1, 0, 0, 1))}), rows)
    cifti(data / "a.ptseries.nii", values[:4].reshape(2, 2), cifti2.SeriesAxis(0, 2, 2), parcels)
    (tables / "rows").write_text("Structure;d\nL_insula;0,5\nRhippo;NA\n")
    (tables / "columns").write_text("id lh_insula_thickness rh_insula_thickness\na 2.5 2.6\n")
    (tables / "stats").write_text("# hemi lh\n# ColHeaders StructName ThickAvg\ninsula 2.5\n")
