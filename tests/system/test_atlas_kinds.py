"""Atlases as other packages write them, the files that lie beside them, and the names of peaks."""
import csv

import h5py
import nibabel
import numpy
import pytest

import input_files as files
import phantom as model
from cohorts import QUICK
from input_files import LABELS, NAME_LISTS, NAMES, nifti, written
from programs import bake, refusal

FOUR = numpy.uint8(files.VALUES % 5)
SIDED = ["Motor_L", "Motor_R", "Auditory_L", "Auditory_R"]
AREAS = ["Left area 4", "Right area 4", "Left area 41", "Right area 41"]


def names_in(group):
    return {number: name.decode() for number, name in zip(group["id"][1:], group["name"][1:])}


def baked_names(tmp_path, *words):
    """The first atlas's {id: name}, and the warnings."""
    told = bake(*words, "--quiet", "-o", tmp_path / "out.h5").stderr
    with h5py.File(tmp_path / "out.h5") as bundle:
        return names_in(bundle["atlases/0/regions"]), told


def lines(pattern, names, first=1):
    return "".join(pattern.format(id=number, name=name) + "\n" for number, name in enumerate(names, first))


# ---- Lists ----

@pytest.mark.parametrize("pattern, names, above", [
    ("{id} {name}", AREAS, ""), ("{id} {name}", ["Area 4", "Lobule 4", "Area 6", "Lobule 6"], ""),
    ("{id}\t{name}\t200\t10\t20", AREAS, ""), ("{name}\n{id} 1 2 3 255", ["1", "3a", "46", "V 1"], ""),
    ("{name}", SIDED, ""), ("{name}", AREAS, ""), ("{name}", SIDED, "Background\n"),
    ("{name}", ["7Networks_LH_Vis_1", "3rd ventricle", "Frontal gyrus, inferior", "HIP-rh"], "name\n"),
    ("{name},1.5,2.5", SIDED, "region,x,y\n"), ("{name};{id}", AREAS, "Area;Code\n"),
    ("#00ff0{id},{name},{id}", SIDED, ""), ("F{id}G {name} {id}", SIDED, "")], ids=range(12))
def test_lists(tmp_path, pattern, names, above):
    found, told = baked_names(tmp_path, "--atlas", nifti(tmp_path / "a.nii", FOUR), "--names",
                              written(tmp_path / "n.txt", above + lines(pattern, names)))
    assert (found, told) == (dict(enumerate(names, 1)), "")


def test_names_alone_must_be_as_many_as_the_labels(tmp_path):
    def words(values, names):
        return ("--atlas", nifti(tmp_path / "a.nii", values), "--names",
                written(tmp_path / "n.txt", lines("{name}", names)))
    assert baked_names(tmp_path, *words(LABELS, NAMES.values())) == (NAMES, "")
    assert "check that the first" in baked_names(tmp_path, *words(FOUR, ["My atlas", *SIDED]))[1]
    assert "3 names without numbers" in refusal("bake", *words(FOUR, SIDED[:3]), "-o", tmp_path / "out.h5")


@pytest.mark.parametrize("flag", ["--atlas", "--segmentation"])
@pytest.mark.parametrize("code, text", [
    (30, NAME_LISTS["workbench.xml"]),
    (4, files.afni_attribute("VALUE_LABEL_DTABLE", NAME_LISTS["afni.niml.lt"])),
    (4, files.afni_attribute("ATLAS_LABEL_TABLE", NAME_LISTS["afni points.niml"]))],
    ids=["Workbench", "AFNI's values", "AFNI's points"])
def test_a_table_in_the_header(tmp_path, flag, code, text):
    assert baked_names(tmp_path, flag, files.extended(tmp_path / "a.nii", code, text, LABELS))[0] == NAMES


@pytest.mark.parametrize("name, content", [
    ("a.txt", "Drawn by hand.\nCite the paper.\nNot for sale.\n"), ("a.txt", ""), ("a.txt", bytes(range(256))),
    ("a.txt", "1 mm voxels\nSee the paper\n"), ("a.tsv", "index\tvolume\n1\t1520\n2\t980.5\n"),
    ("a.csv", "7,Of another atlas\n"), ("a.xml", "<svg><g></svg>"), ("a.xml", "<a>" * 100)], ids=range(8))
def test_a_file_beside_an_atlas_is_passed_over(tmp_path, name, content):
    written(tmp_path / name, content)
    written(tmp_path / "a.lut", NAME_LISTS["mricron.txt"])
    found, told = baked_names(tmp_path, "--atlas", nifti(tmp_path / "a.nii", LABELS))
    assert found == NAMES and f"the {name[1:]} file beside atlas 0 was passed over" in told


@pytest.mark.parametrize("name, first", [("aal", "Precentral_L"), ("AICHAmc", "G_Frontal_Sup-1")])
def test_mricrons_codes_are_no_part_of_a_name(tmp_path, name, first):
    path = files.TEMPLATES / f"{name}.nii.txt"
    if not path.exists():
        pytest.skip("mricron-data is not installed")
    assert baked_names(tmp_path, "--atlas", nifti(tmp_path / "a.nii", FOUR), "--names", path)[0][1] == first


# ---- Volumes ----

def chances():
    centers = numpy.array([(5, 5, 6), (12, 6, 6), (6, 13, 7), (14, 14, 6)])
    voxels = numpy.stack(numpy.indices((20, 20, 13)), -1)[..., None, :]
    return numpy.exp(-((voxels - centers) ** 2).sum(-1) / 5)


@pytest.mark.parametrize("frames, first", [(numpy.uint8(numpy.round(100 * chances())), 1),
                                           (numpy.float32(chances()), 0), (numpy.uint8(chances() > 0.3), 1)],
                         ids=["percent", "shares", "masks"])
