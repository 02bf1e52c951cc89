"""The portable archive, used by an ordinary user with a read-only home. Run by make test-portable."""
import os
import re
import shutil
import subprocess

import numpy
import pytest
from PIL import Image

from cohorts import QUICK, copy_subjects, statuses
from phantom import PEAKS, write_map
from programs import BUILD, bake, picture

USER = 4321  # with no entry in /etc/passwd, as where accounts come from a directory service
PLACE = "/opt/a lab's tools/sulcus"
DEBIANS = os.environ.get("SULCUS_ROOTS", "").split()
SYSTEMS = ["bare", "this-with-mesa", *DEBIANS]
SMALL = ("--size=160x160", "--antialias=1", "--legend=off")

# The mounts belong to a namespace that ends with the command.
ENTER = f"""
    root=$1 archive=$2 work=$3 borrowed=$4; shift 4
    mkdir -p "$root/proc" "$root/dev" "$root/tmp" "$root/work" "$root/home/user" "$root{PLACE}"
    for folder in $borrowed; do mkdir -p "$root/$folder"; mount -o bind,ro "/$folder" "$root/$folder"; done
    touch "$root/dev/null"; mount --bind /dev/null "$root/dev/null"
    mount -t proc proc "$root/proc"
    mount -t tmpfs -o ro,uid={USER} home "$root/home/user"
    mount -o bind,ro "$archive" "$root{PLACE}"
    mount --bind "$work" "$root/work"
    mount --bind "$work/tmp" "$root/tmp"
    exec unshare --root="$root" --wd=/work --setgid={USER} --setuid={USER} -- "$@" """


class Node:
    """A system on which the archive has been unpacked. /work is the test's own folder."""

    def __init__(self, system, archive, folder):
        self.archive, self.work = archive, folder / "work"
        self.has_mesa = system.endswith("-with-mesa")
        self.root = BUILD / f"trees/debian-{system}" if system in DEBIANS else folder / "root"
        self.borrowed = "usr bin lib lib64 etc" if system == "this-with-mesa" else ""
        for own in (self.work, self.work / "tmp"):
            own.mkdir()
            os.chown(own, USER, USER)

    def run(self, *words, status=0, **variables):
        variables = {"HOME": "/home/user", "PATH": f"{PLACE}/bin:/work/bin:/usr/bin:/bin", **variables}
        result = subprocess.run(["/usr/bin/unshare", "--mount", "sh", "-ec", ENTER, "sh", self.root, self.archive,
                                 self.work, self.borrowed, *words], env=variables, capture_output=True, text=True,
                                timeout=300)
        assert result.returncode == status, result.stderr
        return result

    def pixels(self, name):
        return numpy.asarray(Image.open(self.work / name).convert("RGBA")).astype(int)


def on(systems):
    return pytest.mark.parametrize("node", systems, indirect=True)


@pytest.fixture(scope="session")
def archive(once):
    def unpack(folder):
        folder.mkdir()
        newest = max(BUILD.glob("sulcus-*.tar.gz"), key=os.path.getmtime)
        subprocess.run(["tar", "-xf", newest, "--strip-components=1", "-C", folder], check=True)
        folder.chmod(0o755)
    return once("archive", unpack)


@pytest.fixture(scope="session")
def bundle(once, small):
    return once("small.h5", lambda path: bake(small / "subject", "--spm", small / "spm", *QUICK, "-o", path))


@pytest.fixture
def node(request, archive, small, bundle, tmp_path):
    node = Node(request.param, archive, tmp_path)
    shutil.copytree(small, node.work / "small")
    shutil.copy(bundle, node.work / "given.h5")
    return node


@on(SYSTEMS)
def test_it_bakes_the_same_bytes_and_draws_the_same_picture(node, bundle):
    node.run("sulcus-bake", "small/subject", "--spm", "small/spm", *QUICK, "-o", "brain.h5")
    assert (node.work / "brain.h5").read_bytes() == bundle.read_bytes()
    assert (node.work / "brain.h5").stat().st_uid == USER
    assert node.run("sulcus-view", "brain.h5", *SMALL, "--png", "brain.png").stderr == ""
    difference = abs(node.pixels("brain.png") - picture(bundle, size="160x160"))
    assert difference.mean() < 0.5 if node.has_mesa else not difference.any()
    assert node.has_mesa or list(node.work.glob(f"tmp/sulcus-{USER}/mesa_shader_cache/*/*"))


@on(SYSTEMS)
def test_it_writes_a_pdf_with_its_font(node):
    node.run("sulcus-view", "given.h5", "--layout=glass", "--figure=glass.pdf")
    fonts, text = (subprocess.check_output(words, cwd=node.work, text=True)
                   for words in (["pdffonts", "glass.pdf"], ["pdftotext", "glass.pdf", "-"]))
    assert "Roboto" in fonts and "a contrast" in text


@on(SYSTEMS)
def test_the_driver_is_the_systems_if_it_has_one(node):
    def mesa_is_own(**variables):
        told = node.run("sulcus-driver", LD_DEBUG="libs", **variables)
        assert told.stdout.startswith("figures: llvmpipe")
        return re.search(r"calling init: (.*)/libEGL_mesa", told.stderr)[1].startswith(PLACE)
    assert mesa_is_own() != node.has_mesa
    assert mesa_is_own(SULCUS_DRIVER="own")


