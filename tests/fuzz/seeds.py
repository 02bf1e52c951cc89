"""Writes the files that fuzzing starts from, each target's in a folder of its name.

Usage: seeds.py FOLDER
"""
import random
import shutil
import sys
from pathlib import Path

import nibabel
import numpy
import scipy.io

sys.path.append(str(Path(__file__).parents[1] / "system"))

from flat_files import write_flat_samples  # noqa: E402
from input_files import NAME_LISTS, afni_attribute, rows, write_samples  # noqa: E402
from pipeline_files import itk_affine, itk_field, write_afni, write_itk  # noqa: E402
from spm_files import spm_structure, write_spm_mat  # noqa: E402
from streamlines import write_tract_samples  # noqa: E402
from vertex_files import write_vertex_samples  # noqa: E402


def write_bundle_edits(folder):
    """A scene's number, and then edits of eleven bytes each, which any bytes spell."""
    folder.mkdir(exist_ok=True)
    chance = random.Random(1)
    for number in range(100):
        (folder / str(number)).write_bytes(chance.randbytes(1 + 11 * chance.randint(0, 3)))


def write_bucket(path):
    image = nibabel.Nifti1Image(numpy.ones((2, 2, 2, 1, 2), "u1"), numpy.eye(4))
    attributes = {"LABS": '"a~b"', "STATSYM": '"none;Ttest(9)"', "STATAUX": "1 3 1 9"}
    xml = "".join(f'<AFNI_atr atr_name="BRICK_{name}">{text}</AFNI_atr>' for name, text in attributes.items())
    image.header.extensions.append(nibabel.nifti1.Nifti1Extension(4, f"<a>{xml}</a>".encode()))
    image.to_filename(path)


def write_models(folder):
    folder.mkdir(exist_ok=True)
    model = spm_structure((4, 5, 6), numpy.eye(4), 100, (1, 2, 3, 4), (2, 2, 2), 20, [("a", "T", 1), ("b", "F", 2)])
    for version in "67":
        write_spm_mat(folder / f"{version}.mat", model, version)


def write_deformations(folder):
    folder.mkdir(exist_ok=True)
    nibabel.Nifti1Image(numpy.ones((2, 2, 2, 1, 3), "f4"), numpy.eye(4)).to_filename(folder / "y.nii")
    scipy.io.savemat(folder / "sn.mat", {"Affine": numpy.eye(4), "Tr": numpy.ones((2, 3, 2, 3)), "VF": {"mat": numpy.eye(4)},
                                        "VG": {"mat": numpy.eye(4), "dim": [4.0, 5, 6]}})


def write_pipeline_files(folder):
    for target in ("afni_head", "itk", "points", "edges", "feat"):
        (folder / target).mkdir(exist_ok=True)
    write_afni(folder / "afni_head/a+tlrc", [numpy.ones((2, 2, 2), kind) for kind in ("u1", "f4")], numpy.eye(4),
               BRICK_LABS="a~b", BRICK_STATAUX=[1.0, 3, 1, 9], BRICK_FLOAT_FACS=[0.5, 0], TEMPLATE_SPACE="MNI")
    for name in ("itk.txt", "itk.mat"):
        write_itk(folder / "transform" / name, itk_affine(numpy.eye(4)))
    texts = {"points/a.tsv": 'Peaks in MNI\nname\tx (mm)\ty\tz\tk\n"a b"\t1\t-2,5\t3\t1,234\nb\tn/a\t0\t0\tc\n',
             "points/a.node": "# a\n1 2 3 1 2.5 a b\n4 5 6 2 1 -\n",
             "points/a.json": '{"iEEGCoordinateUnits": "m", "a": [1, 2], "b": {"c": null}}',
             "edges/a.csv": ",a,b\na,0,1\nb,-1,0\n", "edges/b.txt": "source target w\n1 2 0.5\n", "edges/c.edge": "0 1\n1 0\n",
             "feat/a.fsf": 'set fmri(thresh) 3\nset fmri(regstandard) "a/b"\n/ContrastName1\t"a b"\n',
             "feat/a.txt": "Cluster Index\tVoxels\tP\t-log10(P)\n1\t9\t0\t50\n"}
    for name, text in texts.items():
        (folder / name).write_text(text, encoding="utf-8")
    (folder / "itk/chain").write_bytes(bytes([0, 1, 0]) + numpy.array(
        [*itk_affine(numpy.eye(4))[1], 0, 0, 0, *itk_field(numpy.ones((2, 2, 2, 3)), numpy.eye(4))[2], *range(99)], "f4").tobytes())


def write_texts(folder):
    """Those that are not whole inputs of their own, or that are refused."""
    texts = {"name_list/alone.txt": "name\nBackground\n" + rows("{name}"),
             "name_list/values.xml": afni_attribute("VALUE_LABEL_DTABLE", NAME_LISTS["afni.niml.lt"]),
             "name_list/points.xml": afni_attribute("ATLAS_LABEL_TABLE", NAME_LISTS["afni points.niml"]),
             "name_list/deep.xml": "<a>" * 64 + "<b/>",
             "transform/afni.1D": "# (DICOM-to-DICOM, row-by-row):\n1 0 0 5 0 1 0 0 0 0 1 4\n"}
    for name, text in texts.items():
        (folder / name).write_text(text, encoding="utf-8")


if __name__ == "__main__":
    write_samples(Path(sys.argv[1]))
    write_tract_samples(Path(sys.argv[1]))
    write_vertex_samples(Path(sys.argv[1]))
    write_texts(Path(sys.argv[1]))
    write_pipeline_files(Path(sys.argv[1]))
    write_flat_samples(Path(sys.argv[1], "flat"))
    for target, name in (("scene", "every.scene"), ("spreadsheet", "cohort.csv")):
        Path(sys.argv[1], target).mkdir(exist_ok=True)
        shutil.copy(Path(__file__).parents[1] / "released/1" / name, Path(sys.argv[1], target))
    write_bundle_edits(Path(sys.argv[1], "bundle"))
    write_models(Path(sys.argv[1], "spm_mat"))
    write_deformations(Path(sys.argv[1], "deformation"))
    write_bucket(Path(sys.argv[1], "image/bucket.nii"))
