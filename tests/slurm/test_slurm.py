"""bake batch --slurm, on a real Slurm that these tests start and stop. Run by make test-slurm."""
import contextlib
import fcntl
import getpass
import os
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import pytest

from cohorts import (QUICK, contents, copy_subjects, identities, leftovers, report, statuses,
                     wait_for, write_small)
from programs import bake


def free_ports(count):
    with contextlib.ExitStack() as held:
        return [held.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1]
                for _ in range(count)]


def slurm(*words):
    return subprocess.run(words, capture_output=True, text=True, timeout=60).stdout.split()


def configure(folder):
    for name in ("state", "spool/n1", "spool/n2"):
        (folder / name).mkdir(parents=True)
    (folder / "key").write_bytes(os.urandom(1024))
    (folder / "key").chmod(0o600)
    text = Path(__file__).with_name("slurm.conf").read_text()
    values = {"DIR": folder, "USER": getpass.getuser(),
              **{f"PORT{number}": port for number, port in enumerate(free_ports(3))}}
    for name, value in values.items():
        text = text.replace(f"@{name}@", str(value))
    (folder / "slurm.conf").write_text(text)


@contextlib.contextmanager
def daemon(name, *words):
    program = shutil.which(name, path=os.environ["PATH"] + ":/usr/sbin")
    process = subprocess.Popen([program, *words], stdout=subprocess.DEVNULL)
    try:
        yield
    finally:
        process.terminate()
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(10)
        process.kill()
        process.wait()


@pytest.fixture(scope="module")
def cluster():
    with contextlib.ExitStack() as stack:
        # Not pytest's folder, whose path may be too long for a socket.
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="sulcus-slurm-")))
        configure(folder)
        patch = stack.enter_context(pytest.MonkeyPatch.context())
        for name in [name for name in os.environ if name.startswith(("SLURM_", "SBATCH_"))]:
            patch.delenv(name)
        patch.setenv("SLURM_CONF", str(folder / "slurm.conf"))
        stack.enter_context(daemon(
            "munged", "--foreground", "--force", f"--key-file={folder}/key",
            f"--socket={folder}/munge.sock", f"--pid-file={folder}/munge.pid",
            f"--seed-file={folder}/seed"))
        wait_for((folder / "munge.sock").exists)
        stack.enter_context(daemon("slurmctld", "-D"))
        for node in ("n1", "n2"):
            stack.enter_context(daemon("slurmd", "-D", "-N", node))
        wait_for(lambda: slurm("sinfo", "-Nho", "%t") == ["idle", "idle"], 60, pause=0.2)
        yield
        slurm("scancel", "--me")
        wait_for(lambda: not slurm("squeue", "-h"), 60, pause=0.2)


def test_an_array_with_a_broken_subject_and_a_cancelled_task_is_resumed(cluster, tmp_path):
    write_small(tmp_path)
    subjects = copy_subjects(tmp_path, tmp_path / "subjects", ["a", "b", "c", "d", "e $(id)'"])
    (subjects / "a/surf/lh.pial").write_bytes(b"\xff\xff\xfe")
    out = tmp_path / "50%j of `it`"
    batch = ("batch", "subjects", "--spm", "spm", *QUICK, "--pictures=off")
    on_slurm = (*batch, "-o", out.name, "--slurm")

    # Five subjects make three tasks. The third has only c, and is cancelled while it waits for it.
    (out / ".batch").mkdir(parents=True)
    with open(out / ".batch/c.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        array, _ = bake(*on_slurm, "--", "--job-name=passed-on", cwd=tmp_path).stdout.split()
        log = out / f".batch/slurm-{array}_3.out"
        wait_for(lambda: log.exists() and "Threads for each: 1." in log.read_text(), pause=0.1)
        assert slurm("squeue", "-ho", "%j", "-j", f"{array}_3") == ["passed-on"]
        slurm("scancel", f"{array}_3")
        wait_for(lambda: "interrupted" in log.read_text(), pause=0.1)
    wait_for(lambda: not slurm("squeue", "-h"), pause=0.2)
    assert statuses(out) == {"a": "failed", "c": "missing", "b": "ok", "d": "ok", "e $(id)'": "ok"}
    assert "lh.pial" in report(out)["a"]["error"]
    jobs = slurm("scontrol", "show", "job", array)
    assert {"NodeList=n1", "NodeList=n2"} < set(jobs)

    kept = identities(out)
    assert "not every subject" in bake(*on_slurm, "--wait", "--max-tasks=2", cwd=tmp_path,
                                       status=1).stderr
    assert statuses(out)["c"] == "ok"
    shutil.copy(tmp_path / "subject/surf/lh.pial", subjects / "a/surf")
    bake(*on_slurm, "--wait", "--max-running=2", cwd=tmp_path)
    assert set(statuses(out).values()) == {"ok"} and not leftovers(out)
    assert kept.items() < identities(out).items()

    bake(*batch, "-o", "local", cwd=tmp_path)
    assert len(contents(out)) == 5 and contents(out) == contents(tmp_path / "local")


def test_a_refused_array_is_told_of(cluster, tmp_path):
    (tmp_path / "list.csv").write_text("subject\na\n")
    words = ("batch", "list.csv", "-o", "out", "--slurm")
    told = bake(*words, "--", "--partition=absent", cwd=tmp_path, status=1).stderr
    assert "invalid partition" in told and "refused the array" in told
    assert "not on the PATH" in bake(*words, cwd=tmp_path, status=1, env={"PATH": ""}).stderr


def test_a_sites_banner_is_passed_over_and_the_report_follows_the_array(tmp_path):
    """With a stand-in for sbatch, since several clusters need an accounting database."""
    (tmp_path / "list.csv").write_text("subject\na\n")
    (tmp_path / "sbatch").write_text(r"""#!/bin/sh
        echo "$@" >> calls
        printf '%s\n' '-----' '2 queues are open' '41;south' '--> Checked' """)
    (tmp_path / "sbatch").chmod(0o755)
    result = bake("batch", "list.csv", "-o", "out", "--slurm", "--", "--clusters=north,south",
                  cwd=tmp_path, env={"PATH": tmp_path})
    assert result.stdout.split() == ["41", "41"]
    _, for_report = (tmp_path / "calls").read_text().splitlines()
    assert "--clusters=north,south --dependency=afterany:41 --clusters=south " in for_report
