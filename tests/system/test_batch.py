"""bake batch, on one machine."""
import base64
import fcntl
import html.parser
import os
import resource
import shutil
import signal
import subprocess
from pathlib import Path

import h5py
import nibabel
import pytest
import scipy.io

import phantom as design
from cohorts import (QUICK, contents, copy_subjects, identities, leftovers, limited, report,
                     start_bake, statuses, wait_for, write_small_map)
from programs import BUILD, bake, environment, refusal

PLAIN = (*QUICK, "--pictures=off")


@pytest.fixture
def here(small, tmp_path, monkeypatch):
    """The current folder, with subjects/a, b and c, and an analysis for each under glm/."""
    monkeypatch.chdir(tmp_path)
    copy_subjects(small, tmp_path / "subjects", "abc")
    for name in "abc":
        shutil.copytree(small / "spm", tmp_path / "glm" / name)
    return tmp_path


def redone(*words, **options):
    """The names of the bundles that a batch into out/ writes."""
    before = identities(Path("out"))
    bake("batch", *words, "-o", "out", *PLAIN, **options)
    return "".join(sorted(name for name, now in identities(Path("out")).items()
                          if now != before.get(name)))


def workers(process):
    return [int(word) for word in
            Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()]


def held_worker(process):
    """Stops a worker of the batch before it has written its bundle; gives its id."""
    def hold():
        for worker in workers(process):
            try:
                os.kill(worker, signal.SIGSTOP)
                state = Path(f"/proc/{worker}/stat")
                wait_for(lambda: state.read_text().split()[2] in "TZ")
                log = Path(os.readlink(f"/proc/{worker}/fd/2"))
                if log.suffix == ".log" and "Writing" not in log.read_text():
                    return worker
                os.kill(worker, signal.SIGCONT)
            except OSError:  # it has ended
                pass
    return wait_for(hold)


# ---- Running and resuming ----

def test_a_folder_with_a_pattern_gives_what_single_bakes_give(here):
    (here / "subjects/b/surf/lh.pial").write_bytes(b"\xff\xff\xfe")
    (here / "subjects/fsaverage").symlink_to("a")
    (here / "subjects/notes").mkdir()
    (here / "subjects/notes/todo.txt").touch()
    result = bake("batch", "subjects", "--spm", "glm/{subject}", "-o", "out", "--jobs=2", *PLAIN,
                  status=1, sanitized=True)
    assert "[3/3]" in result.stderr and "Skipping subjects/notes" in result.stderr
    assert list(statuses(here / "out").items()) == [("b", "failed"), ("a", "ok"), ("c", "ok")]
    assert "b/surf/lh.pial" in report(here / "out")["b"]["error"]
    bake("subjects/a", "--spm", "glm/a", *QUICK, "-o", "a.h5")
    assert contents(here / "out") == dict.fromkeys("ac", (here / "a.h5").read_bytes())


def test_only_what_is_missing_damaged_or_out_of_date_is_redone(here):
    words = ("subjects", "--spm", "glm/{subject}")
    assert redone(*words) == "abc"
    os.utime("subjects/a/surf/lh.pial", (0, 0))
    (here / "subjects/a/surf/lh.thickness").touch()
    (here / "glm/a/beta_0001.nii").touch()
    assert redone(here / "subjects", "--spm", here / "glm/{name}", "--threads=1") == ""

    (here / "out/a.h5").unlink()
    with open("out/c.h5", "r+b") as file:
        file.seek(100000)
        file.write(b"rot")
    assert redone(*words) == "ac"

    dates = os.stat("glm/b/spmT_0001.nii")
    write_small_map(here / "glm/b/spmT_0001.nii", design.PEAKS[1])
    os.utime("glm/b/spmT_0001.nii", ns=(dates.st_atime_ns, dates.st_mtime_ns))
    write_small_map(here / "glm/c/spmT_0002.nii")
    os.rename("subjects/a/surf/lh.inflated", "aside")
    assert redone(*words) == "abc"
    os.rename("aside", "subjects/a/surf/lh.inflated")
    assert redone(*words) == "a"
    assert redone(*words, "--threshold=4") == "abc"


