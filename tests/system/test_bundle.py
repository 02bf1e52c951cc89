"""The bundle as a file: its layout, its checks, and what survives sending it."""
import fcntl
import getpass
import json
import os
import random
import resource
import shutil
import signal
import subprocess
import time

import h5py
import nibabel
import numpy
import pytest

import phantom as design
from bundles import checksum, datasets, edited, replace, xxh3
from cohorts import (QUICK, leftovers, limited, small_place, start_bake, wait_for, write_small,
                     write_small_map)
from programs import BUILD, ROOT, bake, environment, picture, refusal, run, view


@pytest.fixture(scope="module")
def small(once):
    return once("small", write_small)


@pytest.fixture(scope="module")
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


# ---- The layout ----

def test_datasets_are_mappable_timeless_and_sealed_as_documented(whole):
    with h5py.File(whole) as file:
        assert (file.attrs["format"], file.attrs["format_version"]) == (b"sulcus-bundle", 1)
        names = sorted(dataset.name for dataset in datasets(file) if dataset.name != "/contents")
        assert list(file["contents"].asstr()) == names
        for dataset in datasets(file):
            assert dataset.chunks is None and (dataset.id.get_offset() or 0) % 64 == 0
            assert h5py.h5g.get_objinfo(file.id, dataset.name.encode()).mtime == 0
            sums = numpy.atleast_1d(dataset.attrs["xxh3"])
            pieces = list(dataset) if len(sums) > 1 else [dataset[()]]
            assert list(sums) == [checksum(dataset, *piece) for piece in enumerate(pieces)]
        assert len(file["series/0/values"].attrs["xxh3"]) == 3


def test_the_manual_lists_the_schema():
    page = ROOT / "docs/bundle.md"
    assert run("manual/schema", page).stdout == page.read_text(), "run make docs"
    assert "| `/cortex/*/faces` | uint32 [F,3] |" in page.read_text()


def test_the_same_inputs_give_the_same_bytes_and_no_names(small, tmp_path):
    shutil.copytree(small, tmp_path / "patient-jones")
    bake(small / "subject", "--spm", small / "spm", "--threads=1", "-o", tmp_path / "a.h5")
    time.sleep(1.1)  # HDF5's time stamps count seconds
    bake("patient-jones/subject", "--spm", "patient-jones/spm", "--threads=3", "-q", "-o", "b.h5",
         cwd=tmp_path, env={"USER": "drsmith"})
    content = (tmp_path / "b.h5").read_bytes()
    assert content == (tmp_path / "a.h5").read_bytes()
    for word in ("jones", "drsmith", str(tmp_path.parent), f"/{getpass.getuser()}/"):
        assert word.encode() not in content


def test_info_tells_what_is_there_and_how_it_was_made(whole, small):
    facts = json.loads(bake("info", whole, "--json").stdout)
    assert [len(facts[kind]) for kind in ("maps", "series", "atlases", "tracts", "context")] \
        == [1, 1, 2, 1, 1]
    assert facts["maps"][0]["threshold"] == pytest.approx(design.THRESHOLD)
    assert facts["datasets"]["/cortex/lh/pial/positions"]["shape"] == [200, 3]
    made = facts["provenance"][0]
    pial = f"{xxh3((small / 'subject/surf/lh.pial').read_bytes()):016x}"
    assert dict(zip(made["input_role"], made["input_xxh3"]))["lh.pial"] == pial
    text = bake("info", whole, sanitized=True).stdout
    for words in ("200 vertices", "3 frames of 21 x 25 x 19", "3 streamlines",
                  "masked to the brain", "--ao-samples=16", f"{pial}  lh.pial"):
        assert words in text


# ---- Damage ----

def test_a_flipped_bit_in_any_dataset_is_named(whole, tmp_path):
    chance, content = random.Random(1), bytearray(whole.read_bytes())
    with h5py.File(whole) as file:
        places = {dataset.name: dataset.id.get_offset() + chance.randrange(dataset.nbytes)
                  for dataset in datasets(file) if dataset.size}
    # Damage to the list of contents hides all the rest, so it gets a turn of its own.
    for names in (["/contents"], [name for name in places if name != "/contents"]):
        damaged = bytearray(content)
        for name in names:
            damaged[places[name]] ^= 1 << chance.randrange(8)
        (tmp_path / "bad.h5").write_bytes(damaged)
        result = bake("verify", tmp_path / "bad.h5", whole, status=1, sanitized=True)
        assert result.stdout.startswith(f"{whole}: ok")
        assert [name for name in names if f" {name} does not match" not in result.stderr] == []


