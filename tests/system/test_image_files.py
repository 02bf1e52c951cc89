"""Each trap of NIfTI, Analyze and MGH. A bundle of one map keeps its values and its matrix."""
import gzip
import itertools
import resource

import h5py
import nibabel
import numpy
import pytest
import scipy.io
import scipy.stats
from nibabel.affines import from_matvec
from numpy.testing import assert_allclose, assert_array_equal

from cohorts import limited
from input_files import (LIA, OBLIQUE, VALUES, analyze, counting_from_one, gzipped, mgh, nifti,
                         patch, written)
from programs import bake, refusal

DOUBT = "LEFT AND RIGHT MAY BE SWAPPED"
MIRROR = numpy.diag([-1.0, 1, 1, 1])
CENTERED = from_matvec(numpy.diag([-2.0, 3, 4]), [2, -4.5, -8])


@pytest.fixture
def check(tmp_path):
    """Bakes the files as maps. Each must give these values and this matrix."""
    def check(*paths, values=VALUES, affine=OBLIQUE, doubted=False):
        maps = [word for path in paths for word in ("--map", path)]
        log = bake("--threshold", 1e9, *maps, "--quiet", "-o", tmp_path / "out.h5").stderr
        with h5py.File(tmp_path / "out.h5") as bundle:
            for number, path in enumerate(paths):
                assert_array_equal(bundle[f"maps/{number}/values"][:].T, numpy.float32(values),
                                   path.name)
                wanted = affine[number] if isinstance(affine, list) else affine
                assert_allclose(bundle[f"maps/{number}/world_from_voxel"], wanted, atol=2e-3,
                                err_msg=path.name)
        assert log.count(DOUBT) == doubted * len(paths)
    return check


def refused(path, **options):
    line = refusal("bake", "--map", path, "-o", path.with_name("refused.h5"), **options)
    assert path.stem in line and not path.with_name("refused.h5").exists()
    return line


def test_every_container_and_byte_order(tmp_path, check):
    kinds = [nibabel.Nifti1Image, nibabel.Nifti2Image, nibabel.Nifti1Pair, nibabel.Nifti2Pair]
    paths = []
    for number, (kind, order, packs) in enumerate(itertools.product(kinds, "<>", (False, True))):
        path = nifti(tmp_path / f"{number}.{'nii' if kind.header_class.is_single else 'hdr'}",
                     kind=kind, order=order)
        if packs and path.suffix == ".hdr":
            gzipped(path.with_suffix(".img"))
        paths.append(gzipped(path) if packs else path)
    check(*paths)


def test_every_real_type(tmp_path, check):
    for kinds, values in (("u1 u2 u4 u8", VALUES + 150), ("i1 i2 i4 i8 f4 f8", VALUES - 30)):
        check(*(nifti(tmp_path / f"{kind}{number}.nii", values.astype(kind), order=order)
                for kind in kinds.split() for number, order in enumerate("<>")), values=values)


@pytest.mark.parametrize("code, name", [(32, "COMPLEX64"), (128, "RGB24"), (1536, "FLOAT128")])
def test_other_types_are_refused_by_name(tmp_path, code, name):
    assert name in refused(nifti(tmp_path / "map.nii", datatype=code))


def test_scaling(tmp_path, check):
    stored = VALUES.astype(numpy.int16)
    path = nifti(tmp_path / "scaled.nii", stored, scl_slope=-0.37, scl_inter=5.1)
    check(path, values=nibabel.load(path).get_fdata())
    check(*(nifti(tmp_path / f"{slope}.nii", stored, scl_slope=slope, scl_inter=5)
            for slope in (0, numpy.nan, numpy.inf)))


def test_nan_and_infinity_are_kept(tmp_path, check):
    values = numpy.float32(numpy.select([VALUES < 9, VALUES > 60], [numpy.nan, numpy.inf], VALUES))
    check(nifti(tmp_path / "holes.nii", values), values=values)


def test_units(tmp_path, check):
    check(*(nifti(tmp_path / f"{code}.nii", affine=numpy.diag([scale] * 3 + [1]) @ OBLIQUE,
                  xyzt_units=code + 8)
            for code, scale in enumerate([1, 1e-3, 1, 1e3])))


