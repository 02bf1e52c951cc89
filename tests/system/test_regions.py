"""Regions on vertices and voxels, and the anatomy."""
import json
import shutil

import h5py
import nibabel
import numpy
import pytest
from nibabel.affines import apply_affine
from nibabel.freesurfer import read_annot
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

import phantom as known
from programs import bake

CORTEX, WHITE_MATTER, DEEP = 1, 2, 4


def texts(dataset):
    return numpy.array([text.decode() for text in dataset])


def sampled(values, world_from_voxel, points):
    """The nearest voxels of a [K, J, I] volume."""
    i, j, k = numpy.rint(apply_affine(numpy.linalg.inv(world_from_voxel), points)).astype(int).T
    return values[k, j, i]


def labels_at(file, points):
    return sampled(file["labels/values"][:], file["labels/world_from_voxel"][:], points)


def piece_count(hemisphere):
    region, faces = hemisphere["region"][:], hemisphere["faces"][:]
    edges = numpy.concatenate([faces[:, :2], faces[:, 1:], faces[:, ::2]])
    edges = edges[region[edges[:, 0]] == region[edges[:, 1]]]
    graph = coo_matrix((numpy.ones(len(edges)), edges.T), shape=(len(region),) * 2)
    return connected_components(graph, directed=False)[0]


def true_names(side):
    names = numpy.array(["none", *(f"{side}.{name}" for name in list(known.REGIONS)[1:])])
    return names[known.surfaces(side)[2]]


def bake_without(phantom, folder, patterns, *words):
    shutil.copytree(phantom / "subject", folder / "subject", ignore=shutil.ignore_patterns(*patterns))
    bake(folder / "subject", *words, "--ao-samples", 16, "-o", folder / "out.h5")
    return h5py.File(folder / "out.h5")


def assert_ribbon_is_labelled(file, side):
    hemisphere = file["cortex"][side]
    region, faces = hemisphere["region"][:], hemisphere["faces"][:]
    faces = faces[(region[faces] > 0).all(axis=1)]
    weights = numpy.random.default_rng(1).dirichlet([1, 1, 1], len(faces))[..., None]
    white, pial = ((hemisphere[f"{name}/positions"][:][faces] * weights).sum(axis=1)
                   for name in ("white", "pial"))
    for height in (0, 0.4, 1):
        labels = labels_at(file, white + height * (pial - white))
        assert (file["regions/kind"][:][labels] == CORTEX).all()
        assert (labels[:, None] == region[faces]).any(axis=1).mean() > 0.99


def test_an_annot_gives_regions_exactly(phantom_bundle):
    with h5py.File(phantom_bundle) as file:
        names = texts(file["regions/name"])
        for side in ("lh", "rh"):
            assert (names[file[f"cortex/{side}/region"][:]] == true_names(side)).all()
            assert_ribbon_is_labelled(file, side)
        row = list(names).index("rh.superiorfrontal")
        assert texts(file["regions/title"])[row] == "Superior frontal"
        assert tuple(file["regions/color"][row]) == known.REGIONS["superiorfrontal"][1]
        assert (file["regions/side"][row], file["regions/kind"][row]) == (1, CORTEX)


