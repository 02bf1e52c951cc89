"""Points and connections, from their tables to the picture."""
import csv
import json
import re

import h5py
import nibabel
import numpy
import pytest
from numpy.testing import assert_allclose

import phantom
from bundles import edited, replace
from programs import bake, picture, refusal, view
from scripts import play, projected

PEAK = phantom.PEAKS[0][0]
MNI = numpy.array([PEAK.mni, (-45, -45, 36), (16, -18, 8), (-24, 36, 18)], float)
WORLD = phantom.to_scanner(MNI)
MATRIX = numpy.array([[0, 0.9, 0, -0.5], [0.9, 0, 0.2, 0], [0, 0.2, 0, 0], [-0.5, 0, 0, 0]])


def lines(rows, between="\t"):
    return "".join(between.join(map(str, row)) + "\n" for row in rows)


def written(path, text):
    path.write_text(text, encoding="utf-8")
    return path


def table(bundle):
    return list(csv.DictReader(bake("table", bundle, "--points=0").stdout.splitlines(), delimiter="\t"))


def columns(rows, names):
    return numpy.array([[float(row[name]) for name in names] for row in rows])


def under_surface(depth_mm):
    """On the crown of a gyrus that faces the right."""
    pial = phantom.surfaces("rh")[0]["pial"]
    return pial[pial[:, 0].argmax()] - (depth_mm, 0, 0)


@pytest.fixture(scope="module")
def network(once, phantom_bundle):
    def make(path):
        rows = [("name", *"xyz", "power", "lobe"), *zip("ABCD", *WORLD.T, (1, 2, 3, "n/a"), "ffpp")]
        bake(phantom_bundle, "--points", written(path.with_suffix(".tsv"), lines(rows)), "--space=subject",
             "--edges", written(path.with_suffix(".edge"), lines(MATRIX, " ")), "-o", path)
    return once("network.h5", make)


def test_the_table_has_regions_mni_places_and_values(network):
    rows = table(network)
    assert_allclose(columns(rows, "xyz"), WORLD, atol=1e-3)
    assert_allclose(columns(rows, ["mni_x", "mni_y", "mni_z"]), MNI, atol=2e-3)
    assert_allclose(columns(rows[:2], ["map_0"]).ravel(), [9, 6])
    assert "Thalamus" in rows[2]["region"] and rows[0]["region"].startswith("rh.")
    assert [(row["name"], row["power"], row["lobe"]) for row in rows[2:]] == [("C", "3", "p"), ("D", "", "p")]


@pytest.mark.parametrize("name, text", [
    ("a.node", "# nodes\n" + lines([(*at, 1, 2, "a b") for at in MNI], " ")),
    ("paper.csv", "Table 2\nRegion,Z,x,y,z\n" + lines([('"a, b"', 4.1, *at) for at in MNI.astype(int)], ",").replace("-", "−")),
    ("german.csv", "MNI x (cm);MNI y (cm);MNI z (cm)\n" + lines(MNI / 10, ";").replace(".", ",")),
    ("metres.tsv", lines([("z_mni", "x_mni", "y_mni"), *(MNI / 1000)[:, [2, 0, 1]]]))])
def test_tables_as_people_have_them(phantom_bundle, tmp_path, name, text):
    bake(phantom_bundle, "--points", written(tmp_path / name, text), "-o", tmp_path / "out.h5")
    assert_allclose(columns(table(tmp_path / "out.h5"), "xyz"), WORLD, atol=2e-3)


def test_bids_electrodes_follow_their_coordinate_system(phantom_bundle, tmp_path):
    rows = [("name", *"xyz"), ("lost", "n/a", "n/a", "n/a"), *zip("ABCD", *MNI.T / 1000), ("far", 0.3, 0, 0)]
    words = [phantom_bundle, "--points", written(tmp_path / "sub-1_acq-a_electrodes.tsv", lines(rows)),
             "--edges", written(tmp_path / "a.csv", lines(numpy.pad(MATRIX, 1), ",")), "-o", tmp_path / "out.h5"]

    def state(system, unit):
        written(tmp_path / "sub-1_coordsystem.json", json.dumps({"iEEGCoordinateSystem": system, "iEEGCoordinateUnits": unit}))
    state("MNI152NLin2009cAsym", "m")
    said = bake(*words, "--quiet").stderr
    assert "position: lost" in said and "outside the head: far;" in said
    with h5py.File(tmp_path / "out.h5") as file:
        assert_allclose(file["points/0/positions"][:4], WORLD, atol=1e-3)
        assert file["edges/0/ends"][()].tolist() == [[0, 1], [0, 3], [1, 2]]
    state("MNIInfant", "m")
    assert "nor the adult MNI152" in bake(*words, "--quiet").stderr
    for system, unit in (("CapTrak", "m"), ("Pixels", "pixels")):
        state(system, unit)
        assert (system if unit == "m" else unit) in refusal("bake", *words)