def test_flipped_metadata_is_caught_or_changes_nothing(whole, tmp_path):
    chance, content = random.Random(2), whole.read_bytes()
    with h5py.File(whole) as file:
        is_metadata = numpy.frombuffer(content, "u1") != 0
        for dataset in datasets(file):
            if dataset.size:
                is_metadata[dataset.id.get_offset():][:dataset.nbytes] = False
    for place in chance.sample(list(numpy.flatnonzero(is_metadata)), 40):
        damaged = bytearray(content)
        damaged[place] ^= 1 << chance.randrange(8)
        (tmp_path / "bad.h5").write_bytes(damaged)
        result = bake("verify", tmp_path / "bad.h5", status=None)
        if result.returncode == 0:  # such as the stale copy of a header that has moved
            bake("unpack", tmp_path / "bad.h5", "-o", tmp_path / "again.h5")
            assert (tmp_path / "again.h5").read_bytes() == content
        else:
            assert result.returncode == 1
            assert all("bad.h5: " in line for line in result.stderr.splitlines()), result.stderr


def changed(path, change):
    return lambda file: replace(file, path, change(file[path][()]))


def with_item(index, value):
    def change(values):
        values[index] = value
        return values
    return change


def linked(link):
    def edit(file):
        del file["cortex/lh/pial"]
        file["cortex/lh/pial"] = link
    return edit


def vast(file):
    attributes = dict(file["anatomy/values"].attrs)
    del file["anatomy/values"]
    dataset = file.create_dataset("anatomy/values", (1 << 15,) * 3, "u1", chunks=True)
    dataset.attrs.update(attributes)


def stored(**storage):
    return lambda file: replace(file, "/cortex/lh/faces", file["cortex/lh/faces"][()], **storage)


def stored_outside(file):
    stored(external=[(file.filename + ".raw", 0, h5py.h5f.UNLIMITED)])(file)


def singular_row_by_row(file):
    matrix = file["anatomy/world_from_voxel"]
    matrix[...] = 0
    matrix.attrs["xxh3"] = numpy.array([checksum(matrix, n, matrix[n]) for n in range(4)], "u8")


FORGERIES = {
    "world_from_voxel has lost its checksum": singular_row_by_row,
    "/cortex/lh/faces holds an index out": changed("/cortex/lh/faces", with_item((5, 1), 200)),
    "/cortex/lh/region holds an index out": changed("/cortex/lh/region", with_item(0, 60000)),
    "/cortex/lh/faces does not have the shape": changed("/cortex/lh/faces", lambda a: a[:, :2]),
    "/cortex/lh/faces has the wrong number": changed("/cortex/lh/faces", numpy.ravel),
    "/cortex/lh/faces has the wrong type": changed("/cortex/lh/faces", lambda a: a.astype(">u4")),
    "shape of /cortex/lh/pial/positions": changed("/cortex/lh/pial/positions", lambda a: a[:-1]),
    "positions holds NaN": changed("/cortex/lh/pial/positions", with_item(7, numpy.nan)),
    "not an invertible": changed("/anatomy/world_from_voxel", with_item(0, 0)),
    "text without an end": changed("/regions/name", lambda a: a.astype("S4")),
    "holds wrong offsets": changed("/tracts/0/offsets", with_item(1, 1 << 40)),
    "tree": changed("/cortex/lh/tree/nodes", with_item((0, 1), 0)),  # the root is its own child
    "tree ": changed("/cortex/lh/tree/leaf_faces", with_item(3, 1 << 30)),
    "atlas": changed("/atlases/0/nodes/parent", with_item(1, 1)),
    "/maps/0/values is missing": lambda file: file.pop("maps/0"),
    "/cortex/lh/faces does not match":
        lambda file: file["cortex/lh/faces"].attrs.create("unit", "m"),
    "has lost its checksum": lambda file: file["cortex/lh/faces"].attrs.pop("xxh3"),
    "is a link": linked(h5py.ExternalLink("other.h5", "/cortex/lh/pial")),
    "is a link to": linked(h5py.SoftLink("/cortex/lh/white")),
    "is stored in another file": stored_outside,
    "uses a filter": stored(compression="lzf"),
    "larger than the file can hold": vast,
    "format version 2": lambda file: file.attrs.create("format_version", 2),
    "not a bundle": lambda file: file.attrs.create("format", "something else"),
}


