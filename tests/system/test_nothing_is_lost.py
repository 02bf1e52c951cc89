"""Bakes that are stopped or cannot write, and bundles that are locked or replaced while open."""
import contextlib
import fcntl
import os
import resource
import shutil
import signal
import subprocess
import time

import h5py
import pytest

from cohorts import QUICK, leftovers, limited, start_bake, wait_for
from programs import BUILD, bake, environment, refusal, view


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


# ---- Under a running viewer ----

# The later frames load the inflated surface.
FILM = ("--size=96x96", "--cut=none", "--animate=inflate=0:1", "--frames=12", "--png")


def frames(folder):
    return [path.read_bytes() for path in sorted(folder.glob("frame-*.png"))]


@pytest.fixture(scope="module")
def true_frames(once, whole):
    def make(folder):
        folder.mkdir()
        view(whole, *FILM, folder / "frame.png")
    return frames(once("film", make))


@contextlib.contextmanager
def halted_film(whole, path):
    """A viewer that has drawn some frames of a copy at `path`, and goes on after the block."""
    shutil.copy(whole, path)
    process = subprocess.Popen([BUILD / "view", path, *FILM, path.with_name("frame.png")],
                               env=environment(), stderr=subprocess.PIPE, text=True)
    wait_for(lambda: frames(path.parent))
    process.send_signal(signal.SIGSTOP)
    try:
        assert len(frames(path.parent)) < 10
        yield process
    finally:
        process.send_signal(signal.SIGCONT)


def bake_again(path, small):
    bake("--lh-pial", small / "subject/surf/lh.pial", *QUICK, "-o", path)


def add_a_dataset(path, small):
    with h5py.File(path, "r+") as file:
        file["cortex/lh/thickness"] = range(200)


def cut_to_nothing(path, small):
    path.write_bytes(b"")


def copy_another_over(path, small):
    bake(small / "subject", *QUICK, "-o", path.with_name("other.h5"))
    shutil.copyfile(path.with_name("other.h5"), path)


def fill_with_vast_indices(path, small):
    path.write_bytes(b"\x7f" * path.stat().st_size)


def mirror_in_place(path, small):
    with h5py.File(path, "r+") as file:
        file["cortex/lh/pial/positions"][:, 0] *= -1


@pytest.mark.parametrize("change", [bake_again, add_a_dataset])
def test_a_viewer_outlives_a_harmless_change(whole, small, true_frames, tmp_path, change):
    with halted_film(whole, tmp_path / "brain.h5") as process:
        change(tmp_path / "brain.h5", small)
    assert process.communicate()[1] == "" and process.returncode == 0
    assert frames(tmp_path) == true_frames


@pytest.mark.parametrize("change", [cut_to_nothing, copy_another_over, fill_with_vast_indices,
                                    mirror_in_place])
def test_an_overwritten_bundle_ends_the_viewer_before_a_false_frame(whole, small, true_frames,
                                                                    tmp_path, change):
    with halted_film(whole, tmp_path / "brain.h5") as process:
        change(tmp_path / "brain.h5", small)
    [line] = process.communicate()[1].splitlines()
    assert process.returncode == 1 and "brain.h5: was overwritten" in line
    assert all(drawn == true for drawn, true in zip(frames(tmp_path), true_frames))


def test_another_crash_is_not_blamed_on_the_bundle(whole, tmp_path):
    with halted_film(whole, tmp_path / "brain.h5") as process:
        resource.prlimit(process.pid, resource.RLIMIT_CORE, (0, 0))
        process.send_signal(signal.SIGSEGV)
    assert process.communicate()[1] == "" and process.returncode == -signal.SIGSEGV
