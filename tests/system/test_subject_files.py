"""Surfaces, their labels, and subjects' folders as labs have them."""
import itertools
import shutil

import h5py
import nibabel
import numpy
import pytest
from nibabel.affines import apply_affine
from nibabel.freesurfer import read_annot, read_geometry
from numpy.testing import assert_allclose, assert_array_equal

import input_files as files
import phantom as model
from input_files import CONFORMED, GEOMETRY_TAG, PARCELS, SCANNER_FROM_TKR, integers, long_tag, packed, written
from programs import bake, refusal

TKR, FACES = files.blob()
SCANNER = apply_affine(SCANNER_FROM_TKR, TKR)


@pytest.fixture
def baked(tmp_path):
    """Bakes, and gives the open bundle with the log as its `log`."""
    numbers = itertools.count()

    def baked(*words, **options):
        path = tmp_path / f"{next(numbers)}.h5"
        log = bake(*words, "--ao-samples", 16, "-o", path, **options).stderr
        bundle = h5py.File(path)
        bundle.log = log
        return bundle
    return baked


@pytest.fixture
def refused(tmp_path):
    return lambda *words: refusal("bake", *words, "-o", tmp_path / "refused.h5")


@pytest.fixture
def subject(phantom, tmp_path):
    return shutil.copytree(phantom / "subject", tmp_path / "sujet é 1")


def assert_placed(bundle, positions=SCANNER, surface="lh/white"):
    assert_allclose(bundle[f"cortex/{surface}/positions"], positions, atol=1e-3, rtol=0)


def vertex_names(bundle, side="lh"):
    names = numpy.array(["", *(name.decode().removeprefix(f"{side}.")
                               for name in bundle["regions/name"][1:])])
    return list(names[bundle[f"cortex/{side}/region"][:]])


# ---- Surfaces ----

@pytest.mark.parametrize("content", [
    files.triangles(TKR, FACES),
    files.triangles(TKR, FACES, GEOMETRY_TAG, creator=b"one line\n"),
    files.triangles(TKR, FACES, long_tag(3, b"mris_smooth\0") + integers(30, 3) + b"abc"
                    + long_tag(23, bytes(9)) + GEOMETRY_TAG + long_tag(3, b"x")),
    files.triangles(SCANNER, FACES, integers(2, 1) + GEOMETRY_TAG),
    files.quads(TKR, FACES[:, [0, 1, 2, 2]], short=True),
    files.quads(TKR, FACES[:, [0, 0, 1, 2]], short=False),
    files.triangles(TKR, FACES[:, ::-1]),
], ids=["usual", "bare geometry", "other tags", "real RAS", "short quads", "float quads",
        "clockwise"])
def test_freesurfer_surfaces(tmp_path, baked, content):
    bundle = baked("--lh-white", written(tmp_path / "lh.white", content))
    assert_placed(bundle)
    faces = bundle["cortex/lh/faces"][:]
    assert_array_equal(numpy.sort(faces), numpy.sort(FACES))
    assert (numpy.linalg.det((SCANNER - SCANNER.mean(0))[faces]) > 0).all()


def test_quads_split_as_in_freesurfer(tmp_path, baked):
    cube = numpy.array(list(itertools.product((0, 10), repeat=3)))
    corners = numpy.array([[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4],
                           [1, 5, 7, 3]])
    faces = baked("--lh-white", written(tmp_path / "lh.white",
                                        files.quads(cube, corners, True)))["cortex/lh/faces"]
    assert faces[:4].tolist() == [[0, 1, 2], [3, 2, 1], [4, 6, 7], [4, 7, 5]]  # selectors 2 and 7


@pytest.mark.parametrize("trailer", [b"", integers(2, 0, 20) + files.geometry_lines(
    (1, 1, 1), numpy.eye(4), "0  # invalid").encode()], ids=["none", "invalid"])
def test_a_surface_without_geometry_borrows_it(tmp_path, baked, trailer):
    for folder in ("surf", "mri"):
        (tmp_path / folder).mkdir()
    white = written(tmp_path / "surf/lh.white", files.triangles(TKR, FACES, trailer))
    assert "warning: the surfaces have no volume geometry" in baked(tmp_path).log
    assert_placed(baked("--lh-white", white, "--lh-pial",
                        written(tmp_path / "pial", files.triangles(TKR, FACES))))
    nibabel.MGHImage(numpy.ones(CONFORMED[0], numpy.uint8),
                     CONFORMED[1]).to_filename(tmp_path / "mri/orig.mgz")
    bundle = baked(tmp_path)
    assert_placed(bundle)
    assert "placed by that of orig.mgz" in bundle.log