@pytest.mark.parametrize("words", FORGERIES)
def test_a_forged_bundle_is_refused(whole, tmp_path, words):
    with edited(whole, tmp_path / "bad.h5") as file:
        FORGERIES[words](file)
    assert words.strip() in bake("verify", tmp_path / "bad.h5", status=1, sanitized=True).stderr
    if "/cortex/" in words or "tree" in words or "link" in words:
        line = refusal("view", tmp_path / "bad.h5", "--cut=z=8", "--size=32x32",
                       "--png", tmp_path / "bad.png")
        assert words.strip() in line


def test_a_forgery_that_changes_nothing_passes(whole, tmp_path):
    with edited(whole, tmp_path / "same.h5") as file:
        stored(compression="gzip", fletcher32=True)(file)
    bake("verify", tmp_path / "same.h5")


@pytest.mark.parametrize("share", [0, 1e-5, 0.5, 0.9999])
def test_a_bundle_that_is_cut_short_is_refused(whole, tmp_path, share):
    content = whole.read_bytes()
    (tmp_path / "short.h5").write_bytes(content[:int(share * len(content))])
    assert "short.h5: " in refusal("bake", "info", tmp_path / "short.h5", sanitized=True)
    assert "short.h5: " in refusal("view", tmp_path / "short.h5", "--png", tmp_path / "a.png")


# ---- Sending ----

def test_packing_halves_a_bundle_and_unpacking_gives_it_back(whole, tmp_path):
    packed, unpacked = tmp_path / "small.h5", tmp_path / "again.h5"
    bake("pack", whole, "-o", packed)
    bake("unpack", packed, "-o", unpacked, sanitized=True)
    assert unpacked.read_bytes() == whole.read_bytes()
    assert packed.stat().st_size < whole.stat().st_size / 2
    with h5py.File(whole) as first, h5py.File(packed) as second:
        for dataset in datasets(first):
            numpy.testing.assert_array_equal(dataset[()], second[dataset.name][()])
    assert (picture(packed, size="64x64") == picture(whole, size="64x64")).all()


def test_a_private_bundle_stays_private_when_it_is_replaced(whole, tmp_path):
    (tmp_path / "mine.h5").touch(0o600)
    bake("unpack", whole, "-o", tmp_path / "mine.h5")
    assert (tmp_path / "mine.h5").stat().st_mode & 0o777 == 0o600


def test_a_real_bundle_packs_to_half(ecog_bundle, tmp_path):
    bake("pack", ecog_bundle, "-o", tmp_path / "small.h5")
    assert (tmp_path / "small.h5").stat().st_size < ecog_bundle.stat().st_size / 2


@pytest.mark.parametrize("options", [[], ["-f", "GZIP=1"], ["-l", "COMPA"]])
def test_a_bundle_survives_h5repack(whole, tmp_path, options):
    subprocess.run(["h5repack", *options, whole, tmp_path / "other.h5"], check=True)
    bake("unpack", tmp_path / "other.h5", "-o", tmp_path / "again.h5", sanitized=True)
    assert (tmp_path / "again.h5").read_bytes() == whole.read_bytes()


def test_others_datasets_are_ignored_but_never_lost(whole, tmp_path):
    mine = tmp_path / "mine.h5"
    with edited(whole, mine) as file:
        file["cortex/lh/thickness"] = numpy.ones(7)
        file["cortex/lh/faces"].attrs["note"] = "checked"
    assert "1 unknown" in bake("verify", mine).stdout
    assert "/cortex/lh/thickness" in bake("pack", mine, "-o", tmp_path / "small.h5").stderr
    assert "would lose" in refusal("bake", "pack", mine, "-o", mine)


