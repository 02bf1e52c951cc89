"""Atlases as baked: closed parts of the right size, in a hierarchy."""
import h5py
import nibabel
import numpy
import pytest

from input_files import TEMPLATES
from meshes import is_closed, volume
from programs import bake, refusal

AAL = TEMPLATES / "aal.nii.gz"
WORLD_FROM_VOXEL = numpy.array([[-2.0, 0, 0, 39], [0, 2, 0, -40], [0, 0, 1.5, -30], [0, 0, 0, 1]])
NAMES = {1: "ball", 2: "lone voxel", 3: "dust", 4: "sheet, thin", 5: "empty", 6: "ball_R", 700: "bar"}


def write_odd_atlas(folder):
    ids = numpy.zeros((40, 40, 40), numpy.int16)
    i, j, k = numpy.indices(ids.shape)
    ids[(i - 30) ** 2 + (j - 10) ** 2 + (k - 10) ** 2 < 49] = 1
    ids[(i - 9) ** 2 + (j - 10) ** 2 + (k - 10) ** 2 < 36] = 6
    ids[5, 30, 5] = 2
    ids[24::3, 25:38:3, 20:30:3] = 3
    ids[2:16, 22:38, 33] = 4
    ids[:, 0:3, 37:] = 700  # along the edge of the grid
    nibabel.Nifti1Image(ids, WORLD_FROM_VOXEL).to_filename(folder / "odd.nii")
    (folder / "odd.txt").write_text("".join(f"{number}\t{name}\n" for number, name in NAMES.items()))
    return folder / "odd.nii"


def parents(atlas):
    names = [name.decode() for name in atlas["nodes/name"]]
    return {name: names[parent] for name, parent in zip(names[1:], atlas["nodes/parent"][1:])}


def check_parts(atlas, source):
    """Each part is closed at every level, and fills its voxels' volume and box. Returns their count."""
    image = nibabel.load(source)
    ids = numpy.asarray(image.dataobj)
    volumes = numpy.bincount(ids.ravel()) * abs(numpy.linalg.det(image.affine))
    positions, faces = atlas["parts/positions"][:].astype(float), atlas["parts/faces"][:].astype(int)
    regions, offsets = atlas["nodes/region"][:], atlas["parts/face_offsets"][:]
    voxels = numpy.argwhere(ids)
    centers, owners = nibabel.affines.apply_affine(image.affine, voxels), ids[tuple(voxels.T)]
    for node in numpy.flatnonzero(regions):
        levels = [faces[offsets[at]:offsets[at + 1]] for at in range(node, len(offsets) - 1, len(regions))]
        assert all(map(is_closed, levels))
        number = atlas["regions/id"][regions[node]]
        corners = positions[levels[0]]
        assert volume(positions, levels[0]) == pytest.approx(volumes[number], rel=0.03)
        box = [corners.min(axis=(0, 1)), corners.max(axis=(0, 1))]
        assert numpy.allclose(atlas["nodes/bounds"][node], box)
        own = centers[owners == number]
        assert (box[0] > own.min(axis=0) - 3).all() and (box[1] < own.max(axis=0) + 3).all()
    return numpy.count_nonzero(regions)


def test_aal_gives_116_closed_regions_in_lobes(tmp_path):
    if not AAL.exists():
        pytest.skip("mricron-data is not installed")
    bake("--atlas", AAL, "-o", tmp_path / "aal.h5")
    with h5py.File(tmp_path / "aal.h5") as file:
        assert check_parts(file["atlases/0"], AAL) == 116
        above = parents(file["atlases/0"])
        assert file["atlases/0/regions/color"][:].max(axis=1).min() > 20
    assert [name for name in above if above[name] == "brain"] == ["left", "bilateral", "right"]
    assert above["Hippocampus_L"] == "left-temporal" and above["left-temporal"] == "left"
    assert above["Vermis_6"] == "bilateral-posterior-fossa"
    assert above["Paracentral_Lobule_R"] == "right-frontal"
    assert not [name for name in above if name.endswith("other")]


def test_odd_regions_are_closed_and_fall_back_to_sides(tmp_path):
    source = write_odd_atlas(tmp_path)
    for threads in (1, 2):
        bake("--atlas", source, "--threads", threads, "-o", tmp_path / f"{threads}.h5", sanitized=threads == 1)
    with h5py.File(tmp_path / "2.h5") as file, h5py.File(tmp_path / "1.h5") as alone:
        atlas = file["atlases/0"]
        assert check_parts(atlas, source) == 6
        assert (atlas["parts/positions"][:] == alone["atlases/0/parts/positions"][:]).all()
        assert parents(atlas) == {"left": "brain", "bilateral": "brain", "right": "brain",
                                  "ball": "left", "dust": "left", "bar": "bilateral",
                                  "lone-voxel": "right", "sheet-thin": "right", "ball_R": "right"}