def test_agreement_counts_mid_thickness_vertices_in_their_own_cortex(phantom, phantom_bundle):
    image = nibabel.load(phantom / "subject/mri/aparc+aseg.mgz")
    agrees = []
    for side, thousands in (("lh", 1), ("rh", 2)):
        placed = known.surfaces(side)[0]
        ids = sampled(numpy.asarray(image.dataobj).T, image.affine, (placed["white"] + placed["pial"]) / 2)
        agrees.extend(ids // 1000 == thousands)
    with h5py.File(phantom_bundle) as file:
        assert file["labels/surface_agreement"][()] == pytest.approx(numpy.mean(agrees), abs=1e-3)


def test_deep_structures_and_white_matter_keep_their_labels(phantom_bundle):
    with h5py.File(phantom_bundle) as file:
        rows = labels_at(file, known.to_scanner([known.THALAMI[10], known.THALAMI[49], (-35, 10, 20)]))
        assert list(file["regions/id"][:][rows]) == [10, 49, 2]
        assert list(file["regions/kind"][:][rows]) == [DEEP, DEEP, WHITE_MATTER]


def test_the_segmentation_gives_clean_regions(phantom, tmp_path):
    with bake_without(phantom, tmp_path, ["*.annot"]) as file:
        for side in ("lh", "rh"):
            hemisphere = file["cortex"][side]
            assert (texts(file["regions/name"])[hemisphere["region"][:]] == true_names(side)).mean() > 0.93
            assert piece_count(hemisphere) == len(known.REGIONS)
            assert_ribbon_is_labelled(file, side)


def test_an_annot_alone_gives_a_label_volume_and_masks_the_head(phantom, tmp_path):
    with bake_without(phantom, tmp_path, ["aparc+aseg.mgz", "brain.mgz"]) as file:
        assert_ribbon_is_labelled(file, "lh")
        anatomy = file["anatomy"]
        assert anatomy["is_masked"][()] == 1 and "atlases" not in file
        kept = apply_affine(anatomy["world_from_voxel"][:], numpy.argwhere(anatomy["values"][:].T == 130))
        pial = numpy.concatenate([hemisphere["pial/positions"] for hemisphere in file["cortex"].values()])
        assert KDTree(pial).query(kept)[0].max() < 8  # of the scalp and the nose, only what touches
        inside = known.to_scanner([(-35, 10, 20), known.THALAMI[49]])
        assert list(sampled(anatomy["values"][:], anatomy["world_from_voxel"][:], inside)) == [110, 90]


def test_without_any_parcellation_no_vertex_has_a_region(phantom, tmp_path):
    with bake_without(phantom, tmp_path, ["*.annot", "aparc+aseg.mgz"]) as file:
        assert not file["cortex/rh/region"][:].any() and file["cortex/rh/border_mm"][:].all()
        middle = (file["cortex/rh/white/positions"][:] + file["cortex/rh/pial/positions"][:]) / 2
        assert (file["regions/kind"][:][labels_at(file, middle)] == CORTEX).all()


def test_the_first_atlas_parcels_a_bare_cortex(phantom, tmp_path):
    mni = known.voxel_centers(known.MAP_SHAPE, known.MNI_FROM_MAP_VOXEL)
    ids = (known.segmentation(mni) > 0) * numpy.where(mni[:, 1] > -19.5, 1, 2)
    nibabel.Nifti1Image(ids.reshape(known.MAP_SHAPE).astype(numpy.uint8),
                        known.MNI_FROM_MAP_VOXEL).to_filename(tmp_path / "halves.nii")
    (tmp_path / "halves.txt").write_text("1 front\n2 back\n")
    with bake_without(phantom, tmp_path, ["*.annot", "aparc+aseg.mgz"],
                      "--atlas", tmp_path / "halves.nii", "--space", "mni") as file:
        names = texts(file["regions/name"])[file["cortex/lh/region"][:]]
        y = apply_affine(known.MNI_FROM_SCANNER, file["cortex/lh/pial/positions"][:])[:, 1]
        assert set(names[y > -14]) == {"lh.front"} and set(names[y < -25]) == {"lh.back"}


@pytest.mark.parametrize("factor", [1, 37.25])
def test_the_anatomy_keeps_its_values_and_its_place(phantom, tmp_path, factor):
    source = nibabel.load(phantom / "subject/mri/brain.mgz")
    values = source.get_fdata(dtype=numpy.float32) * factor
    nibabel.Nifti1Image(values, source.affine).to_filename(tmp_path / "t1.nii")
    with bake_without(phantom, tmp_path, ["lh.*"], "--anatomy", tmp_path / "t1.nii") as file:
        anatomy = file["anatomy"]
        assert ("source_values" in anatomy) == (factor != 1) and anatomy["values"].size < values.size / 2
        points = apply_affine(source.affine, numpy.argwhere(values))
        whole, drawn = (sampled(anatomy[name][:], anatomy["world_from_voxel"][:], points)
                        for name in ("values" if factor == 1 else "source_values", "values"))
        assert (whole == values[values > 0]).all()
        assert abs(drawn * anatomy["scale"][()] - whole).max() <= anatomy["scale"][()] / 2


def test_a_head_that_cannot_be_masked_is_warned_of(phantom, tmp_path):
    result = bake("--anatomy", phantom / "subject/mri/T1.mgz", "--quiet", "-o", tmp_path / "out.h5")
    assert "may show a face" in result.stderr
    with h5py.File(tmp_path / "out.h5") as file:
        assert file["anatomy/is_masked"][()] == 0


def whole_head_labels(phantom, path, number):
    """258 is FreeSurfer's number for the head; another can be told only by its size."""
    source = nibabel.load(phantom / "subject/mri/aparc+aseg.mgz")
    ids = numpy.asarray(source.dataobj).astype(numpy.int32)
    nibabel.MGHImage(numpy.where(ids, ids, number), source.affine).to_filename(path)
    return path


@pytest.mark.parametrize("number, is_masked", [(258, 1), (9000, 0)])
def test_a_segmentation_of_the_head_does_not_pass_for_a_mask(phantom, tmp_path, number, is_masked):
    result = bake("--anatomy", phantom / "subject/mri/T1.mgz", "--segmentation",
                  whole_head_labels(phantom, tmp_path / "all.mgz", number), "-o", tmp_path / "out.h5")
    with h5py.File(tmp_path / "out.h5") as file:
        assert file["anatomy/is_masked"][()] == is_masked == ("show a face" not in result.stderr)
        assert (number not in file["regions/id"][:]) == is_masked


@pytest.mark.parametrize("number, beside, is_inside, is_warned_of", [
    (258, "", False, False), (9000, "", True, True), (9000, "--anatomy=mri/brain.mgz", True, True),
    (258, "--keep-head", True, False)])
def test_labels_of_the_head_count_as_a_face(phantom, tmp_path, number, beside, is_inside, is_warned_of):
    bundle = tmp_path / "out.h5"
    told = bake("--segmentation", whole_head_labels(phantom, tmp_path / "all.mgz", number),
                *beside.split(), "-o", bundle, cwd=phantom / "subject").stderr
    assert ("labels may show a face" in told) == is_warned_of
    assert json.loads(bake("info", "--json", bundle).stdout)["may_show_face"] == is_inside
    assert ("face may be inside" in bake("info", bundle).stdout) == is_inside
    assert ("may show the face" in bake("pack", bundle, "-o", tmp_path / "small.h5").stderr) == is_inside


def test_a_real_segmentation_gives_each_region_one_piece(ecog_bundle):
    with h5py.File(ecog_bundle) as file:
        for hemisphere in file["cortex"].values():
            assert piece_count(hemisphere) == len(set(hemisphere["region"][:])) == 35


def test_destrieux_has_titles_and_lobes(data, tmp_path):
    subject = data / "subjects/fsaverage5"
    bake(subject, "--parcellation", "aparc.a2009s", "--ao-samples", 16, "-o", tmp_path / "out.h5")
    entries, _, names = read_annot(subject / "label/lh.aparc.a2009s.annot")
    wanted = numpy.array([f"lh.{name.decode()}" for name in names])[entries]
    with h5py.File(tmp_path / "out.h5") as file:
        found = texts(file["regions/name"])[file["cortex/lh/region"][:]]
        assert set(wanted[found != wanted]) <= {"lh.Unknown", "lh.Medial_wall"}
        assert not [title for title in texts(file["regions/title"]) if title[:2] in ("G ", "S ")]
        nodes = file["atlases/0/nodes"]
        parents = dict(zip(texts(nodes["name"]), texts(nodes["name"])[nodes["parent"][:]]))
        assert parents["lh.S_calcarine"] == "left-occipital"
        assert [name for name in parents if parents[name] == "left-other" and name[:4] in ("lh.G", "lh.S")] == []