def test_a_map_is_added_as_if_it_had_been_baked_in(small, tmp_path):
    write_small_map(tmp_path / "new.nii", design.PEAKS[1])
    first = (small / "subject", "--spm", small / "spm", *QUICK)
    bake(*first, "--map", tmp_path / "new.nii", "-o", tmp_path / "both.h5")
    bake(*first, "-o", tmp_path / "sent.h5")
    bake("pack", tmp_path / "sent.h5", "-o", tmp_path / "sent.h5")
    bake(tmp_path / "sent.h5", "--map", tmp_path / "new.nii", "-o", tmp_path / "sent.h5",
         sanitized=True)
    with h5py.File(tmp_path / "both.h5") as both, h5py.File(tmp_path / "sent.h5") as added:
        for dataset in datasets(both):
            if not dataset.name.startswith(("/provenance", "/contents")):
                numpy.testing.assert_array_equal(dataset[()], added[dataset.name][()], dataset.name)
        assert list(added["provenance/1/input_role"].asstr()) == ["map 1"]
    assert "cannot be changed" in refusal("bake", tmp_path / "sent.h5", "--keep-head", "-o",
                                          tmp_path / "x.h5", status=2)


def test_a_bundle_is_given_its_missing_transform_once(whole, small, tmp_path):
    (tmp_path / "to.xfm").write_text("MNI Transform File\nTransform_Type = Linear;\n"
                                     "Linear_Transform =\n1 0 0 0\n0 1 0 0\n0 0 1 2;\n")
    words = ("--to-mni", tmp_path / "to.xfm", "--map", small / "spm/spmT_0001.nii", "--space=mni",
             "-o", tmp_path / "new.h5")
    bake(whole, *words)
    with h5py.File(tmp_path / "new.h5") as file:
        expected = nibabel.affines.from_matvec(numpy.eye(3), [0, 0, 2])
        numpy.testing.assert_allclose(expected @ file["maps/1/world_from_voxel"],
                                      file["maps/0/world_from_voxel"], atol=1e-4)
    assert "already" in refusal("bake", tmp_path / "new.h5", *words, status=2)


def test_a_face_is_masked_or_told_of(small, tmp_path):
    def may_show_face(*words):
        told = bake(*words, *QUICK, "-o", tmp_path / "a.h5").stderr
        shown = json.loads(bake("info", "--json", tmp_path / "a.h5").stdout)["may_show_face"]
        assert shown == ("face may be inside" in bake("info", tmp_path / "a.h5").stdout)
        with h5py.File(tmp_path / "a.h5") as file:
            assert shown == (file["anatomy/values"][()] == 130).any()  # the phantom's skin
        return shown, any("warning" in line and " face" in line for line in told.splitlines())

    head = ("--anatomy", small / "subject/mri/T1.mgz")
    assert may_show_face(small / "subject", *head) == (False, False)
    assert may_show_face(small / "subject", *head, "--keep-head")[0]
    assert may_show_face(*head) == (True, True)


# ---- Nothing is lost ----