def test_a_table_gives_any_hierarchy(tmp_path):
    table = tmp_path / "groups.tsv"
    table.write_text('region\tgroup\tsubgroup\n1\tRound\tLarge\n"sheet, thin"\tFlat things\tLarge\n'
                     "BALL_R\tRound\t\n\n# the rest is left out\nempty\tNothing\n700\n", encoding="utf-16")
    result = bake("--atlas", write_odd_atlas(tmp_path), "--hierarchy", table, "-o", tmp_path / "out.h5")
    assert "leaves out 2 of the 6" in result.stderr
    with h5py.File(tmp_path / "out.h5") as file:
        assert parents(file["atlases/0"]) == {
            "Round": "brain", "Round-Large": "Round", "ball": "Round-Large", "ball_R": "Round",
            "Flat-things": "brain", "Flat-things-Large": "Flat-things", "sheet-thin": "Flat-things-Large",
            "bar": "brain", "unlisted": "brain", "lone-voxel": "unlisted", "dust": "unlisted"}


@pytest.mark.parametrize("separator", ";,")
def test_regions_may_stand_last_beside_their_numbers_and_a_stray_tab(tmp_path, separator):
    table = tmp_path / "groups.csv"
    rows = "shape;id;region\r\nRound\u00a0;1;ball\t\r\nRound;6;ball_R\r\nLong;700;bar\r\n"
    table.write_text(rows.replace(";", separator), encoding="utf-8-sig")
    bake("--atlas", write_odd_atlas(tmp_path), "--hierarchy", table, "-o", tmp_path / "out.h5")
    with h5py.File(tmp_path / "out.h5") as file:
        above = parents(file["atlases/0"])
    assert [above[name] for name in ("ball", "ball_R", "bar", "Round")] == ["Round", "Round", "Long", "brain"]


def test_a_region_goes_by_its_name_before_a_number_a_title_or_a_pattern(tmp_path):
    source = write_odd_atlas(tmp_path)
    (tmp_path / "odd.txt").write_text("1\tball\n2\tball_L\n3\t700\n4\tcube_L\n6\tcube_R\n700\tbar\n")
    (tmp_path / "groups.csv").write_text("ball,Exact\n700,Named\ncube,Titled\nba*,Matched\n")
    bake("--atlas", source, "--hierarchy", tmp_path / "groups.csv", "-o", tmp_path / "out.h5", sanitized=True)
    with h5py.File(tmp_path / "out.h5") as file:
        above = parents(file["atlases/0"])
    assert [above[name] for name in ("ball", "700", "cube_L", "cube_R", "ball_L", "bar")] == [
        "Exact", "Named", "Titled", "Titled", "Matched", "Matched"]


def test_a_table_for_another_atlas_is_refused(tmp_path):
    (tmp_path / "groups.tsv").write_text("lh.precentral\tMotor\n")
    line = refusal("bake", "--atlas", write_odd_atlas(tmp_path), "--hierarchy", tmp_path / "groups.tsv",
                   "-o", tmp_path / "out.h5")
    assert "groups.tsv: names no region" in line and not (tmp_path / "out.h5").exists()


def test_the_subject_has_its_own_atlas(phantom, phantom_bundle, tmp_path):
    with h5py.File(phantom_bundle) as file:
        above = parents(file["atlases/0"])
    assert above["lh.precentral"] == "left-frontal" and above["rh.postcentral"] == "right-parietal"
    assert [above[name] for name in above if "Thalamus" in name] == ["left-central", "right-central"]

    (tmp_path / "groups.csv").write_text("precentral,Motor\nctx-rh-postcentral,Touch\n")
    bake(phantom / "subject", "--hierarchy", tmp_path / "groups.csv", "--ao-samples", 16, "-o", tmp_path / "out.h5")
    with h5py.File(tmp_path / "out.h5") as file:
        above = parents(file["atlases/0"])
    assert [above[f"{side}.{name}central"] for name in ("pre", "post") for side in ("lh", "rh")] == [
        "Motor", "Motor", "unlisted", "Touch"]