@pytest.mark.parametrize("text", [
    lines(numpy.tril(MATRIX), ","),
    lines([("", *"DCBA"), *((name, *row) for name, row in zip("DCBA", MATRIX[::-1, ::-1]))], ","),
    lines([("", 0, 1, 2, 3), *((n, *row) for n, row in enumerate(MATRIX + numpy.diag([numpy.inf] * 4)))]),
    "source,target,weight\nB,C,0.2\nA,B,0.9\nD,A,-0.5\n",
    "from to r\n1 2 0.9\n2 3 0.2\n1 4 -0.5\n"])
def test_connections_as_people_have_them(network, tmp_path, text):
    bake(network, "--edges", written(tmp_path / "edges.txt", text), "-o", tmp_path / "out.h5")
    with h5py.File(tmp_path / "out.h5") as file:
        assert file["edges/1/ends"][()].tolist() == [[0, 1], [0, 3], [1, 2]]
        assert_allclose(file["edges/1/weights"], [0.9, -0.5, 0.2])


def test_connections_between_regions_join_their_centres(phantom_bundle, tmp_path):
    text = ",Left-Thalamus,Right-Thalamus,R_precentral\nLeft-Thalamus,0,1,0\nRight-Thalamus,1,0,2\nR_precentral,0,2,0\n"
    bake(phantom_bundle, "--edges", written(tmp_path / "a.csv", text), "-o", tmp_path / "out.h5")
    rows = table(tmp_path / "out.h5")
    assert_allclose(columns(rows[:2], ["mni_x", "mni_y", "mni_z"]), list(phantom.THALAMI.values()), atol=0.7)
    assert rows[2]["name"] == "rh.precentral"


@pytest.mark.parametrize("flag, text, cause", [
    ("--points", "a,b,c,d,e\n1,2,3,4,5\n", "no columns x, y and z"),
    ("--points", "x,y,z\n1,2,3\n1,two,3\n", "line 3: 'two'"),
    ("--points", "name,x,y,z\na,1,2,3\nb,c,1,2,3\nd,1,2,3\n", "line 3"),
    ("--edges", "0 1 0\n1 0 0\n", "square"),
    ("--edges", "0 1 0\n1 0 0\n0 0 0\n", "has 3 rows"),
    ("--edges", "source,target\nA,Q\n", "'Q'")])
def test_bad_tables_are_refused(network, tmp_path, flag, text, cause):
    assert cause in refusal("bake", network, flag, written(tmp_path / "a.txt", text), "-o", tmp_path / "out.h5")


def test_a_manifests_column_of_scores_is_no_input(small, tmp_path):
    manifest = written(tmp_path / "a.csv", f"subject,points\n{small / 'subject'},12.5\n")
    assert "taken for notes" in bake("batch", manifest, "--dry-run", "-o", tmp_path / "out").stderr


def test_a_map_on_the_cortex_gives_the_nearest_vertexs_value(phantom_bundle, tmp_path):
    pial = phantom.surfaces("rh")[0]["pial"]
    nibabel.freesurfer.write_morph_data(tmp_path / "rh.thickness", 1 + numpy.arange(len(pial)) / 1000)
    bake(phantom_bundle, "--map", tmp_path / "rh.thickness", "--points",
         written(tmp_path / "a.txt", lines([under_surface(-0.5)])), "--space=subject", "-o", tmp_path / "out.h5")
    assert float(table(tmp_path / "out.h5")[0]["map_2"]) == pytest.approx(1 + pial[:, 0].argmax() / 1000)


def spots(printed):
    return {words[6]: numpy.array(words[:6], float) for words in map(str.split, printed.all("spot"))}


def test_balls_and_rods_are_drawn_at_their_places(network):
    settings = {"map": "none", "camera": "superior", "points_color": "#00ff00", "points_labels": "off"}
    seen = numpy.array(projected(network, [*WORLD, (WORLD[0] + WORLD[1]) / 2, (WORLD[0] + WORLD[3]) / 2], legend="off", **settings))
    pixels = picture(network, edge_radius=2, **settings)[tuple(seen[:, 1::-1].astype(int).T)]
    assert pixels[:, :3].argmax(axis=1).tolist() == [1, 1, 1, 1, 0, 2]


def test_a_contact_just_under_the_surface_is_seen(phantom_bundle, tmp_path):
    bake(phantom_bundle, "--points", written(tmp_path / "a.txt", lines([under_surface(4.5)])), "--space=subject",
         "-o", tmp_path / "out.h5")
    settings = {"map": "none", "camera": "right", "points_color": "#00ff00", "points_radius": 2, "cortex_opacity": 1}
    for more, is_seen in (({}, True), ({"points_reach": 0}, False), ({"inflate": 1}, True)):
        pixels = picture(tmp_path / "out.h5", **settings, **more)
        assert (pixels[..., 1] > pixels[..., 0] + 120).any() == is_seen


def test_the_bar_says_that_values_lie_beyond_both_its_ends(network):
    printed = play(network, ["print text"], map="none", points_color="power", points_min=1.5, points_max=2.5, size="700x500")
    assert {"≤1.50", "≥2.50"} <= set(printed.texts())


