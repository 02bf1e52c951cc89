"""Exploded views (McGraw and Guayaquil-Sosa 2017), against calculations made here."""
import shutil

import h5py
import nibabel
import numpy
import pytest
from scipy.spatial.transform import Rotation

import phantom as model
from programs import bake, flags, picture, refusal, view
from scripts import commas, play, projected


class Tree:
    def __init__(self, bundle):
        with h5py.File(bundle) as file:
            nodes = file["atlases/0/nodes"]
            names = [name.decode() for name in nodes["name"]]
            self.parent = dict(zip(names[1:], (names[parent] for parent in nodes["parent"][1:])))
            self.box = dict(zip(names, nodes["bounds"][:].astype(float)))

    def center(self, name):
        return self.box[name].mean(axis=0)

    def children(self, name):
        return [child for child in self.parent if self.parent[child] == name]


@pytest.fixture(scope="module")
def tree(phantom_bundle):
    return Tree(phantom_bundle)


def matrices(printed, kind="placed", key_words=1):
    rows = [line.split() for line in printed.all(kind)]
    return {" ".join(row[:key_words]): numpy.array([*row[key_words:], 0, 0, 0, 1], float).reshape(4, 4)
            for row in rows}


def placed(bundle, **settings):
    return matrices(play(bundle, ["print parts"], **{"hide": "none", **settings}))


def rigid(turn=(0, 0, 0), pivot=(0, 0, 0), shift=(0, 0, 0)):
    matrix = numpy.eye(4)
    matrix[:3, :3] = Rotation.from_rotvec(turn).as_matrix()
    matrix[:3, 3] = pivot - matrix[:3, :3] @ pivot + shift
    return matrix


def assert_close(found, wanted):
    assert abs(numpy.asarray(found) - wanted).max() < 1e-3


# ---- The three rules ----

def test_radial_displacements_compose_down_the_hierarchy(phantom_bundle, tree):
    degrees = {"brain": 0.5, "left": 0.8, "left-frontal": 1.5}
    found = placed(phantom_bundle, node=[f"{name}:explode={degree}" for name, degree in degrees.items()])
    for name, parent in tree.parent.items():
        shift = degrees.get(parent, 0) * (tree.center(name) - tree.center(parent))
        assert_close(found[name], found[parent] @ rigid(shift=shift))
    assert found["left"][0, 3] < -10 < 10 < found["right"][0, 3]


@pytest.mark.parametrize("axis", range(3))
def test_along_an_axis_no_boxes_overlap_at_degree_one(phantom_bundle, tree, axis):
    found = placed(phantom_bundle, node=f"right:explode=1:explosion=axis:axis={'xyz'[axis]}")
    lobes = sorted(tree.children("right"), key=lambda name: tree.center(name)[axis])
    widths = numpy.array([numpy.ptp(tree.box[name][:, axis]) for name in lobes])
    equation_2 = numpy.cumsum(widths) - widths / 2
    for name, distance in zip(lobes, equation_2 - widths.sum() / 2):
        assert_close(found[name], rigid(shift=distance * numpy.eye(3)[axis]))
    spans = [tree.box[name][:, axis] + found[name][axis, 3] for name in lobes]
    assert all(before[1] <= after[0] + 1e-3 for before, after in zip(spans, spans[1:]))


def test_a_row_leaves_room_for_what_has_exploded_within_it(phantom_bundle, tree):
    found = placed(phantom_bundle, node=["brain:explode=1:explosion=axis:axis=x", "left:explode=3"])
    left = max(tree.box[name][1, 0] + found[name][0, 3] for name in tree.children("left"))
    assert left <= tree.box["right"][0, 0] + found["right"][0, 3] + 1e-3


def test_a_fan_scales_polar_angles_about_the_root(phantom_bundle, tree):
    found = placed(phantom_bundle, node="left:explode=0.4:explosion=fan:axis=x:hinge=center")
    for name in tree.children("left"):
        _, y, z = tree.center(name) - tree.center("brain")
        assert_close(found[name], rigid((0.4 * numpy.arctan2(-y, z), 0, 0), tree.center("brain")))