def test_a_file_that_appears_beside_an_input_is_noticed(here):
    for name in "abc":
        shutil.copy(f"subjects/{name}/mri/aparc+aseg.mgz", f"{name}.mgz")
        Path(f"{name}.list").write_text(f"glm/{name}/spmT_0001.nii\n")
        image = nibabel.load(f"glm/{name}/spmT_0001.nii")
        nibabel.AnalyzeImage(image.get_fdata(), image.affine).to_filename(f"{name}-map.hdr")
    words = ("subjects", "--space=subject", "--atlas={name}.mgz", "--series={name}.list",
             "--map={name}-map.hdr")
    assert redone(*words) == "abc"

    Path("a.txt").write_text("2 Marrow\n")
    Path("b.list").write_text(2 * "glm/b/spmT_0001.nii\n")
    scipy.io.savemat("c-map.mat", {"mat": image.affine})
    assert redone(*words) == "abc"
    Path("b.lut").write_bytes(3 * bytes(range(256)))
    assert redone(*words) == "b"

    for name in ("Marrow", "Pith"):
        Path("FreeSurferColorLUT.txt").write_text(f"2 {name} 1 2 3 0\n")
        assert redone(*words, "--task=1/3", env={"FREESURFER_HOME": here}) == "a"


def test_a_bundle_that_is_added_to_is_watched_like_any_input(here):
    (here / "list.csv").write_text("subject,spm\na.h5,glm/a\n")
    for title, expected in (("one", "a"), ("one", ""), ("two", "a")):
        bake("subjects/a", "--spm=glm/b", "--title", title, *QUICK, "-o", "a.h5")
        assert redone("list.csv") == expected


def test_a_new_version_redoes_everything(here):
    version = bake("--version").stdout.split()[1].encode()
    older = here / "bake"
    program = (BUILD / "bake").read_bytes()
    older.write_bytes(program.replace(version + b"\0", b"0" + version[1:] + b"\0"))
    older.chmod(0o755)
    start_bake("batch", "subjects", "-o", "out", *PLAIN, program=older).communicate()
    assert len(contents(here / "out")) == 3 and redone("subjects") == "abc"


def test_a_dry_run_checks_every_input_and_writes_nothing(here):
    (here / "glm/a/spmT_0001.nii").write_bytes((here / "glm/a/spmT_0001.nii").read_bytes()[:-9])
    shutil.rmtree("glm/c")
    told = bake("batch", "subjects", "--spm=glm/{name}", "-o", "out", "--dry-run", status=1).stderr
    assert "a: failed: glm/a/spmT_0001.nii" in told and "c: failed: glm/c" in told
    assert "b: would be baked" in told and not (here / "out").exists()


def test_tasks_share_the_work_and_the_report_tells_what_is_missing(here):
    assert redone("subjects", "--task=1/2") == "ac"
    assert redone("subjects", "--task=5/5") == ""
    assert redone("subjects", "--report-only", status=1) == ""
    assert statuses(here / "out") == {"b": "missing", "a": "ok", "c": "ok"}
    assert redone("subjects", "--task=2/2") == "b"
    assert redone("subjects", "--report-only") == ""


@pytest.mark.parametrize("given, threads", [({}, 4), ({"SLURM_CPUS_PER_TASK": 3}, 3)])
def test_a_task_uses_the_cores_that_it_was_given(here, given, threads):
    result = bake("batch", "subjects", "--task=1/3", "-o", "out", "--dry-run",
                  env={"OMP_NUM_THREADS": 4, **given})
    assert f"At once: 1. Threads for each: {threads}." in result.stderr


# ---- Mishaps ----

@pytest.mark.parametrize("number, cause", [(signal.SIGSEGV, "crashed"), (None, "timed out")])
def test_a_crash_or_a_hang_is_one_subjects_alone(here, number, cause):
    process = start_bake("batch", "subjects", "-o", "out", *PLAIN, "--jobs=2",
                         f"--timeout={0 if number else 0.1}",
                         preexec_fn=limited(resource.RLIMIT_CORE, 0))
    worker = held_worker(process)
    if number:
        os.kill(worker, number)
        os.kill(worker, signal.SIGCONT)
    process.communicate()
    (name, first), *others = report(here / "out").items()
    assert process.returncode == 1 and cause in first["error"]
    assert [row["status"] for _, row in others] == ["ok", "ok"]
    assert redone("subjects") == name


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM])
def test_a_stopped_run_is_carried_on(here, number):
    process = start_bake("batch", "subjects", "-o", "out", *PLAIN, "--jobs=1")
    worker = held_worker(process)
    name = Path(os.readlink(f"/proc/{worker}/fd/2")).stem
    (here / f"out/.{name}.h5.{worker}-0.partial").write_bytes(b"half")
    process.send_signal(number)
    told = process.communicate()[1]
    if number == signal.SIGTERM:
        assert process.returncode == 1 and "interrupted" in told and not leftovers(here)
    assert redone("subjects") == "abc"["abc".index(name):] and not leftovers(here)


