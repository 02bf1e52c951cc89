"""Where the names and colours of an atlas's numbers come from."""
import h5py
import numpy
import pytest

import input_files as files
from input_files import LABELS, NAME_LISTS, NAMES, as_people_save_it, nifti, written
from programs import bake, refusal


def atlas_regions(tmp_path, *words):
    """For each atlas, its {id: (name, colour)}."""
    bake(*words, "-o", tmp_path / "out.h5")
    with h5py.File(tmp_path / "out.h5") as bundle:
        tables = [group["regions"] for group in bundle["atlases"].values()]
        return [{number: (name.decode(), tuple(color)) for number, name,
                 color in zip(table["id"][1:], table["name"][1:], table["color"][1:])}
                for table in tables]


def names_of(regions):
    return {number: name for number, (name, _) in regions.items()}


@pytest.mark.parametrize("name", NAME_LISTS)
def test_name_lists(tmp_path, name):
    atlas = nifti(tmp_path / "atlas.nii", LABELS)
    words = [word for number, content in enumerate(as_people_save_it(NAME_LISTS[name]))
             for word in ("--atlas", atlas, "--names",
                          written(tmp_path / f"{number}{name}", content))]
    found = atlas_regions(tmp_path, *words)
    assert [names_of(regions) for regions in found] == [NAMES] * 5
    if name in ("freesurfer.txt", "snap.txt"):
        assert found[0][101][1] == (10, 20, 101)


@pytest.mark.parametrize("image, beside", [
    ("a.nii.gz", "a.txt"), ("a.nii.gz", "a.nii.TXT"), ("a.nii.gz", "a.lut"), ("a.nii.gz", "a.xml"),
    ("tpl-X_res-02_atlas-Y_dseg.nii.gz", "tpl-X_atlas-Y_dseg.tsv")])
def test_names_beside_the_atlas(tmp_path, image, beside):
    written(tmp_path / beside, NAME_LISTS["mricron.txt"])
    assert names_of(*atlas_regions(tmp_path, "--atlas",
                                   files.gzipped(nifti(tmp_path / "a", LABELS), image))) == NAMES


def test_names_inside_the_atlas_and_a_planar_palette(tmp_path):
    text = NAME_LISTS["tabs.txt"].encode()
    path = files.patch(nifti(tmp_path / "a.nii", LABELS, vox_offset=512, intent_code=1002), 352,
                       f"{len(text)}s", text)
    written(tmp_path / "a.nii.lut", bytes(range(256)) + bytes(range(255, -1, -1))
            + bytes([7] * 256))
    assert atlas_regions(tmp_path, "--atlas", path) == [{number: (name, (number, 255 - number, 7))
                                                         for number, name in NAMES.items()}]


def test_a_cell_may_hold_a_line_break(tmp_path):
    written(tmp_path / "a.csv", 'name,index,note\n"Area\n17",1,wide\nArea 18,2,"see\n\n101, ""x"""\n')
    found = atlas_regions(tmp_path, "--atlas", nifti(tmp_path / "a.nii", LABELS))
    assert names_of(*found) == {1: "Area 17", 2: "Area 18", 101: "Region 101"}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_a_guessed_encoding_is_told(tmp_path, encoding):
    told = bake("--atlas", nifti(tmp_path / "a.nii", LABELS), "-o", tmp_path / "out.h5",
                "--names", written(tmp_path / "n.txt", NAME_LISTS["tabs.txt"].encode(encoding)),
                "--hierarchy", written(tmp_path / "h.csv", "1,Côté\xa0gauche\n".encode(encoding))).stderr
    for role in ("names", "hierarchy"):
        assert (f"atlas 0 {role} is in Windows-1252" in told) == (encoding == "cp1252")
    assert "Côté-gauche".encode() in h5py.File(tmp_path / "out.h5")["atlases/0/nodes/name"][:]


def test_numbers_that_belong_to_names(tmp_path):
    path = nifti(tmp_path / "a.nii", LABELS)
    written(tmp_path / "a.txt", "1 Area 17\n2 Area 18\n")
    assert names_of(*atlas_regions(tmp_path, "--atlas", path)) == {1: "Area 17", 2: "Area 18",
                                                                   101: "Region 101"}


def test_freesurfers_numbers_are_recognised(tmp_path):
    theirs = nifti(tmp_path / "aseg.nii", numpy.where(LABELS, 2, 41).astype(numpy.int16))
    counted = nifti(tmp_path / "counted.nii", files.VALUES)
    first, second = atlas_regions(tmp_path, "--atlas", theirs, "--atlas", counted)
    assert (first[41][0], second[41][0]) == ("Right-Cerebral-White-Matter", "Region 41")


@pytest.mark.parametrize("values, names, cause", [
    (files.VALUES / 7, "1 a\n", "not whole numbers"), (LABELS, "7 other\n", "names none"),
    (LABELS, "1 a\nb\n", "line 2"), (LABELS, "name,index\na,1\n2,b\n", "line 3"),
    (LABELS, 'index,name\n1,"a\n2,b\n', "line 2: a quote is never closed"),
    (0 * LABELS, "1 a\n", "only 0")], ids=range(6))
def test_bad_atlases_are_refused(tmp_path, values, names, cause):
    assert cause in refusal("bake", "--atlas", nifti(tmp_path / "a.nii", values), "--names",
                            written(tmp_path / "n.txt", names), "-o", tmp_path / "out.h5")