def test_fanned_hemispheres_open_at_the_front(phantom_bundle, tree):
    found = placed(phantom_bundle, explode=2, explosion="fan")
    hinge = tree.center("brain")
    hinge[1] = tree.box["brain"][0, 1]
    x, y, _ = tree.center("left") - hinge
    assert x < 0
    assert_close(found["lh.precentral"], rigid((0, 0, 2 * numpy.arctan2(-x, y)), hinge))


def test_nodes_are_hidden_isolated_and_left_in_place(phantom_bundle):
    found = placed(phantom_bundle, explode=1, isolate="left,rh.precentral", hide="left-parietal",
                   unexplode="LH.precentral")
    assert {"lh.superiorfrontal", "rh.precentral"} <= set(found)
    assert not {"lh.postcentral", "rh.postcentral"} & set(found)
    assert_close(found["lh.precentral"], numpy.eye(4))
    assert abs(found["lh.superiorfrontal"][:3, 3]).max() > 20


# ---- Slabs of a hollow ball, whose anatomy tells each point's place ----

CENTER, INNER_MM, OUTER_MM = numpy.array([-20.0, 6, 9]), 13, 30
NORMAL = numpy.array([3.0, 2, 1]) / 14 ** 0.5
BLOB = CENTER - OUTER_MM / 3 * NORMAL + (0, -8, 16)  # on the front face of the first slab
SLABS, SPREAD, SIZE = 3, 4, 700


def t1(points):
    return 130 + (points - CENTER) @ (1.5, -2.5, 2)


@pytest.fixture(scope="module")
def ball(once):
    def make(folder):
        folder.mkdir()
        affine = numpy.array([[0, -1.5, 0, 16], [1.5, 0, 0, -30], [0, 0, -1.5, 45], [0, 0, 0, 1]])
        points = model.voxel_centers((48,) * 3, affine)
        radius = numpy.linalg.norm(points - CENTER, axis=1)
        volumes = {"labels": 10 * ((radius > INNER_MM) & (radius < OUTER_MM)),
                   "t1": numpy.rint(t1(points)) * (radius < OUTER_MM + 3),
                   "map": 8 * numpy.exp(-((points - BLOB) ** 2).sum(axis=1) / 18)}
        for name, values in volumes.items():
            image = nibabel.Nifti1Image(values.reshape((48,) * 3).astype(numpy.float32), affine)
            image.to_filename(folder / f"{name}.nii")
        bake("--anatomy", folder / "t1.nii", "--segmentation", folder / "labels.nii", "--map",
             folder / "map.nii", "--space", "subject", "--threshold", 4, "-o", folder / "ball.h5")
    return once("ball", make) / "ball.h5"


BALL_VIEW = dict(camera="anterior", perspective=0, size=f"{SIZE}x{SIZE}",
                 node=f"brain:slabs={SLABS}:normal=3,2,1:spread={SPREAD}")


def cut_face(bundle, slab, **settings):
    """For each pixel, where in the ball its ray meets the front face of a slab, counted from 0."""
    with h5py.File(bundle) as file:
        heights = file["atlases/0/parts/positions"][:] @ NORMAL
    thickness = numpy.ptp(heights) / SLABS
    shift = (slab - (SLABS - 1) / 2) * SPREAD * thickness * NORMAL
    origin, x, z = projected(bundle, [(0, 0, 0), (100, 0, 0), (0, 0, 100)], **BALL_VIEW, **settings)
    rows, columns = numpy.indices((SIZE, SIZE)) + 0.5
    points = numpy.stack([100 * (columns - origin[0]) / (x[0] - origin[0]), 0 * rows,
                          100 * (rows - origin[1]) / (z[1] - origin[1])], axis=-1) - shift
    points[..., 1] += (heights.min() + (slab + 1) * thickness - points @ NORMAL) / NORMAL[1]
    return points, numpy.linalg.norm(points - CENTER, axis=-1)


