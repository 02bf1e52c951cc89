"""Tracts are read as nibabel reads them, and placed in the brain or refused."""
import gzip
import itertools
import struct
import zipfile

import nibabel
import numpy
import pytest

from input_files import patch
from phantom import to_scanner
from programs import bake, refusal
from streamlines import assert_same, line, save, save_zip, stored, trx_members

LINES = [line((40, -30, 20), (20, 10, 31), (24, 40, 5)), line((-35, -50, 9), (-21, 3, 40)),
         numpy.array([[30, -20, 12]], "f4")]
RAS_FROM_VOXEL = numpy.array([[-2, 0.2, 0, 70], [0.3, 1.5, 0, -90], [0, 0.1, 3, -50], [0, 0, 0, 1]])
GRID = {"voxel_to_rasmm": RAS_FROM_VOXEL, "voxel_sizes": (2, 1.5, 3), "dimensions": (70, 110, 45)}


def read(tmp_path, *paths, options=()):
    inputs = [word for path in paths for word in ("--tracts", path)]
    bake(*inputs, *options, "-o", tmp_path / "out.h5", sanitized=True)
    return stored(tmp_path / "out.h5")


def refused(tmp_path, path, *words):
    return refusal("bake", *words, "--tracts", path, "-o", tmp_path / "out.h5", sanitized=True)


def test_every_real_file_reads_as_in_nibabel(data, tmp_path):
    paths = sorted([*data.rglob("*.trk"), *data.rglob("*.tck")])
    assert len(paths) > 30
    for path, (name, lines, _) in zip(paths, read(tmp_path, *paths), strict=True):
        assert name == path.stem
        assert_same(lines, nibabel.streamlines.load(path).streamlines)


def test_a_tract_is_not_named_after_its_subject(tmp_path):
    paths = [save(tmp_path / name, LINES) for name in ("sub-Doe_ses-2020_CST.tck", "sub-Doe.tck")]
    assert [name for name, _, _ in read(tmp_path, *paths)] == ["CST", "tract"]
    assert b"Doe" not in (tmp_path / "out.h5").read_bytes()


def test_real_trx_files_equal_their_twins(data, tmp_path):
    folder = data / "formats/trx"
    names = ["gs.trx", "small.trx", "small_compressed.trx"]
    gs, small, compressed = read(tmp_path, *(folder / name for name in names))
    assert_same(gs[1], nibabel.streamlines.load(folder / "gs.trk").streamlines)
    assert_same(small[1], compressed[1], 0)
    with zipfile.ZipFile(folder / "small.trx") as archive:
        positions = numpy.frombuffer(archive.read("positions.3.float16"), "<f2")
        assert (numpy.vstack(small[1]).ravel() == positions).all()
        assert small[2]["CC"] == numpy.frombuffer(archive.read("groups/CC.int64"), "<i8").tolist()
    assert list(small[2]) == ["AF_L", "AF_R", "CC", "CST_L", "CST_R"]


def test_all_48_voxel_orders(tmp_path):
    orders = ["".join(letters) for axes in itertools.permutations(["RL", "AP", "SI"])
              for letters in itertools.product(*axes)]
    for order in orders:
        save(tmp_path / f"{order}.trk", LINES, voxel_order=order, **GRID)
    tracts = read(tmp_path, tmp_path)
    assert [name for name, _, _ in tracts] == sorted(orders)
    for _, lines, _ in tracts:
        assert_same(lines, LINES)


def test_odd_but_ordinary_files(tmp_path):
    def trk(name):
        return save(tmp_path / name, LINES, voxel_order="LPS", **GRID)

    patch(trk("no count.trk"), 988, "4x")
    patch(trk("no order.trk"), 948, "4x")
    patch(trk("version 3.trk"), 992, "<i", 3)
    (tmp_path / "Gzippé.TRK.GZ").write_bytes(gzip.compress(trk("plain.trk").read_bytes()))

    ends = [numpy.full((1, 3), value) for value in (numpy.nan, numpy.inf)]
    points = numpy.vstack([part for points in LINES for part in (points, ends[0])] + ends)
    header = b"mrtrix tracks\r\ndatatype: Float64BE\r\ntotal_count: 9\r\nfile: . 80\r\n"
    (tmp_path / "wide, no END.tck").write_bytes(header.ljust(80, b"\0") +
                                                points.astype(">f8").tobytes())

    save_zip(tmp_path / "n offsets.trx", trx_members(LINES, dtype="float64", last_offset=False))
    save_zip(tmp_path / "nested.trx", trx_members(LINES), top="nested/")
    with zipfile.ZipFile(tmp_path / "n offsets.trx") as archive:
        archive.extractall(tmp_path / "unzipped")
    (tmp_path / "notes.txt").write_text("not a tract")

    tracts = read(tmp_path, tmp_path)
    assert len(tracts) == 9 and tracts[0][0] == "Gzippé"
    for _, lines, _ in tracts:
        assert_same(lines, LINES)