@pytest.mark.parametrize("unset", ["sform_code", "qform_code"])
def test_all_48_axis_orders(tmp_path, check, unset):
    affines = [OBLIQUE[:, [*order, 3]] * [*signs, 1] for order in itertools.permutations(range(3))
               for signs in itertools.product((1, -1), repeat=3)]
    check(*(nifti(tmp_path / f"{number}.nii", affine=affine, **{unset: 0})
            for number, affine in enumerate(affines)), affine=affines)


def test_sform_against_qform(tmp_path, check):
    check(nifti(tmp_path / "shifted.nii", qoffset_x=99),
          nifti(tmp_path / "unused.nii", sform_code=0, srow_x=[9, 9, 9, 9]))
    check(nifti(tmp_path / "mirrored.nii", pixdim=[1, 2, 3, 2.5, 1, 1, 1, 1]),
          nifti(tmp_path / "broken.nii", srow_x=[numpy.nan] * 4),
          nifti(tmp_path / "negative.nii", sform_code=0, pixdim=[-1, -2, 3, 2.5, 1, 1, 1, 1]),
          doubted=True)
    check(nifti(tmp_path / "qfac.nii", affine=MIRROR @ OBLIQUE, sform_code=0,
                pixdim=[0, 2, 3, 2.5, 1, 1, 1, 1]), affine=MIRROR @ OBLIQUE)
    check(nifti(tmp_path / "neither.nii", affine=numpy.diag([2, 3, 4, 1]), sform_code=0,
                qform_code=0), affine=CENTERED, doubted=True)
    assert "matrix" in refused(nifti(tmp_path / "flat.nii", qform_code=0, srow_x=[0] * 4))


def test_offsets_and_ranks(tmp_path, check):
    check(nifti(tmp_path / "zero.nii", vox_offset=0), nifti(tmp_path / "far.nii", vox_offset=2368),
          nifti(tmp_path / "five.nii", VALUES[..., None, None]))
    check(nifti(tmp_path / "slice.nii", dim=[2, 3, 4, 0, 0, 0, 0, 0]), values=VALUES[..., :1])


def test_the_content_decides_not_the_name(tmp_path, check):
    twin = gzipped(nifti(tmp_path / "twin.nii"))
    nifti(tmp_path / "twin.nii", -VALUES)
    nifti(tmp_path / "pair.hdr", kind=nibabel.Nifti1Pair)
    data = nifti(tmp_path / "no extension").read_bytes()
    check(twin, tmp_path / "no extension", gzipped(nifti(tmp_path / "packed.nii"), "packed.nii"),
          gzipped(nifti(tmp_path / "a"), "Sujet é 1.NII.gz"), tmp_path / "pair.hdr",
          written(tmp_path / "members.nii.gz", gzip.compress(data[:400]) + gzip.compress(data[400:])
                  + bytes(9)))
    check((tmp_path / "pair.img").rename(tmp_path / "pair.IMG"), tmp_path / "pair.hdr")


def test_analyze_origin_and_flip(tmp_path, check):
    placed = from_matvec(numpy.diag([-2.0, 3, 4]), [4, 0, -12])
    check(*(analyze(tmp_path / f"{number}.hdr", order=order, origin=[3, 1, 4, 0, 0])
            for number, order in enumerate("<>")),
          analyze(tmp_path / "negative.hdr", origin=[3, 1, 4, 0, 0],
                  pixdim=[0, -2, 3, 4, 0, 0, 0, 0]), affine=placed, doubted=True)
    check(analyze(tmp_path / "centered.hdr"), analyze(tmp_path / "sizeless.hdr", order=">",
                                                      sizeof_hdr=0), affine=CENTERED, doubted=True)


def test_analyze_scale_and_private_types(tmp_path, check):
    stored = VALUES.astype(numpy.int16)
    check(analyze(tmp_path / "scale.hdr", stored, scl_slope=0.5, scl_inter=3),
          analyze(tmp_path / "ranges.hdr", stored, scl_slope=0, glmin=2, glmax=62, cal_min=4,
                  cal_max=34),
          values=VALUES / 2 + 3, affine=CENTERED, doubted=True)
    wide = stored.astype(numpy.uint16) * 1000
    check(analyze(tmp_path / "private.hdr", wide.view(numpy.int16), datatype=132), values=wide,
          affine=CENTERED, doubted=True)