def test_columns_thresholds_and_hemispheres_are_live(network):
    steps = ["", "set edge-threshold 0.5", "set edge-signs negative", "set hemisphere left"]
    printed = play(network, [line for step in steps for line in (step, "print points")], map="none")
    assert (printed.all("edges"), printed.all("points")) == (["3", "2", "1", "0"], ["4", "4", "4", "2"])
    printed = play(network, ["print points", "print text"], map="none", points_color="lobe", points_size="power", size="700x500")
    shown = spots(printed)
    assert shown["A"][2] < shown["B"][2] < shown["C"][2]
    assert shown["A"][3:].tolist() == shown["B"][3:].tolist() != shown["C"][3:].tolist()
    assert {"A", "C", "f", "p", "|weight| ≥ 0.20: 3 of 3"} <= set(printed.texts())
    assert "power, lobe" in refusal("view", network, "--points-color=powr", "--png", "/dev/null")


def test_a_click_chooses_a_point(network):
    settings = {"map": "none", "camera": "superior"}
    x, y = spots(play(network, ["print points"], **settings))["C"][:2]
    printed = play(network, [f"move {x} {y}", "print labels", f"click {x} {y}", "print points"], **settings)
    assert (printed.last("hovered"), printed.last("chosen")) == ("C", "C")


def test_an_edge_to_no_point_is_damage(network, tmp_path):
    with edited(network, tmp_path / "bad.h5") as file:
        replace(file, "edges/0/ends", numpy.full((3, 2), 4, "u4"))
    assert "/edges/0" in refusal("view", tmp_path / "bad.h5", "--png", tmp_path / "a.png")


def test_real_contacts_and_networks(data, ecog_bundle, tmp_path):
    contacts, tables = data / "tables/sample-ecog/sub-sample_space-ScanRAS_electrodes.tsv", data / "tables"
    bake(ecog_bundle, "--points", contacts, "--points", tables / "brainnet/AAL90/Node_AAL90.node",
         "--edges", tables / "brainnet/AAL90/Edge_AAL90_Binary.edge", "--edges", tables / "enigma/strucMatrix_ctx.csv",
         "--names", tables / "enigma/strucLabels_ctx.csv", "-o", tmp_path / "out.h5")
    with h5py.File(tmp_path / "out.h5") as file:
        assert_allclose(file["points/0/positions"], numpy.loadtxt(contacts, skiprows=1, usecols=(1, 2, 3)), atol=1e-5)
        assert [len(each["positions"]) for each in file["points"].values()] == [394, 90, 68]
        assert [len(each["weights"]) for each in file["edges"].values()] == [411, 697]


def test_the_panels_section_chooses_what_is_shown_and_describes_a_point(network):
    steps = ["use Points", "use lobe", "slide Edge threshold 0.4", "use positive", "use Points tick"]
    lines = [line for step in steps for line in (step, "print points")]
    printed = play(network, [*lines, "undo", "set points-chosen C", "print panel", "print scene"], map="none", size="400x1500")
    assert printed.all("points")[:5] == ["4", "4", "4", "4", "0"] and printed.all("edges")[:5] == ["3", "3", "2", "1", "0"]
    plain, by_lobe = ([tuple(spot.split()[3:6]) for spot in printed.all("spot")[at:at + 4]] for at in (0, 4))
    assert len(set(plain)) == 1 and by_lobe[0] == by_lobe[1] != by_lobe[2] == by_lobe[3]
    assert printed.last("points-color") == "lobe" and printed.last("edge-signs") == "positive"
    texts = printed.all("panel")
    assert "C" in texts and "16.0, −18.0, 8.0" in texts and any("thalamus" in text.lower() for text in texts)


@pytest.mark.parametrize("side", (-1, 1))
def test_without_a_map_the_view_opens_on_the_side_of_the_points(phantom_bundle, tmp_path, side):
    places = phantom.to_scanner(numpy.array([(45 * side, y, 20) for y in (-30, -10, 10)], float))
    path = written(tmp_path / "grid.tsv", lines([("name", "x", "y", "z"), *((f"G{n}", *at) for n, at in enumerate(places))]))
    bake(phantom_bundle, "--points", path, "--space", "subject", "-o", tmp_path / "grid.h5")
    scene = view(tmp_path / "grid.h5", "--map=none", "--print-scene").stdout
    yaw = float(re.search(r"^camera (-?[\d.]+)", scene, re.MULTILINE)[1])
    assert numpy.sin(numpy.radians(yaw)) * side < 0


def test_optodes_that_were_not_measured_lie_where_they_should(tmp_path):
    text = "name\ttype\tx\ty\tz\ttemplate_x\ttemplate_y\ttemplate_z\nS1\tsource\tn/a\tn/a\tn/a\t-40.5\t10\t60\n"
    bake("--points", written(tmp_path / "sub-1_optodes.tsv", text), "-o", tmp_path / "out.h5")
    with h5py.File(tmp_path / "out.h5") as file:
        assert_allclose(file["points/0/positions"], [(-40.5, 10, 60)])