@pytest.mark.parametrize("content, cause", [
    (files.triangles(TKR, FACES)[:-4], "geometry is cut short"),
    (files.triangles(TKR, FACES, b"")[:-1], "cut short"),
    (files.triangles(TKR, FACES + 1), "uses vertex 40"),
    (files.triangles(TKR * numpy.nan, FACES), "nan"),
    (b"\xff\xff\xfe\n\n" + integers(2 ** 31 - 1, 2 ** 31 - 1), "less than its header says"),
    (b"\xff\xff\xff" + integers(40, 76, 1) + bytes(160), "like lh.curv"),
], ids=range(6))
def test_bad_surfaces_are_refused(tmp_path, refused, content, cause):
    assert cause in refused("--lh-white", written(tmp_path / "lh.white", content))


def test_two_million_vertices_are_within_the_limits(tmp_path, refused):
    """Labels of another size stop the bake once the surface has been read."""
    large = files.triangles(numpy.resize(TKR, (2_000_000, 3)), numpy.resize(FACES, (4_000_000, 3)))
    labels = written(tmp_path / "lh.annot", files.annot([0], files.color_table(PARCELS)))
    assert "lh.white has 2000000;" in refused("--lh-white", written(tmp_path / "lh.white", large),
                                              "--lh-annot", labels)


@pytest.mark.parametrize("encoding", files.ENCODINGS)
def test_gifti_storage(tmp_path, baked, encoding):
    keys = numpy.arange(len(TKR)) % 3 * 7
    for by_columns, big in itertools.product((False, True), repeat=2):
        storage = {"encoding": encoding, "by_columns": by_columns, "big": big}
        labels = files.gifti_labels(tmp_path / "l.gii", keys, {14: PARCELS[1], 7: PARCELS[2]},
                                    **storage)
        bundle = baked("--lh-white", files.gifti_surface(tmp_path / "s.GII", SCANNER, FACES,
                                                         **storage), "--lh-annot", labels)
        assert_placed(bundle)
        assert_array_equal(bundle["cortex/lh/faces"], FACES)
        assert vertex_names(bundle) == [{0: "", 7: "insula", 14: "cuneus"}[key] for key in keys]


@pytest.mark.parametrize("positions, space, has_geometry, flags", [
    (TKR, "UNKNOWN", True, []), (TKR, "TALAIRACH", True, []), (SCANNER, "SCANNER_ANAT", True, []),
    (SCANNER, "UNKNOWN", False, []), (SCANNER, "UNKNOWN", True, ["--surface-space=scanner"]),
    (TKR, "SCANNER_ANAT", True, ["--surface-space=tkr"])])
def test_gifti_spaces(tmp_path, baked, positions, space, has_geometry, flags):
    path = files.gifti_surface(tmp_path / "lh.gii", positions, FACES,
                               files.gifti_space(space, has_geometry))
    assert_placed(baked("--lh-white", path, *flags))


# ---- .annot ----

@pytest.mark.parametrize("version, indices", [(1, [0, 1, 2, 3]), (2, [9, 4, 30, 31])])
def test_annot(tmp_path, baked, version, indices):
    cuneus, insula = PARCELS[1], PARCELS[2]
    table = dict(zip(indices, [insula, cuneus, ("twin", cuneus[1]), ("empty", (1, 2, 3))]))
    cases = [(packed(cuneus[1]), "cuneus"), (packed(insula[1]) + (5 << 24), "insula"), (0, ""),
             (packed(insula[1]) + 1, ""), (-1, "")]
    values, names = zip(*(cases[vertex % len(cases)] for vertex in range(len(TKR))))
    bundle = baked("--lh-white", written(tmp_path / "lh.white", files.triangles(TKR, FACES)),
                   "--lh-annot",
                   written(tmp_path / "lh.annot",
                           files.annot(values, files.color_table(table, version))))
    assert vertex_names(bundle) == list(names)
    assert "several labels one colour" in bundle.log


def test_bad_annots_are_refused(tmp_path, refused):
    white, table = written(tmp_path / "lh.white",
                           files.triangles(TKR, FACES)), files.color_table(PARCELS)
    whole = files.annot([0] * 40, table)
    for content, cause in [(files.annot([0] * 39, table), "has 39 vertices"),
                           (files.annot([0] * 40, b""), "no colour table"),
                           (whole[:-1], "cut short"),
                           (whole[:4] + integers(40) + whole[8:], "vertex 40 of 40")]:
        assert cause in refused("--lh-white", white, "--lh-annot",
                                written(tmp_path / "lh.annot", content))


# ---- Folders ----

def test_a_name_under_subjects_dir(subject, baked):
    bundle = baked(subject.name, env={"SUBJECTS_DIR": subject.parent})
    for side, name in itertools.product(("lh", "rh"), ("pial", "white")):
        assert_placed(bundle, model.surfaces(side)[0][name], f"{side}/{name}")
    assert_allclose(bundle["space/mni_from_world"], model.MNI_FROM_SCANNER, atol=1e-9)