def test_groups_may_overlap_and_outlive_empty_streamlines(tmp_path):
    lines = [LINES[0], numpy.zeros((0, 3)), *LINES[1:]]
    path = save_zip(tmp_path / "a.trx", trx_members(lines, {"b.1": [3, 1, 2], "a": [0, 2]}))
    [(name, found, groups)] = read(tmp_path, path, options=["--title", "Mine"])
    assert_same(found, LINES)
    assert (name, groups) == ("Mine", {"a": [0, 1], "b.1": [2, 1]})


def test_a_trk_without_a_matrix_needs_its_reference(tmp_path):
    path = patch(save(tmp_path / "old.trk", LINES, voxel_order="LAS", **GRID), 440, "64x")
    assert "--reference" in refused(tmp_path, path)
    for name, shape in ("right.nii", GRID["dimensions"]), ("wrong.nii", (9, 9, 9)):
        nibabel.Nifti1Image(numpy.ones(shape, "u1"), RAS_FROM_VOXEL).to_filename(tmp_path / name)
    assert "9 x 9 x 9" in refused(tmp_path, path, "--reference", tmp_path / "wrong.nii")
    assert_same(read(tmp_path, path, options=["--reference", tmp_path / "right.nii"])[0][1], LINES)


@pytest.mark.parametrize("ending", ["trk", "tck", "trx"])
def test_a_file_that_is_cut_short_is_refused(tmp_path, ending):
    path = tmp_path / f"a.{ending}"
    whole = (save_zip(path, trx_members(LINES)) if ending == "trx" else
             save(path, LINES)).read_bytes()
    for size in (30, len(whole) - 16, len(whole) - 1):
        path.write_bytes(whole[:size])
        assert f"{path}: is " in (message := refused(tmp_path, path)) and "cut short" in message


def test_contents_that_make_no_sense_are_refused(tmp_path):
    huge = patch(save(tmp_path / "huge.trk", LINES), 1000, "<i", 2**31 - 1)
    assert "cut short" in refused(tmp_path, huge)
    nan = patch(save(tmp_path / "nan.trk", LINES), 1004, "<f", numpy.nan)
    assert "nan" in refused(tmp_path, nan)
    group = save_zip(tmp_path / "group.trx", trx_members(LINES, {"a": [3]}))
    assert "streamline 3 of 3" in refused(tmp_path, group)
    falling = {**trx_members(LINES), "offsets.uint64": struct.pack("<3Q", 0, 9, 5)}
    assert "out of order" in refused(tmp_path, save_zip(tmp_path / "falling.trx", falling))
    (tmp_path / "none").mkdir()
    assert "holds no" in refused(tmp_path, tmp_path / "none")


def fan(side):
    """Fills a hemisphere of the phantom, in MNI space."""
    return [line((side * 28, -18, 14), (side * 28 + x, y - 18, z + 14))
            for x in (-14, 14) for y in (-58, 0, 58) for z in (-28, 28)]


@pytest.mark.parametrize("space", ["mni", "subject"])
def test_tracts_are_placed_in_the_subject(phantom_bundle, tmp_path, space):
    for name, side in ("left", -1), ("right", 1):
        save(tmp_path / f"{name}.tck", fan(side) if space == "mni" else
             list(map(to_scanner, fan(side))))
    for words in [], ["--space", space]:
        left, right = read(tmp_path, tmp_path, options=[*words, phantom_bundle])
        assert_same(left[1], list(map(to_scanner, fan(-1))), 1e-3)
        assert_same(right[1], list(map(to_scanner, fan(1))), 1e-3)


def test_one_file_that_misses_the_brain_is_named(phantom_bundle, tmp_path):
    for copy in range(12):
        save(tmp_path / f"good{copy}.tck", fan(1) + fan(-1))
    bad = save(tmp_path / "bad.tck", [fan(1)[0] + (150, 0, 0)])
    for path in bad, tmp_path:
        assert f"{bad}: " in (message := refused(tmp_path, path, phantom_bundle))
        assert "brain" in message
    assert not (tmp_path / "out.h5").exists()


def test_the_misplaced_sample_is_refused(data, ecog_bundle, tmp_path):
    assert "brain" in refused(tmp_path, data / "tracts/misplaced.trk", ecog_bundle)
