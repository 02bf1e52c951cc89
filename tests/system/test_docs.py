"""The manual's commands run, and its links lead somewhere."""
import re
import shutil
import subprocess

import nibabel
import numpy
import pytest
from nibabel.freesurfer import read_geometry, write_morph_data

import phantom as model
from cohorts import copy_subjects
from manual_commands import commands, run_commands
from programs import BUILD, ROOT, environment
from spm_files import spm_structure, write_spm_mat
from test_warps import MNI_GRID, SHAPE, warped, write_field

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def name(page):
    return str(page.relative_to(ROOT))


@pytest.fixture(scope="session")
def study(once, phantom, phantom_bundle, small):
    """The phantom, with every file that the manual's commands name."""
    def write(folder):
        shutil.copytree(phantom, folder)
        shutil.copy(phantom_bundle, folder / "brain.h5")
        write_spm_mat(folder / "spm/SPM.mat", spm_structure(
            model.MAP_SHAPE, model.MNI_FROM_MAP_VOXEL, (model.map_values([]) != 0).sum(), (1, 30, 300, 900), (3, 3, 3),
            model.DEGREES_OF_FREEDOM, [(contrast, "T", 1) for contrast in model.CONTRASTS]))
        write_field(folder / "y_T1.nii", warped(model.voxel_centers(SHAPE, MNI_GRID)))
        for side in ("lh", "rh"):
            write_morph_data(folder / f"subject/surf/{side}.thickness", 1.5 + model.surfaces(side)[2] / 4)
        (folder / "effects.csv").write_text("region,counting,probe\nlh.precentral,2,1\nrh.postcentral,-1,0.5\n")
        (folder / "sub-01_coordsystem.json").write_text('{"iEEGCoordinateSystem": "ScanRAS"}')
        (folder / "sub-01_electrodes.tsv").write_text("name\tx\ty\tz\ttype\n" + "".join(
            "A{}\t{}\t{}\t{}\tdepth\n".format(number, *peak.scanner) for number, peak in enumerate(model.PEAKS[0])))
        copy_subjects(small, folder / "subjects", ["s01", "s02"])
        copy_subjects(phantom, folder / "freesurfer/subjects", ["fsaverage"])
        (folder / "lh.age.glmdir/slope").mkdir(parents=True)
        front = read_geometry(phantom / "subject/surf/lh.pial")[0][:, 1]
        nibabel.MGHImage(numpy.float32(4 * (front - front.mean()) / front.std())[:, None, None], numpy.eye(4)).to_filename(
            folder / "lh.age.glmdir/slope/sig.mgh")
        for subject in ("s01", "s02"):
            shutil.copytree(small / "spm", folder / "glm" / subject)
    return once("study", write)


@pytest.mark.parametrize("page", filter(commands, PAGES), ids=name)
def test_a_pages_commands_run(page, study, tmp_path):
    if "sulcus-bake web" in commands(page) and not (BUILD / "web/page.html").exists():
        pytest.skip("make test-web builds the viewer for browsers, and runs this page")
    run_commands(page, BUILD, shutil.copytree(study, tmp_path / "study"), environment())


@pytest.fixture(scope="module")
def make_rules():
    return subprocess.run(["make", "--print-data-base", "--question", "libraries"], cwd=ROOT,
                          capture_output=True, text=True).stdout


def anchors(page):
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")
            for heading in re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)]


def links(page):
    """The file and the anchor of each link that stays within the project."""
    return [((page.parent / (target or page.name)).resolve(), anchor)
            for target, anchor in re.findall(r'(?:\]\(|src=")(?!https?:)([^)#"]*)#?([^)"]*)', page.read_text())]


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_and_make_targets_exist(page, make_rules):
    for target, anchor in links(page):
        assert target.exists() and (not anchor or anchor in anchors(target)), (target, anchor)
    for target in re.findall(r"(?:^|`|sudo )make ([a-z][a-z-]*)(?=[` \n])", page.read_text(), re.MULTILINE):
        assert f"\n{target}:" in make_rules, target


def test_the_readme_leads_to_every_page_and_every_picture_is_shown():
    assert set(PAGES[1:]) <= {target for target, _ in links(PAGES[0])}
    assert set((ROOT / "docs/images").iterdir()) <= {target for page in PAGES for target, _ in links(page)}