def test_a_full_disk_spoils_nothing(here):
    redone("subjects")
    before = contents(here / "out")
    assert redone("subjects", "--spm=glm/a", status=1,
                  preexec_fn=limited(resource.RLIMIT_FSIZE, 50000)) == ""
    assert contents(here / "out") == before and not leftovers(here)
    row = report(here / "out")["a"]
    assert "cannot be written" in row["error"] and "earlier bundle" in row["warnings"]
    assert redone("subjects", "--spm=glm/a") == "abc"


def test_two_runs_share_a_folder(here):
    runs = [start_bake("batch", "subjects", "-o", "out", *PLAIN, "--jobs=2") for _ in range(2)]
    told = "".join(process.communicate()[1] for process in runs)
    assert [process.returncode for process in runs] == [0, 0] and told.count("baked in") == 3
    bake("verify", *here.glob("out/*.h5"))


def test_a_subject_that_another_run_holds_is_left_till_last(here):
    (here / "out/.batch").mkdir(parents=True)
    (here / "out/.a.h5.1-0.partial").touch()
    with open("out/.batch/a.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        process = start_bake("batch", "subjects", "-o", "out", *PLAIN, "--jobs=1")
        next(line for line in process.stderr if line.startswith("[2/3] c"))
        assert not (here / "out/a.h5").exists() and leftovers(here)
    process.communicate()
    assert process.returncode == 0 and not leftovers(here)


def test_200_subjects_run_in_flat_memory_and_few_descriptors(small, tmp_path):
    def peak_kilobytes(count):
        rows = "".join(f"s{number},{small}/subject/surf/lh.pial\n" for number in range(count))
        (tmp_path / "list.csv").write_text("name,lh-pial\n" + rows)
        process = start_bake("batch", tmp_path / "list.csv", "-o", tmp_path / "out", "--threads=1",
                             "--jobs=2", *PLAIN, preexec_fn=limited(resource.RLIMIT_NOFILE, 32))
        status, peak = Path(f"/proc/{process.pid}/status"), 0
        while process.poll() is None:  # getrusage would count this Python, from before the exec
            peak = max([peak] + [int(line.split()[1]) for line in status.read_text().splitlines()
                                 if line.startswith("VmHWM")])
            try:
                process.communicate(timeout=0.002)
            except subprocess.TimeoutExpired:
                pass
        assert process.returncode == 0 and len(report(tmp_path / "out")) == count
        return peak

    few = peak_kilobytes(20)
    # HDF5 starts only for the report, and may do so between two looks: it takes about 3 MB.
    assert peak_kilobytes(200) < few + 5000


# ---- Manifests ----

CLEAN = "subject,name,map,threshold\nsubjects/a,é 1,glm/a/spmT_0001.nii,3.5\nsubjects/b/,,,\n"
SEMICOLONS = CLEAN.replace(",", ";").replace("3.5", "3,5")
SPELLINGS = [
    CLEAN.encode("utf-8-sig"),
    CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    CLEAN.replace("\n", "\r").encode("cp1252"),
    ("sep=;\n" + SEMICOLONS).encode(),
    ('Subject, name and "more: 2024;;;\n\n' + SEMICOLONS.replace("\n", "\n;;;\n")).encode(),
    CLEAN.replace("3.5", '"3,5"').replace("subject,name", '"Subject ", NAME').encode(),
    ",--Threshold,Age,Map 1,name,subject,\n"
    "0,3.5,41,glm/{subject}/spmT_0001.nii,é 1\u00a0,subjects/a,\n"
    "# left out,,,,,subjects/c\n1,,38,,,subjects/b".encode(),
]


def test_manifests_from_spreadsheets_mean_the_same(here, monkeypatch):
    (here / "list.csv").write_text(CLEAN)
    monkeypatch.chdir(here / "glm")  # paths start at the manifest
    assert redone("../list.csv") == "bé 1"
    with h5py.File("out/é 1.h5") as file:
        assert file["maps/0/threshold"][()] == 3.5
    for spelling in SPELLINGS:
        (here / "list.csv").write_bytes(spelling)
        told = bake("batch", "../list.csv", "-o", "out", *PLAIN, sanitized=True).stderr
        assert "0 baked, 2 up to date" in told, spelling
        assert ("Windows-1252" in told) == (b"\xe9 1" in spelling)


def test_cells_override_flags_and_repeated_columns_follow_their_inputs(here):
    image = "glm/a/spmT_0001.nii"
    (here / "list.csv").write_text(f"subject,map,title,map,title,threshold\n"
                                   f"subjects/a,{image},x,{image},y,4\nsubjects/b,,x,{image},,\n")
    redone("list.csv", "--threshold=2", "--map", image)
    for name, expected in (("a", [(b"a contrast", 4), (b"x", 4), (b"y", 4)]),
                           ("b", [(b"a contrast", 2)] * 2)):
        with h5py.File(f"out/{name}.h5") as file:
            assert [(each["title"][()], each["threshold"][()])
                    for each in file["maps"].values()] == expected


@pytest.mark.parametrize("text, cause", [
    ("subject\nsubjects/a\nother/a\n", "line 3: the name 'a' is a duplicate of line 2"),
    ("subject,name\nsubjects/a,../up\n", "would leave the output folder"),
    ("subject,name\nsubjects/a,/tmp/up\n", "would leave the output folder"),
    ("subject\nsubjects/a/..\n", "would leave the output folder"),
    ("subject,treshold\nsubjects/a,3\n", "call it 'threshold'"),
    ("subject,threshold\nsubjects/a,3,5\n", "line 2: '5' stands under no heading"),
    ("subject;extent\nsubjects/a;1.000\n", "line 2: extent: cannot be '1.000'"),
    ('subject,name\nsubjects/a,"open\nsubjects/b,b\n', "line 2: a quote is never closed"),
    ("extent,subject\n#N/A,subjects/a\n", "cannot be '#N/A'"),
    ("subject,spm\n,glm/a\n", "line 2: has no subject"),
    ("subjects/a\nsubjects/b\n", "no 'subject' column"),
    ("subject\n", "has no subjects"),
    ("PK\3\4", "is a workbook")])
def test_a_bad_manifest_is_refused_before_any_work(tmp_path, text, cause):
    (tmp_path / "list.csv").write_text(text)
    assert cause in refusal("bake", "batch", tmp_path / "list.csv", "-o", tmp_path / "out",
                            sanitized=True)
    assert not (tmp_path / "out").exists()


# ---- The report ----

class Page(html.parser.HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(path.read_text())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, text):
        self.texts.append(text)


def test_bad_data_comes_first(here, small):
    copy_subjects(small, here / "subjects", ["holed", "shifted", "astray"])
    for name in ("holed", "shifted"):
        shutil.copytree(small / "spm", here / "glm" / name)
    for name, shift, keep in (("holed", 0, slice(2, None)), ("shifted", 1.5, slice(None))):
        for path in (here / "subjects" / name).glob("surf/?h.*"):
            points, faces, trailer = nibabel.freesurfer.read_geometry(path, read_metadata=True)
            nibabel.freesurfer.write_geometry(path, points + shift, faces[keep], "", trailer)
    write_small_map(here / "glm/astray/spmT_0001.nii", shift_mm=5)
    redone("subjects", "--space=subject", "--spm=glm/{subject}")
    rows = report(here / "out")
    assert set(list(rows)[:3]) == {"holed", "shifted", "astray"}
    assert not any(rows[name]["outliers"] for name in "abc")
    for name, check in (("holed", "Mesh defects"), ("shifted", "Surface agreement"),
                        ("astray", "Map overlap")):
        assert check in rows[name]["outliers"]


def test_names_stay_text_and_the_page_stands_alone(small, tmp_path):
    names = ['<img src=x onerror="alert(1)">&amp;', "=1+1", "--help $(touch oops) `id` '"]
    copy_subjects(small, tmp_path / "subjects", names)
    (tmp_path / "subjects/<script>").mkdir()
    bake("batch", "subjects", "--output=-out", *QUICK, status=1, cwd=tmp_path)
    assert set(report(tmp_path / "-out")) == {"<script>", names[0], "'=1+1", "'" + names[2]}
    page = Page(tmp_path / "-out/report.html")
    assert set(names) < set(page.texts) and not (tmp_path / "oops").exists()
    assert not {"script", "link"} & {tag for tag, _ in page.tags}
    assert all(each.get("href", "#").startswith("#") for _, each in page.tags)
    shown = [base64.b64decode(each["src"].removeprefix("data:image/png;base64,"), validate=True)
             for tag, each in page.tags if tag == "img"]
    assert len(shown) == 9
    assert set(shown) == {path.read_bytes() for path in tmp_path.glob("-out/.batch/*png")}


def test_the_report_works_without_a_viewer(here):
    alone = shutil.copy(BUILD / "bake", here)
    subprocess.run([alone, "batch", "subjects", "-o", "out", "-q", *QUICK], check=True,
                   env=environment())
    page = Page(here / "out/report.html")
    assert {"a", "b", "c"} < set(page.texts) and "img" not in dict(page.tags)