@pytest.mark.parametrize("slab", [0, 1])
def test_a_moved_oblique_slab_shows_the_anatomy_of_its_source(ball, slab):
    drawn = picture(ball, map="none", **BALL_VIEW)[..., :3]
    with h5py.File(ball) as file:
        white = file["anatomy/white_level"][()]
    source, radius = cut_face(ball, slab)
    solid = (radius > INNER_MM + 3) & (radius < OUTER_MM - 3) & (t1(source) < white)
    wanted = t1(source[solid]) * 255 / white
    assert solid.sum() > 2000 and numpy.ptp(wanted) > 100
    errors = abs(drawn[solid] - wanted[:, None])
    # Rounding: half a step in the file, one in the driver's eight-bit filter, half in the picture.
    assert errors.max() < 1.5 * 255 / white + 0.5 and errors.mean() < 0.7

    hollow = drawn[radius < INNER_MM - 1]  # shows the coloured wall within
    assert len(hollow) > 50 and (numpy.ptp(hollow, axis=1) > 3).all()


def test_activation_moves_with_a_slab(ball):
    is_colored = numpy.ptp(picture(ball, **BALL_VIEW)[..., :3], axis=-1) > 10
    source, radius = cut_face(ball, 0)
    distance = numpy.linalg.norm(source - BLOB, axis=-1)
    assert (distance < 3).any() and is_colored[distance < 3].all()  # the threshold is at 3.5 mm
    assert not is_colored[(distance > 4) & (radius < OUTER_MM - 3) & (radius > INNER_MM + 3)].any()