@pytest.mark.parametrize("saving", [{"format": "4"}, {"format": "5"}, {"do_compression": True}])
def test_analyze_sidecar(tmp_path, check, saving):
    path, matrix = analyze(tmp_path / "map.hdr", origin=[3, 1, 4, 0, 0]), counting_from_one(OBLIQUE)
    scipy.io.savemat(tmp_path / "map.mat", {"M": numpy.eye(4), "mat": matrix}, **saving)
    check(path)
    scipy.io.savemat(tmp_path / "map.mat", {"M": MIRROR @ matrix}, **saving)
    check(path, doubted=True)


def test_an_unreadable_sidecar_is_not_ignored(tmp_path, check):
    path = analyze(tmp_path / "map.hdr")
    scipy.io.savemat(tmp_path / "map.mat", {"mat": counting_from_one(OBLIQUE)})
    whole = (tmp_path / "map.mat").read_bytes()
    for content in (b"1 0 0 0\n", whole[:-20], whole.replace(b"mat\0", b"xyz\0")):
        written(tmp_path / "map.mat", content)
        assert "map.mat" in refused(path)
    check(nifti(tmp_path / "map.nii"))  # FSL keeps files of that name beside NIfTI images


def test_a_series_takes_its_sidecars_first_matrix(tmp_path):
    path = nifti(tmp_path / "run.nii", numpy.stack([VALUES, -VALUES], -1), numpy.eye(4))
    scipy.io.savemat(tmp_path / "run.mat",
                     {"mat": numpy.stack([counting_from_one(OBLIQUE), numpy.eye(4)], -1)})
    assert "for each frame" in bake("--series", gzipped(path), "-o", tmp_path / "out.h5").stderr
    with h5py.File(tmp_path / "out.h5") as bundle:
        assert_allclose(bundle["series/0/world_from_voxel"], OBLIQUE, atol=1e-9)
        assert_array_equal(bundle["series/0/values"][1].T, -VALUES)
    written(tmp_path / "run.mat", b"MATLAB 7.3 MAT-file".ljust(512))
    assert "-v7.3" in bake("--series", path.with_name("run.nii.gz"), "-o", tmp_path / "out.h5").stderr


def test_mgh(tmp_path, check):
    check(*(gzipped(mgh(tmp_path / "a", VALUES.astype(kind)), f"{kind}.mgz")
            for kind in ("u1", "i2", "u2", "i4", "f4")),
          patch(mgh(tmp_path / "intent.mgh"), 0, ">i", 0x0301),
          mgh(tmp_path / "trailer.mgh", trailer=bytes(7)))
    check(patch(mgh(tmp_path / "unplaced.mgh"), 28, ">h", 0),
          affine=from_matvec(LIA, -LIA @ [1.5, 2, 2.5]), doubted=True)


@pytest.mark.parametrize("code, name", [(2, "long"), (5, "bitmap"), (6, "tensor"), (7, "complex")])
def test_other_mgh_types_are_refused_by_name(tmp_path, code, name):
    assert name in refused(patch(mgh(tmp_path / "map.mgh"), 20, ">i", code))


def test_missing_voxels_are_refused(tmp_path):
    data = nifti(tmp_path / "map.nii").read_bytes()
    packed = gzip.compress(data)
    for content in (b"", data[:200], data[:-1], packed[:-1], packed[:-40], gzip.compress(data[:-1]),
                    packed[:-8] + bytes(4) + packed[-4:]):
        refused(written(tmp_path / "map.nii", content))
    analyze(tmp_path / "map.hdr").with_suffix(".img").unlink()
    assert ".img" in refused(tmp_path / "map.hdr")