def test_broken_links_give_way_to_their_targets(subject, baked, refused):
    (subject / "surf/lh.pial").rename(subject / "surf/lh.pial.T1")
    (subject / "surf/rh.pial").rename(subject / "surf/rh.pial.T2")
    shutil.copy(subject / "surf/rh.white", subject / "surf/rh.pial.T1")
    written(subject / "surf/lh.pial", b"XSym\n0010\nlh.pial.T1\n".ljust(1067))
    (subject / "surf/rh.pial").symlink_to("/elsewhere/rh.pial.T2")
    bundle = baked(subject)
    for side in ("lh", "rh"):
        assert_placed(bundle, model.surfaces(side)[0]["pial"], f"{side}/pial")
        assert f"{side}.pial is a broken link" in bundle.log
    (subject / "surf/lh.pial.T1").unlink()
    assert "lh.pial: is not a FreeSurfer or GIFTI surface" in refused(subject)


def test_fastsurfer(subject, baked):
    (subject / "mri/aparc+aseg.mgz").rename(subject / "mri/aparc.DKTatlas+aseg.deep.mgz")
    (subject / "mri/T1.mgz").rename(subject / "mri/orig_nu.mgz")
    (subject / "mri/brain.mgz").rename(subject / "mri/mask.mgz")
    for side in ("lh", "rh"):
        (subject / f"label/{side}.aparc.annot").rename(
            subject / f"label/{side}.aparc.DKTatlas.mapped.annot")
    assert "rh.aparc.DKTatlas.mapped.annot" in baked(subject).log
    shutil.rmtree(subject / "surf")
    bundle = baked(subject)
    assert b"rh.precentral" in bundle["regions/name"][:]
    assert bundle["anatomy/values"][:].max() == 110  # the scalp, at 130, is masked away


def test_any_parcellation(subject, baked, refused):
    rows = numpy.arange(3000) // 1500
    written(subject / "label/lh.mine.annot",
            files.annot([packed(PARCELS[1 + row][1]) for row in rows], files.color_table(PARCELS)))
    assert vertex_names(baked(subject, "--parcellation", "mine")) == [PARCELS[1 + row][0]
                                                                      for row in rows]
    assert "choose from aparc, mine" in refused(subject, "--parcellation", "yours")


def test_one_surface_and_no_volumes(subject, phantom, baked):
    for path in [*subject.glob("mri/*.mgz"), *subject.glob("surf/lh.*"), subject / "surf/rh.white"]:
        path.unlink()
    bundle = baked(subject, "--spm", phantom / "spm")
    assert list(bundle["cortex"]) == ["rh"]
    assert "baked without: lh.pial, lh.white, rh.white, anatomy, segmentation" in bundle.log
    assert_allclose(bundle["maps/0/world_from_voxel"],
                    model.SCANNER_FROM_MNI @ model.MNI_FROM_MAP_VOXEL, atol=1e-6)


def test_mismatched_files_are_refused(subject, tmp_path, refused):
    left, right = subject / "surf/lh.white", subject / "surf/rh.white"
    assert "has 3200 vertices" in refused(subject, "--lh-white", right)
    assert "lies to the right" in refused("--lh-white", right, "--rh-white", left)
    assert "no pial or white" in refused("--lh-annot", subject / "label/lh.aparc.annot")
    assert "lies outside the segmentation" in refused(subject, "--segmentation",
                                                      files.nifti(tmp_path / "s.nii", files.LABELS))
    assert "no surfaces in surf/" in refused(subject.parent)


def test_an_anatomy_from_elsewhere_is_noticed_beside_a_good_segmentation(phantom, tmp_path):
    brain = nibabel.load(phantom / "subject/mri/brain.mgz")
    moved = nibabel.affines.from_matvec(numpy.eye(3), [0, 25, 0]) @ brain.affine
    nibabel.MGHImage(numpy.asarray(brain.dataobj), moved).to_filename(tmp_path / "moved.mgz")
    told = bake(phantom / "subject", "--anatomy", tmp_path / "moved.mgz", "--ao-samples", 16,
                "-o", tmp_path / "out.h5").stderr
    assert "lies within the anatomy" in told and "lies within the segmentation" not in told


def test_names_from_the_file_then_freesurfer_home(tmp_path, baked):
    ids = numpy.where(files.LABELS, 17, 53).astype(numpy.float32)
    written(tmp_path / "FreeSurferColorLUT.txt",
            "17 Left-Seahorse 1 2 3 0\n53 Right-Seahorse 4 5 6 0\n")
    plain = files.mgh(tmp_path / "plain.mgh", ids + 1e-4)
    own = files.mgh(tmp_path / "own.mgh", ids, trailer=bytes(20)
                    + files.color_table({17: ("Mine", (7, 8, 9))}))
    for path, home, names in [(plain, "", [b"Left-Hippocampus", b"Right-Hippocampus"]),
                              (own, tmp_path, [b"Mine", b"Right-Seahorse"])]:
        assert list(baked("--segmentation", path,
                          env={"FREESURFER_HOME": home})["regions/name"][1:]) == names