def test_the_dark_edge_keeps_its_width_on_screen(ball):
    for zoom in (1, 2.5):
        drawn = picture(ball, map="none", zoom=zoom, line_width=4, background="light", **BALL_VIEW)
        radius = cut_face(ball, 1, zoom=zoom, legend="off")[1]
        column = numpy.unravel_index(radius.argmin(), radius.shape)[1]
        rim = drawn[:, column, 0][abs(radius[:, column] - OUTER_MM + 2) < 3]
        assert (rim[:len(rim) // 2] < 90).sum() in (4, 5)  # 4.5 pixels at this size and weight
        assert rim.min() < 20  # darker than a silhouette alone


def test_a_picked_slab_faces_the_viewer_and_the_wheel_picks_it(ball):
    lines = ["move 200 170", "wheel 1", "wheel 1", "wait 2", "print parts", "print scene"]
    printed = play(ball, lines, node="brain:slabs=4:normal=3,2,1:spread=0", camera="right", map="none")
    assert printed.last("node").endswith(":pick=2")
    slabs = {name.split()[1]: matrix for name, matrix in matrices(printed, "slab", 2).items()}
    assert_close(slabs["2"][:3, :3] @ NORMAL, (1, 0, 0))
    assert numpy.linalg.norm((slabs["2"] @ [*CENTER, 1])[1:3] - CENTER[1:]) > 55
    assert_close(slabs["1"], numpy.eye(4))


def test_slabs_fan_about_an_edge_of_their_box(ball):
    printed = play(ball, ["print parts"], node="brain:slabs=5:fan=12:hinge=posterior-inferior")
    edge = Tree(ball).box["brain"][0]
    slabs = matrices(printed, "slab", 2)
    assert len(slabs) == 5
    for name, matrix in slabs.items():
        angle = numpy.radians(-12 * (int(name.split()[1]) - 3))
        assert abs(matrix - rigid((angle, 0, 0), edge)).max() < 0.02


def test_ribbons_narrow_every_second_slab(ball):
    drawn = picture(ball, node="brain:slabs=5:normal=x:ribbons=on", camera="anterior", perspective=0,
                    background="transparent", map="none")
    heights = (drawn[..., 3] > 0).sum(axis=0)
    heights = heights[heights > 0]
    mm = heights * 2 * OUTER_MM / len(heights)
    assert mm[[len(mm) * tenth // 10 for tenth in (3, 5, 7)]] == pytest.approx([36, 60, 36], abs=2)


# ---- Pictures and scenes ----

@pytest.mark.parametrize("settings", [
    dict(explode=1.5, center_lines="on", labels="on"),
    dict(explode=1, explosion="axis", explode_level="lobe", explode_axis="z", select="left-frontal"),
    dict(node=["brain:explode=1:explosion=fan", "left:slabs=12:normal=1,2,0.5:fan=7:ribbons=on:pick=3"],
         hide="right-frontal", unexplode="lh.precentral", cut_faces="heat"),
], ids=["radial", "axis", "slabs"])
def test_a_scene_draws_the_same_picture_framed_whole(phantom_bundle, tmp_path, settings):
    settings = {**settings, "background": "transparent", "size": "240x240"}
    scene = tmp_path / "scene.txt"
    scene.write_text(view(phantom_bundle, *flags(**settings), "--print-scene", "--png", tmp_path / "first.png",
                          sanitized=True).stdout)
    drawn = picture(phantom_bundle, **settings)
    assert (drawn == picture(phantom_bundle, "--scene", scene, size="240x240")).all()
    if "labels" not in settings:
        assert drawn[..., 3].any() and not drawn[[0, -1], :, 3].any() and not drawn[:, [0, -1], 3].any()


def test_activation_is_painted_where_a_part_has_moved_to(phantom_bundle):
    settings = dict(node="brain:explode=2", isolate="right-white-matter", camera="superior", threshold=0.2,
                    target=commas(model.to_scanner((0, 0, 0))), perspective=0, zoom=0.5)
    white = model.surfaces("rh", vertices=20000)[0]["white"]
    over_peak = white[numpy.linalg.norm(white - model.PEAKS[1][1].scanner, axis=1).argmin()]
    moved = placed(phantom_bundle, **settings)["right"] @ [*over_peak, 1]
    drawn = picture(phantom_bundle, map=1, **settings)
    rows, columns = numpy.nonzero(drawn[..., 2] > drawn[..., 0] + 60)
    (x, y), (unmoved_x, _) = (seen[:2] for seen in projected(phantom_bundle, [moved[:3], over_peak], **settings))
    assert numpy.hypot(columns.mean() - x, rows.mean() - y) < 6 and x - unmoved_x > 50


def test_each_region_tells_its_peak(phantom_bundle):
    peaks = {name: float(value) for name, value in
             map(str.split, play(phantom_bundle, ["print parts"], explode=1).all("peak"))}
    assert peaks["brain"] == peaks["right"] == 9 and peaks["left"] == -7
    assert max(abs(value) for name, value in peaks.items() if "lateraloccipital" in name) < 0.1


def test_deep_structures_show_within_the_cortex(phantom_bundle):
    settings = dict(camera="superior", map="none", cut="none", cortex_opacity=0.2)
    x, y = projected(phantom_bundle, [model.to_scanner(model.THALAMI[10])], **settings)[0][:2].astype(int)
    none, half, full = (picture(phantom_bundle, deep_opacity=opacity, **settings) for opacity in (0, 0.5, 1))
    assert abs(full[y, x] - none[y, x]).max() > 40
    assert abs(half[y, x] - (none[y, x] + full[y, x]) / 2).max() <= 3
    assert (full[y - 60, x] == none[y - 60, x]).all()


def test_a_selection_stands_out_from_the_other_parts(phantom_bundle):
    plain, chosen = (picture(phantom_bundle, parts="on", select=select, camera="superior", map="none")[150:250, :, :3]
                     for select in ("none", "left"))
    gain = numpy.ptp(chosen, axis=2) - numpy.ptp(plain, axis=2)
    assert gain[:, 110:170].mean() > 5 and gain[:, 230:290].mean() < -5


def test_a_bundle_of_an_atlas_alone_opens_on_its_parts(phantom, tmp_path):
    bake("--atlas", phantom / "subject/mri/aparc+aseg.mgz", "-o", tmp_path / "atlas.h5")
    assert picture(tmp_path / "atlas.h5", background="transparent", size="100x100")[..., 3].mean() > 0.25 * 255


def test_a_real_subject_explodes_by_its_own_parcellation(ecog_bundle):
    found = placed(ecog_bundle, explode=1, hide="auto")
    assert sum(name[:3] in ("lh.", "rh.") for name in found) == 68
    assert found["lh.frontalpole"][1, 3] > 50 and found["rh.lateraloccipital"][1, 3] < -50


# ---- The interface ----

def test_clicks_select_a_region_and_then_its_lobe(phantom_bundle):
    settings = dict(parts="on", camera="right", hide="none")
    pial, _, rows = model.surfaces("rh")
    point = pial["pial"][rows == list(model.REGIONS).index("superiortemporal")].mean(axis=0)
    click = "click {} {}".format(*projected(phantom_bundle, [point], **settings)[0])
    printed = play(phantom_bundle, [click, "print scene", "wait 1", click, "print scene", "key delete",
                                    "print scene"], **settings)
    assert printed.all("select") == ["rh.superiortemporal", "right-temporal", "none"]
    assert printed.last("hide") == "right-temporal"


def test_undo_and_redo_go_by_node(phantom_bundle):
    lines = ["set select left", "key e", "set select right", "key e", "set select left", "key ctrl+z",
             "print scene", "key ctrl+y", "print scene", "set select none", "key ctrl+z", "key ctrl+z",
             "print scene"]
    assert play(phantom_bundle, lines).all("node") == ["right:explode=1", "left:explode=1", "right:explode=1"]


def test_the_panel_selects_and_splits(phantom_bundle):
    lines = ["use Exploded view", "use Left hemisphere", "slide Slabs 0.3", "use Isolate", "print scene",
             "use Undo", "print scene"]
    printed = play(phantom_bundle, lines, size="300x1400")
    assert printed.last("isolate") == "left"
    assert [line.split("=")[0] for line in printed.all("node")] == ["left:slabs"]


def test_labels_follow_their_parts(phantom_bundle):
    printed = play(phantom_bundle, ["print text"], explode=1, isolate="right", labels="on", size="800x800")
    assert "Precentral" in printed and "Lateral occipital" in printed


# ---- Bad input ----

@pytest.mark.parametrize("word, status, hint", [
    ("--isolate=lh.precentrl", 1, "did you mean lh.precentral"), ("--node=left:slab=3", 2, "slabs"),
    ("--node=left:normal=0,0,0", 2, "normal"), ("--node=left:hinge=left-right", 2, "hinge"),
    ("--atlas=3", 1, "no atlas 3")])
def test_wrong_settings_are_explained(phantom_bundle, word, status, hint):
    assert hint in refusal("view", phantom_bundle, "--explode=1", word, "--print-scene", status=status)


def test_a_hierarchy_that_is_no_tree_is_refused(phantom_bundle, tmp_path):
    shutil.copy(phantom_bundle, tmp_path / "bad.h5")
    with h5py.File(tmp_path / "bad.h5", "r+") as file:
        file["atlases/0/nodes/parent"][1] = 2
    assert "/atlases/0/nodes" in refusal("view", tmp_path / "bad.h5", "--explode=1", "--print-scene")


def test_the_legend_keeps_its_own_strip_under_magnified_parts(phantom_bundle):
    fitted, magnified = (play(phantom_bundle, ["print text"], explode=1, zoom=zoom, size="700x400").texts()[model.CONTRASTS[0]]
                         for zoom in ("auto", 3))
    assert numpy.array_equal(fitted, magnified)
