"""Today's programs beside those of the first release, built from its commit. Run by make test-promises."""
import json
import os
import re
import shutil
import subprocess
import sys

import h5py
import nibabel
import numpy
import pytest
from PIL import Image

from bundles import datasets
from cohorts import QUICK, copy_subjects
from phantom import to_scanner
from programs import BUILD, bake, environment, picture, view

RELEASE = BUILD / "trees/release-1"
PAGES = [RELEASE / "README.md", *sorted(RELEASE.glob("docs/*.md"))]


def released(program, *words, **options):
    result = subprocess.run([RELEASE / "build" / program, *map(str, words)], env=environment(),
                            capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stderr
    return result.stdout


def today(program, *words, **options):
    return {"bake": bake, "view": view}[program](*words, **options).stdout


def rows_of(text):
    return [line.split("\t") for line in text.splitlines()]


# ---- Its bundles and scenes ----

@pytest.fixture(scope="session")
def inputs(small, whole):
    """One of every kind that the release knows."""
    return [small / "subject", "--space=subject", *QUICK, "--spm", small / "spm",
            "--series", whole.parent / "whole-series.nii", "--atlas", small / "subject/mri/aparc+aseg.mgz",
            "--context", whole.parent / "whole-mask.nii", "--tracts", whole.parent / "whole.tck"]


@pytest.fixture(scope="session")
def old(once, inputs):
    return once("old.h5", lambda path: released("bake", *inputs, "-o", path))


def released_picture(bundle, folder, *words):
    released("view", bundle, "--size=200x200", "--antialias=1", *words, "--png", folder / "old.png")
    return numpy.asarray(Image.open(folder / "old.png").convert("RGBA")).astype(int)


def overlap(first, second):
    """Of what two pictures cover."""
    first, second = first[..., 3] > 127, second[..., 3] > 127
    assert first.mean() > 0.02
    return (first & second).sum() / (first | second).sum()


CLEAR = ("--legend=off", "--callout=off", "--background=transparent")


@pytest.mark.parametrize("words", [
    "--camera 50,30 --roll 20 --cut z=12 --shell off --threshold 4 --area 1",
    "--camera superior --hemisphere left --inflate 1 --zoom 1.3",
    "--camera anterior --explode 1 --node right:slabs=3",
    "--camera left --style volume --cut none --volume anatomy:mode=iso --volume 0:colors=viridis",
    "--camera 120,10 --style ink --corner 2,-10,9 --fiber-zone box=3,-10,10,30"])
def test_its_scene_keeps_its_settings_and_its_shape(old, words, tmp_path):
    scene = tmp_path / "old.scene"
    scene.write_text(released("view", old, *words.split(), *CLEAR, "--print-scene"))
    assert set(scene.read_text().splitlines()) <= set(view(old, "--scene", scene, "--print-scene").stdout.splitlines())
    assert overlap(released_picture(old, tmp_path, "--scene", scene), picture(old, scene=scene, size="200x200")) > 0.9


def test_its_bundle_is_packed_and_added_to(old, small, tmp_path):
    released("bake", "pack", old, "-o", tmp_path / "packed.h5")
    bake("verify", old, tmp_path / "packed.h5")
    bake(tmp_path / "packed.h5", "--map", small / "spm/spmT_0001.nii", "--space=subject", "--threshold=5",
         "-o", tmp_path / "more.h5")
    before, after = (rows_of(bake("table", path).stdout) for path in (old, tmp_path / "more.h5"))
    assert [row[:7] for row in after[:len(before)]] == [row[:7] for row in before]
    assert {row[0] for row in after[len(before):]} == {"1"}


def test_todays_bundle_has_its_datasets_and_opens_in_it(old, whole, tmp_path):
    def forms(path):
        with h5py.File(path) as file:
            return {(item.name, item.dtype.kind == "S" or item.dtype, item.ndim, item.attrs["unit"])
                    for item in datasets(file)}
    assert forms(old) <= forms(whole)
    released("bake", "verify", whole)
    words = "--camera=50,30", "--cut=none", *CLEAR
    assert overlap(released_picture(old, tmp_path, *words), released_picture(whole, tmp_path, *words)) > 0.9


# ---- What scripts read ----

def test_the_tables_columns_keep_their_places(old, whole):
    then = rows_of(released("bake", "table", old))
    assert len(then) > 3 and then[0][-1] == "atlas_1"
    assert [row[:len(then[0])] for row in rows_of(bake("table", old).stdout)] == then
    now = rows_of(bake("table", whole).stdout)
    assert now[0][:len(then[0])] == then[0] and len(now[0]) > len(then[0])
    assert [row[:4] for row in now] == [row[:4] for row in then]
    # The second peak is two equal voxels, of which either may be named. Atlases now name the nearest grey matter.
    assert now[1][:then[0].index("atlas_0") + 1] == [*then[1][:-2], "rh.precentral"]


def test_the_reports_and_the_curves_columns_keep_their_places(old, small, tmp_path):
    copy_subjects(small, tmp_path / "subjects", "a")
    headings = []
    for run in released, today:
        out = tmp_path / run.__name__
        run("bake", "batch", tmp_path / "subjects", *QUICK, "--pictures=off", "-o", out)
        run("view", old, "--series=0", "--curve", out / "curve.tsv")
        headings.append([rows_of((out / name).read_text())[0] for name in ("report.tsv", "curve.tsv")])
    for then, now in zip(*headings):
        assert len(then) > 1 and now[:len(then)] == then


def keys_of(value, path=""):
    if isinstance(value, list):
        return {key for item in value for key in keys_of(item, path)}
    if isinstance(value, dict):
        return {key for name, item in value.items() for key in keys_of(item, f"{path}/{name}")}
    return {path}


def test_the_json_keeps_its_keys(old):
    then, now = (keys_of(json.loads(run("bake", "info", old, "--json"))) for run in (released, today))
    assert len(then) > 10 and then <= now


@pytest.mark.parametrize("command", ["view", "bake", "bake batch", "bake info", "bake table", "bake pack"])
def test_every_flag_is_still_there_with_its_choices(command):
    def flags_of(run):
        found = re.findall(r"(?m)^  (?:(-\w), )?(--[\w-]+)(?: (\S+))?", run(*command.split(), "--help"))
        return {(flag, word) for short, flag, values in found
                for word in ["", short, *values.split("|")] if re.fullmatch(r"[a-z-]*", word)}
    assert flags_of(released) and flags_of(released) <= flags_of(today)


# ---- Its manual ----

def commands(page):
    """The blocks that its own tests ran, and of the others the lines that bake or choose a picture."""
    lines = []
    for kind, block in re.findall(r"(?ms)^```(\w+)\n(.*?)^```$", page.read_text()):
        lines += [block] if kind == "sh" else [
            re.sub(r"(--volume \S+)$", r"\1 --png window.png", line) for line in block.splitlines()
            if re.match(r"(sulcus-|build/)(bake .* -o \S+\.h5|view .*--(png|volume))", line)]
    return "\n".join(lines)


def write_named_files(folder):
    """What the manual's examples name beside subject/ and spm/."""
    (folder / "build").symlink_to(BUILD)
    (folder / "SUBJECT_DIR").symlink_to("subject")
    (folder / "ANALYSIS_DIR").symlink_to("spm")
    (folder / "spmT_0001.nii").symlink_to("spm/spmT_0001.nii")
    for name, source in ("brain", "brain"), ("aal", "aparc+aseg"):
        nibabel.save(nibabel.load(folder / f"subject/mri/{source}.mgz"), folder / f"{name}.nii.gz")
    image = nibabel.load(folder / "spmT_0001.nii")
    for name, level in ("tumour", 6), ("oedema", 4):
        nibabel.Nifti1Image(numpy.uint8(image.get_fdata() > level), image.affine).to_filename(folder / f"{name}.nii.gz")
    (folder / "bundles").mkdir()
    for name, x in ("CST_L", -20), ("CST_R", 20), ("UF_L", -35):
        lines = [to_scanner(numpy.linspace((x, y, -10), (x, y, 45), 9)) for y in (-30, -20, 0)]
        nibabel.streamlines.save(nibabel.streamlines.Tractogram(lines, affine_to_rasmm=numpy.eye(4)),
                                 str(folder / f"bundles/{name}.tck"))


@pytest.fixture(scope="session")
def its_phantom(once):
    def write(folder):
        subprocess.run([sys.executable, "-B", "-c", "import pathlib, phantom, sys; phantom.write_phantom(pathlib.Path(sys.argv[1]))",
                        folder], cwd=RELEASE / "tests/system", check=True)
        write_named_files(folder)
    return once("its-phantom", write)


@pytest.mark.parametrize("page", filter(commands, PAGES), ids=lambda page: page.name)
def test_its_documented_commands_run(page, its_phantom, tmp_path):
    work, programs = tmp_path / "work", tmp_path / "bin"
    shutil.copytree(its_phantom, work, symlinks=True)
    programs.mkdir()
    for name in "bake", "view":
        (programs / f"sulcus-{name}").symlink_to(BUILD / name)
    result = subprocess.run(["bash", "-euo", "pipefail", "-xc", commands(page)], cwd=work, text=True,
                            env=environment(PATH=f"{programs}:{os.environ['PATH']}"), capture_output=True)
    assert result.returncode == 0, result.stderr[-2000:]
    for name in re.findall(r"(?:--png|--curve|-o) (\S+)", commands(page)):
        assert (work / name).exists() or (work / name.replace(".png", "-0000.png")).exists(), name