@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGINT])
def test_a_bake_that_is_stopped_at_any_moment_loses_nothing(small, whole, tmp_path, number):
    output = tmp_path / "brain.h5"
    words = (small / "subject", "--spm", small / "spm", *QUICK, "-o", output)
    bake(*words)
    new, old, stopped_while_writing = output.read_bytes(), whole.read_bytes(), 0
    for stage in ("Reading", "Regions", "Ambient", "Writing"):
        for seconds in (0, 0.001, 0.002, 0.004, 0.008, 0.016) if stage == "Writing" else (0,):
            output.write_bytes(old)
            process = start_bake(*words,  # a shell's background job would ignore Ctrl-C
                                 preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
            next(line for line in process.stderr if line.startswith(stage))
            time.sleep(seconds)
            process.send_signal(number)
            process.communicate()
            assert output.read_bytes() in (old, new)
            assert len(leftovers(tmp_path)) <= (number == signal.SIGKILL)
            stopped_while_writing += stage == "Writing" and output.read_bytes() == old
    assert stopped_while_writing
    bake(*words)
    assert not leftovers(tmp_path)


@pytest.mark.parametrize("command", ["pack", "unpack"])
def test_failed_writes_lose_nothing(whole, tmp_path, command):
    output = tmp_path / "brain.h5"
    bake(command, whole, "-o", output)
    size = output.stat().st_size
    output.write_bytes(b"earlier")
    for limit in (0, 100, 40000, size // 3, size // 2, size - 5000, size - 1):
        line = refusal("bake", command, whole, "-o", output,
                       preexec_fn=limited(resource.RLIMIT_FSIZE, limit))
        assert "brain.h5: cannot be written: File too large" in line
        assert output.read_bytes() == b"earlier" and not leftovers(tmp_path)


def test_a_bad_output_is_refused_before_the_work(small, tmp_path):
    (tmp_path / "map.nii").write_text("a user's file")
    os.mkfifo(tmp_path / "pipe.h5")
    for name in ("map.nii", "pipe.h5", "absent/brain.h5", ""):
        result = bake(small / "subject", "-o", tmp_path / name, status=1)
        assert len(result.stderr.splitlines()) == 1 and str(tmp_path / name) in result.stderr
    assert (tmp_path / "map.nii").read_text() == "a user's file"


def test_a_locked_bundle_opens_from_a_read_only_folder(whole, tmp_path):
    folder = tmp_path / "archive"
    folder.mkdir()
    path = shutil.copy(whole, folder)
    with open(path, "r+b") as held:
        fcntl.flock(held, fcntl.LOCK_EX)
        fcntl.lockf(held, fcntl.LOCK_EX)
        os.chmod(path, 0o444)
        folder.chmod(0o555)
        # Root would otherwise be let through the permissions.
        plain = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
        for words in (["bake", "verify", path],
                      ["view", path, "--size=32x32", "--png", tmp_path / "a.png"]):
            subprocess.run([*plain, BUILD / words[0], *words[1:]], check=True,
                           env=environment(HDF5_USE_FILE_LOCKING="TRUE"))
        assert subprocess.run([*plain, "touch", folder / "new"], capture_output=True).returncode
    folder.chmod(0o755)


def test_a_bundle_is_replaced_under_a_running_viewer(whole, small, tmp_path):
    """The later frames load the inflated surface, which the new bundle does not have."""
    def frames(name):
        return [path.read_bytes() for path in sorted(tmp_path.glob(f"{name}-*.png"))]

    path = shutil.copy(whole, tmp_path / "brain.h5")
    words = [path, "--size=96x96", "--cut=none", "--animate=inflate=0:1", "--frames=12", "--png"]
    view(*words, tmp_path / "calm.png")
    process = subprocess.Popen([BUILD / "view", *words, tmp_path / "upset.png"], env=environment())
    wait_for(lambda: frames("upset"))
    process.send_signal(signal.SIGSTOP)
    try:
        assert len(frames("upset")) < 12
        bake("--lh-pial", small / "subject/surf/lh.pial", *QUICK, "-o", path)
    finally:
        process.send_signal(signal.SIGCONT)
    assert process.wait() == 0 and frames("upset") == frames("calm")


# ---- The command line ----

def test_an_option_applies_to_the_input_before_it_or_to_all(small, tmp_path):
    image = small / "spm/spmT_0001.nii"
    bake("--threshold=2", "--map", image, "--map", image, "--threshold", "p<0.001",
         "--title=a\"b\\", "--map", image, "-o", tmp_path / "a.h5")
    maps = json.loads(bake("info", "--json", tmp_path / "a.h5").stdout)["maps"]
    assert [each["threshold"] for each in maps] == pytest.approx([2, design.THRESHOLD, 2])
    assert [each["title"] for each in maps] == ["a contrast", 'a"b\\', "a contrast"]


@pytest.mark.parametrize("words, cause", [
    ("", "nothing to bake"), ("s", "add -o"), ("s t -o a.h5", "one word too many"),
    ("s --treshold 3", "--threshold?"), ("s --threshold p=2", "p=0.001"), ("info", "no bundle"),
    ("batch s -o d --task 0/4", "from 1/N"), ("batch s -o d --wait", "add --slurm")])
def test_wrong_usage_has_its_own_status(words, cause):
    assert cause in refusal("bake", *words.split(), status=2)


def test_help_and_version():
    assert all(words in bake("--help").stdout for words in ("--spm", "batch", "verify", "unpack"))
    assert "--slurm" in bake("batch", "--help").stdout
    assert run("bake", "--version").stdout.startswith("sulcus-bake 1.")