@on(["this-with-mesa"])
def test_a_driver_that_does_not_work_gives_way(node):
    (node.work / "libEGL_mesa.so.0").write_text("no library")
    assert "llvmpipe" in node.run("sulcus-driver", LD_LIBRARY_PATH="/work").stdout


@pytest.fixture(scope="session")
def display():
    server = subprocess.Popen(["Xvfb", "-displayfd", "1", "-screen", "0", "800x600x24"], text=True,
                              stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    yield ":" + server.stdout.readline().strip()
    server.terminate()
    server.wait()


@on(SYSTEMS)
def test_it_opens_a_window(node, display):
    assert "window: llvmpipe" in node.run("sulcus-driver", DISPLAY=display).stdout
    (node.work / "script").write_text("screenshot window.png\nquit\n")
    node.run("sulcus-view", "given.h5", "--size=640x400", "--script=script", DISPLAY=display)
    assert len(numpy.unique(node.pixels("window.png").reshape(-1, 4), axis=0)) > 500


@on(["bare"])
def test_the_viewer_bakes_a_map_on_the_template_inside(node):
    write_map(node.work / "spmT_0001.nii", PEAKS[0])
    node.run("sulcus-view", "spmT_0001.nii", *SMALL, "--png", "group.png", "--table", "group.tsv")
    red, _, blue, _ = node.pixels("group.png").T
    assert (red - blue > 120).mean() > 0.002 and ((abs(red - blue) < 30) & (red > 90)).mean() > 0.1
    assert "_R\t" in (node.work / "group.tsv").read_text()  # one of AAL's names


@on(["bare"])
def test_a_batch_has_its_pictures_and_the_web_viewer_is_inside(node, small):
    copy_subjects(small, node.work / "subjects", "a")
    node.run("sulcus-bake", "batch", "subjects", "--spm", "small/spm", *QUICK, "-o", "bundles")
    assert statuses(node.work / "bundles") == {"a": "ok"}
    assert (node.work / "bundles/report.html").read_text().count("<img ") == 3
    node.run("sulcus-bake", "web", "bundles/a.h5", "-o", "a.html")
    assert (node.work / "a.html").stat().st_size > (BUILD / "web/page.html").stat().st_size


@on(SYSTEMS[1:])
def test_sbatch_gets_the_users_environment_and_a_program_that_starts(node, small):
    copy_subjects(small, node.work / "subjects", "a")
    (node.work / "bin").mkdir()
    (node.work / "bin/sbatch").write_text("""#!/bin/sh
        env > environment; cat /proc/$$/maps > libraries; printf '%s\\n' "$@" > words; echo 7""")
    (node.work / "bin/sbatch").chmod(0o755)
    node.run("sulcus-bake", "batch", "subjects", "-o", "bundles", "--slurm", LD_LIBRARY_PATH="/own")
    seen = {name: (node.work / name).read_text() for name in ("environment", "libraries", "words")}
    assert set(seen["environment"].splitlines()) == set(node.run("sh", "-c", "env", LD_LIBRARY_PATH="/own").stdout.splitlines())
    assert "libc" in seen["libraries"] and PLACE not in seen["libraries"]
    assert f"{PLACE}/bin/sulcus-bake" in seen["words"].splitlines()


@on(["bare"])
def test_a_link_to_it_works_and_a_copy_says_why_not(node, archive):
    (node.work / "linked").symlink_to(f"{PLACE}/bin/sulcus-bake")
    assert node.run("./linked", "--version").stdout == bake("--version").stdout
    shutil.copy(archive / "bin/sulcus-bake", node.work)
    assert "link to it" in node.run("./sulcus-bake", status=1).stderr
    assert "auto or own" in node.run("sulcus-view", status=2, SULCUS_DRIVER="best").stderr


def test_every_library_has_its_notice(archive):
    docs = archive / "share/doc/sulcus"
    listed = set(re.findall(r"(?m)^  ([a-z]\S+) +\S+ \d\S*$", (docs / "copyright").read_text()))
    assert listed == {path.name for path in (docs / "notices").iterdir() if path.is_file()}
    assert {"libc6", "mricron-data", "emscripten", "fonts-roboto-unhinted"} <= listed
    held = subprocess.check_output(["dpkg-query", "--listfiles", *listed], text=True)
    assert {path.name for path in archive.glob("lib/*/*.so*")} <= set(map(os.path.basename, held.splitlines()))


@on(["bare"])
def test_what_the_apptainer_definition_copies_is_enough(node, archive, tmp_path):
    """Debian has no Apptainer, so its list of files is followed here."""
    definition = (archive / "sulcus.def").read_text()
    assert "PATH=/opt/sulcus/bin:" in definition
    node.archive = tmp_path / "image"
    node.archive.mkdir()
    for source, target in re.findall(r"(?m)^ +(\S+) /opt/sulcus/(\S+)$", definition):
        shutil.copytree(archive / source, node.archive / target, symlinks=True, copy_function=os.link)
    node.run("sulcus-view", "given.h5", *SMALL, "--png", "brain.png")
    node.run("sulcus-bake", "web", "-o", "viewer.html")
    assert len(numpy.unique(node.pixels("brain.png").reshape(-1, 4), axis=0)) > 500