# ---- Against nibabel, mostly on real data ----

def scanner_positions(subject, name):
    header = nibabel.load(subject / "mri/brain.mgz").header
    positions, faces = read_geometry(subject / "surf" / name)
    return apply_affine(header.get_vox2ras() @ numpy.linalg.inv(header.get_vox2ras_tkr()),
                        positions), faces


def assert_reads_as_nibabel(bundle, subject, parcellation="aparc"):
    for path in [*subject.glob("surf/*.pial"), *subject.glob("surf/*.white"),
                 *subject.glob("surf/*.inflated")]:
        positions, faces = scanner_positions(subject, path.name)
        assert_placed(bundle, positions, path.name.replace(".", "/"))
        assert_array_equal(bundle[f"cortex/{path.stem}/faces"], faces)
    for path in subject.glob(f"label/?h.{parcellation}.annot"):
        rows, _, names = read_annot(path)
        names = ["" if name.lower() == b"unknown" or b"Medial" in name
                 and b"all" in name else name.decode() for name in names]
        assert vertex_names(bundle, path.name[:2]) == [names[row] if row >= 0 else ""
                                                       for row in rows]


def test_the_phantom(phantom, phantom_bundle):
    assert_reads_as_nibabel(h5py.File(phantom_bundle), phantom / "subject")


def test_sample_ecog(data, ecog_bundle):
    assert_reads_as_nibabel(h5py.File(ecog_bundle), data / "subjects/sample-ecog")


@pytest.mark.parametrize("name, parcellation", [
    ("fsaverage5", "aparc"), ("fsaverage5", "aparc.a2009s"),
    ("fsaverage5", "Yeo2011_7Networks_N1000"),
    ("left-white-only", "aparc"), ("left-white-only", "aparc.a2009s")])
def test_real_subjects(data, baked, name, parcellation):
    subject = data / "subjects" / name
    assert_reads_as_nibabel(baked(subject, "--parcellation", parcellation), subject, parcellation)


def test_real_loose_surfaces(data, baked, refused):
    for name in ("lh.tinysurface", "lh.inflated.nofix"):
        path = data / "formats/freesurfer" / name
        assert_placed(baked("--lh-white", path, "--surface-space=scanner"), read_geometry(path)[0])
    folder = data / "formats/nibabel/gifti"
    for path in (folder / "ascii.gii", folder / "external.gii"):
        assert_placed(baked("--lh-white", path, "--surface-space=scanner"),
                      nibabel.load(path).agg_data("pointset"))
    assert "uses vertex 6402 of 10" in refused("--lh-white", folder / "base64bin.gii")  # an excerpt
    assert "has no points" in refused("--lh-white", folder / "gzipbase64.gii")


@pytest.mark.parametrize("name", ["label.gii", "rh.aparc.annot.gii"])
def test_real_gifti_labels(data, tmp_path, baked, name):
    path = data / "formats/nibabel/gifti" / name
    image = nibabel.load(path)
    keys, names = image.darrays[0].data, image.labeltable.get_labels_as_dict()
    white = written(tmp_path / "lh.white",
                    files.triangles(numpy.resize(TKR, (len(keys), 3)), FACES))
    found = vertex_names(baked("--lh-white", white, "--lh-annot", path))
    names = {key: name for key, name in names.items() if name not in ("unknown", "???")}
    assert found == [names.get(key, "") for key in keys]


def test_colin27_from_loose_files(data, baked):
    folder = data / "subjects/colin27"
    surfaces = {f"{side}/{kind}": folder / f"surfaces/{name}_{side}.gii" for side in ("lh", "rh")
                for kind, name in (("pial", "pia"), ("white", "wm"), ("inflated", "inflated"))}
    bundle = baked(*(f"--{name.replace('/', '-')}={path}" for name, path in surfaces.items()),
                   "--anatomy", folder / "anatomicals/raw.nii.gz", "--segmentation",
                   folder / "anatomicals/aseg.nii.gz",
                   "--to-mni", "identity", "--atlas", files.TEMPLATES / "aal.nii.gz", "--map",
                   data / "spm/motor/motor_4t95vol.nii.gz")
    for name, path in surfaces.items():
        assert_placed(bundle, nibabel.load(path).agg_data("pointset"), name)
    titles, first = (line.split("\t")
                     for line in bake("table", bundle.filename).stdout.splitlines()[:2])
    peak = dict(zip(titles, first))
    assert [float(peak[axis]) for axis in "xyz"] == [48, -14, 56]
    assert "precentral_r" in peak["region"].lower()