def test_a_probabilistic_atlas_takes_the_likeliest(tmp_path, frames, first):
    written(tmp_path / "a.txt", lines("{id} {name}", SIDED, first))
    found, _ = baked_names(tmp_path, "--atlas", nifti(tmp_path / "a.nii", frames, numpy.eye(4)))
    assert found == dict(enumerate(SIDED, 1))
    wanted = (frames.argmax(-1) + 1) * (frames.max(-1) >= 0.005 * frames.max())
    with h5py.File(tmp_path / "out.h5") as bundle:
        labels = bundle["atlases/0/labels"]
        assert (numpy.bincount(labels["values"][:].ravel())[1:] == numpy.bincount(wanted.ravel())[1:]).all()


@pytest.mark.parametrize("frames", [numpy.stack([FOUR, 5 * (FOUR > 1) * FOUR], -1).astype("u1"),
                                    numpy.float32(100.5 + chances())], ids=["labels", "series"])
def test_other_frames_are_no_probabilities(tmp_path, frames):
    assert "not the probabilities" in refusal("bake", "--atlas", nifti(tmp_path / "a.nii", frames), "-o",
                                              tmp_path / "out.h5")


@pytest.mark.parametrize("flag, dtype, order", [("--atlas", "u4", "<"), ("--atlas", "f8", ">"),
                                                ("--segmentation", "i4", ">")])
def test_long_ids_stay_apart(tmp_path, flag, dtype, order):
    ids = [10155, 266440587, 266440588, 2147483647]
    path = nifti(tmp_path / "a.nii", numpy.array([0, *ids], dtype)[FOUR], order=order)
    assert baked_names(tmp_path, flag, path)[0] == {number: f"Region {number}" for number in ids}


def test_an_id_past_the_limit_is_refused(tmp_path):
    path = nifti(tmp_path / "a.nii", numpy.uint32(FOUR > 0) * numpy.uint32(3_000_000_001))
    assert "3000000001" in refusal("bake", "--atlas", path, "-o", tmp_path / "out.h5")


# ---- Numbers and names on the cortex ----

def table_of(bundle):
    return list(csv.DictReader(bake("table", bundle).stdout.splitlines(), delimiter="\t"))


def scattered_peaks(path, subject):
    """Single voxels all over the brain, and a little beyond it."""
    brain = nibabel.load(subject / "mri/brain.mgz")
    is_peak = numpy.zeros(brain.shape, bool)
    is_peak[::4, ::4, ::4] = numpy.roll(brain.get_fdata() > 0, 1, 1)[::4, ::4, ::4]
    return "--map", nifti(path, numpy.float32(5 * is_peak), brain.affine), "--threshold", 1


def renumbered(path, subject, renumber):
    source = nibabel.load(subject / "mri/aparc+aseg.mgz")
    return nifti(path, renumber(numpy.asarray(source.dataobj)).astype("i4"), source.affine)


@pytest.mark.parametrize("route", ["--anatomy=mri/brain.mgz", "--lh-pial=surf/lh.pial --rh-pial=surf/rh.pial"])
def test_an_atlas_gives_the_cortex_its_numbers_and_each_peak_one_name(phantom, tmp_path, route):
    subject = phantom / "subject"
    atlas = renumbered(tmp_path / "a.nii", subject, lambda ids: 10 * (ids % 1000) * (ids > 1000))
    bake(*route.split(), *scattered_peaks(tmp_path / "m.nii", subject), "--atlas", atlas, *QUICK,
         "-o", tmp_path / "out.h5", cwd=subject)
    with h5py.File(tmp_path / "out.h5") as bundle:
        found = {(name.decode(), number)
                 for name, number in zip(bundle["regions/name"], bundle["regions/id"]) if number}
        column = f"atlas_{len(bundle['atlases']) - 1}"
    assert found == {(f"{side}.Region {10 * index}", 10 * index) for side in ("lh", "rh")
                     for index, _, _ in model.REGIONS.values() if index}
    named = [row for row in table_of(tmp_path / "out.h5") if row[column]]
    assert len(named) > 200 and all(row["region"][3:] == row[column] for row in named)


def test_a_peak_in_plain_cortex_gets_its_gyrus_and_one_answer(phantom, tmp_path):
    """As on fsaverage, the segmented cortex has no parcels and reaches beyond the surfaces."""
    def plain(ids):
        cortex = numpy.select([ids >= 2000, ids >= 1000], [42, 3], ids)
        return numpy.where(ids, cortex, numpy.roll(cortex * (ids >= 1000), 2, 1))

    subject = phantom / "subject"
    bake(subject, "--segmentation", renumbered(tmp_path / "aseg.nii", subject, plain),
         *scattered_peaks(tmp_path / "m.nii", subject), *QUICK, "-o", tmp_path / "out.h5")
    rows = table_of(tmp_path / "out.h5")
    assert len(rows) > 200 and all(row["region"] == row["atlas_0"] for row in rows)

    # Only the medial wall has no gyrus.
    bare = [[float(row[axis]) for axis in "xyz"] for row in rows if row["region"].endswith(".cortex")]
    assert all(abs(x) < 20 for x, _, _, _ in (model.MNI_FROM_SCANNER @ [*at, 1] for at in bare))


def test_real_peaks_on_fsaverage_get_their_gyri(data, tmp_path):
    bake(data / "subjects/fsaverage5", "--spm", data / "spm/tone-counting", *QUICK, "-o", tmp_path / "out.h5")
    rows = table_of(tmp_path / "out.h5")
    assert rows and not [row for row in rows
                         if row["region"].endswith(".cortex") or row["region"] != row["atlas_0"]]