def test_a_false_claim_is_refused_before_any_allocation(tmp_path):
    huge = {"dim": [3, 1000, 1000, 1000, 1, 1, 1, 1]}
    for path in (nifti(tmp_path / "plain.nii", **huge),
                 gzipped(nifti(tmp_path / "packed.nii", **huge)),
                 patch(mgh(tmp_path / "claim.mgh"), 4, ">3i", 1000, 1000, 1000)):
        assert "fewer voxels" in refused(path, preexec_fn=limited(resource.RLIMIT_DATA, 200 << 20))
    assert "limits" in refused(nifti(tmp_path / "vast.nii", dim=[3, 2000, 2000, 2000, 1, 1, 1, 1]))


@pytest.mark.parametrize("fields, title, threshold", [
    ({"descrip": b"SPM{T_[12.5]} - contrast 2: a > b: late"}, "a > b: late",
     scipy.stats.t.isf(0.001, 12.5)),
    ({"descrip": b"SPM{F_[2.0,98.0]} - contrast 1: caf\xe9"}, "café",
     scipy.stats.f.isf(0.001, 2, 98)),
    ({"intent_code": 3, "intent_p1": 30}, "Map 0", scipy.stats.t.isf(0.001, 30))])
def test_the_statistic_comes_from_the_header(tmp_path, fields, title, threshold):
    bake("--map", nifti(tmp_path / "map.nii", **fields), "-o", tmp_path / "out.h5")
    with h5py.File(tmp_path / "out.h5") as bundle:
        assert bundle["maps/0/title"][()].decode() == title
        assert bundle["maps/0/threshold"][()] == pytest.approx(threshold, abs=1e-4)


def test_an_analysis_gives_each_map_once(tmp_path):
    nifti(tmp_path / "spmT_0002.hdr", 2 * VALUES, kind=nibabel.Nifti1Pair)
    gzipped(nifti(tmp_path / "spmT_0010.nii", 3 * VALUES), "spmT_0010.NII.GZ")
    for name in ("spmF_0003.nii", "spmT_0002_thresh.nii", "con_0001.nii", "._spmT_0001.nii"):
        nifti(tmp_path / name)
    bake("--spm", tmp_path, "-o", tmp_path / "out.h5")
    with h5py.File(tmp_path / "out.h5") as bundle:
        assert [group["values"][0, 0, 0] for group in bundle["maps"].values()] == [1, 2, 3]


def check_as_anatomy(path, values, affine, output):
    """Far quicker than as a map. The bundle keeps only the box around what is not 0."""
    bake("--anatomy", path, "-o", output)
    with h5py.File(output) as bundle:
        group = bundle["anatomy"]
        kept = group["source_values" if "source_values" in group else "values"][:].T
        shift = numpy.linalg.inv(affine) @ group["world_from_voxel"][:]
    assert_allclose(shift, from_matvec(numpy.eye(3), shift[:3, 3].round()), atol=1e-4)
    box = tuple(slice(start, start + size)
                for start, size in zip(shift[:3, 3].round().astype(int), kept.shape))
    assert numpy.array_equal(kept, values[box]) and numpy.count_nonzero(
        kept) == numpy.count_nonzero(values), path


def test_every_real_image_reads_as_nibabel_reads_it(data, tmp_path, check):
    paths = sorted(path for pattern in ("*.nii", "*.nii.gz", "*.mgz", "*.img")
                   for path in data.rglob(pattern) if "surface-data" not in path.parts)
    assert len(paths) > 30
    for path in paths:
        image = nibabel.load(path)
        if "subjects" in path.parts:
            check_as_anatomy(path, numpy.asanyarray(image.dataobj), image.affine,
                             tmp_path / "out.h5")
            continue
        values = numpy.float32(image.get_fdata()).reshape(*image.shape[:3], -1)
        if values.shape[3] == 1:
            check(path, values=values[..., 0], affine=image.affine,
                  doubted=isinstance(image, nibabel.Spm2AnalyzeImage))
            continue
        bake("--series", path, "-o", tmp_path / "out.h5")
        with h5py.File(tmp_path / "out.h5") as bundle:
            assert_array_equal(bundle["series/0/values"][:].T, values, path.name)
            assert_allclose(bundle["series/0/world_from_voxel"], image.affine, atol=1e-4)
