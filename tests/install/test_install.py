"""What make install and make deb give, used as a user would. Run by make test-install."""
import os
import re
import shutil
import subprocess

import numpy
import pytest
from PIL import Image

from cohorts import copy_subjects, statuses, write_small
from phantom import PEAKS, write_map
from programs import BUILD, DATA, ROOT, environment


def output_of(*words, **options):
    result = subprocess.run(list(map(str, words)), capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def files_in(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def package():
    return max(BUILD.glob("sulcus_*.deb"), key=os.path.getmtime)


@pytest.fixture(scope="module")
def unpacked(package, tmp_path_factory):
    root = tmp_path_factory.mktemp("package")
    output_of("dpkg-deb", "--extract", package, root)
    return root / "usr"


@pytest.fixture(scope="module")
def cloned(tmp_path_factory):
    """Installed from a fresh clone, which is then removed."""
    folder = tmp_path_factory.mktemp("clone")
    output_of("git", "clone", "--quiet", ROOT, folder / "sources")
    outside_make = {name: value for name, value in os.environ.items()
                    if not name.startswith(("MAKE", "MFLAGS"))}

    def make(*words):  # with the other compiler; unoptimised, which takes a third of the time
        output_of("make", "CC=clang", "CXX=clang++", "WERROR=1", "CFLAGS=-O0", "CXXFLAGS=-O0", *words,
                  cwd=folder / "sources", env=outside_make)

    staged = (f"DESTDIR={folder}/a stage", "PREFIX=/opt/sulcus")
    make("install", *staged)
    make("install", f"PREFIX={folder}/prefix")
    assert files_in(folder / "a stage/opt/sulcus") == files_in(folder / "prefix")
    make("uninstall", *staged)
    assert not files_in(folder / "a stage")
    shutil.rmtree(folder / "sources")
    return folder / "prefix"


@pytest.mark.parametrize("installation", ["unpacked", "cloned"])
def test_it_bakes_batches_and_draws_from_another_folder(request, installation, tmp_path):
    prefix = request.getfixturevalue(installation)
    write_small(tmp_path)
    copy_subjects(tmp_path, tmp_path / "subjects", "ab")
    output_of("sh", "-ec", """
        sulcus-bake subject --spm spm -o brain.h5
        sulcus-bake verify brain.h5
        sulcus-view brain.h5 --size 200x200 --png brain.png
        sulcus-bake batch subjects --spm spm -o bundles
        cmp brain.h5 bundles/a.h5""", cwd=tmp_path, env=environment(PATH=f"{prefix}/bin:/bin"))
    pixels = numpy.asarray(Image.open(tmp_path / "brain.png").convert("RGB")).astype(int)
    assert (abs(pixels - pixels[0, 0]).sum(axis=2) > 60).mean() > 0.1
    assert statuses(tmp_path / "bundles") == {"a": "ok", "b": "ok"}
    assert (tmp_path / "bundles/report.html").read_text().count("<img ") == 6


def test_a_group_analysis_opens_in_one_command(unpacked, tmp_path):
    analysis = DATA / "spm/group-faces"
    if not analysis.is_dir():
        analysis = tmp_path / "spm"
        analysis.mkdir()
        write_map(analysis / "spmT_0001.nii", PEAKS[0])
    output_of("sulcus-view", analysis, "--size", "200x200", "--png", "group.png", "--table", "group.tsv", cwd=tmp_path,
              env=environment(PATH=f"{unpacked}/bin:/bin", XDG_CACHE_HOME=tmp_path))
    red, _, blue = numpy.asarray(Image.open(tmp_path / "group.png").convert("RGB")).astype(int).T
    assert (red - blue > 120).mean() > 0.002 and ((abs(red - blue) < 30) & (red > 90)).mean() > 0.1
    assert "_R\t" in (tmp_path / "group.tsv").read_text()  # one of AAL's names


@pytest.mark.skipif(not (BUILD / "web/page.html").exists(), reason="make web has not built the page's program")
def test_the_package_writes_pages(unpacked, tmp_path):
    output_of(unpacked / "bin/sulcus-bake", "web", "-o", tmp_path / "viewer.html", env=environment())
    assert "Content-Security-Policy" in (tmp_path / "viewer.html").read_text()


def test_the_package_depends_on_every_library_that_is_linked(package, unpacked):
    field = output_of("dpkg-deb", "--field", package, "Depends")
    depends = set(re.findall(r"[a-z][\w.+-]+", field))
    libraries = set(re.findall(r"NEEDED.*\[(.*)\]",
                               output_of("readelf", "-d", *unpacked.glob("bin/*"))))
    assert len(libraries) > 10 and "libgl1-mesa-dri" in depends
    for library in libraries:
        owners = set(re.findall(r"(?m)^[^:]+", output_of("dpkg", "--search", f"*/{library}")))
        assert owners & depends, library


def test_the_copyright_file_lists_what_is_bundled_with_its_notice(unpacked):
    docs = unpacked / "share/doc/sulcus"
    listed = set(re.findall(r"(?m)^  ([a-z]\S+) +\S+ \d\S*$", (docs / "copyright").read_text()))
    assert {"fonts-roboto-unhinted", "libimgui-dev", "libcglm-dev"} <= listed == files_in(docs / "notices")
    assert ("emscripten" in listed) == (unpacked / "share/sulcus/page.html").exists() == (BUILD / "web/page.html").exists()
    assert all("Copyright" in (docs / "notices" / name).read_text() for name in listed)


def completions(prefix, line):
    program = line.split()[0]
    script = f"""source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
                 _{program}; printf '%s\\n' "${{COMPREPLY[@]}}" """
    source = prefix / "share/bash-completion/completions" / program
    return set(output_of("bash", "-c", script, source, *line.split(" "), cwd=prefix).split())


@pytest.mark.parametrize("command", ["sulcus-view", "sulcus-bake", "sulcus-bake batch",
                                     "sulcus-bake info", "sulcus-bake table", "sulcus-bake pack"])
def test_every_flag_is_in_the_man_page_and_is_completed(unpacked, command):
    program, *words = command.split()
    told = output_of(unpacked / "bin" / program, *words, "--help")
    flags = set(re.findall(r"(?m)^  (?:-\w, )?(--[\w-]+)", told))
    page = subprocess.run(["man", "--warnings", "-l", unpacked / f"share/man/man1/{program}.1.gz"],
                          capture_output=True, text=True, env=environment(LC_ALL="C", MANWIDTH=100))
    assert flags and page.stderr == "" and flags <= set(re.findall(r"--[\w-]+", page.stdout))
    assert completions(unpacked, f"{command} --") == flags | {"--help", "--version"}


def test_commands_and_values_are_completed(unpacked):
    assert completions(unpacked, "sulcus-bake ver") == {"verify"}
    assert completions(unpacked, "sulcus-bake s --space ") == {"auto", "subject", "mni", "talairach"}
    assert completions(unpacked, "sulcus-view a.h5 --style = i") == {"illustrative", "ink"}


def test_the_desktop_entry_is_valid(unpacked):
    entry = unpacked / "share/applications/sulcus-view.desktop"
    assert output_of("desktop-file-validate", entry) == ""
