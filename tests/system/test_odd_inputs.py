"""A miscounted TRX, XML past its limits, and an sbatch that prints no job number."""
import pytest

from input_files import LABELS, nifti, written
from programs import bake, refusal
from streamlines import assert_same, line, save_zip, stored, trx_members

LINES = [line((x, -20, 0), (x - 5, -20, 40)) for x in (-20, -19, -18)]


@pytest.mark.parametrize("last_offset", [True, False])
def test_a_trx_may_count_one_streamline_too_few(tmp_path, last_offset):
    def words(uncounted):
        members = trx_members(LINES, {"last": [2]}, last_offset=last_offset, uncounted=uncounted)
        return "--tracts", save_zip(tmp_path / "a.trx", members), "-o", tmp_path / "out.h5"
    assert "too few" not in bake(*words(0)).stderr
    assert "one streamline too few; all 3 were read" in bake(*words(1), "--quiet").stderr
    assert_same(stored(tmp_path / "out.h5")[0][1], LINES)
    assert "offsets for 1 streamlines" in refusal("bake", *words(2))


@pytest.mark.parametrize("text, cause", [("<a>" * 3_000_000, "nested over 64 deep"),
                                         ("<a>" + "<b/>" * 2_000_000, "over 1048576 elements")],
                         ids=["deep", "wide"])
def test_xml_has_limits(tmp_path, text, cause):
    path = written(tmp_path / "a.xml", text)
    for words in (["--lh-pial", path], ["--atlas", nifti(tmp_path / "a.nii", LABELS), "--names", path]):
        assert cause in refusal("bake", *words, "-o", tmp_path / "out.h5")


def submit(tmp_path, script, *words, status=0):
    """To a stand-in for sbatch."""
    (tmp_path / "list.csv").write_text("subject\na\n")
    written(tmp_path / "sbatch", f'#!/bin/sh\necho "$@" >> calls\n{script}\n').chmod(0o755)
    return bake("batch", "list.csv", "-o", "out", "--slurm", "--", *words, cwd=tmp_path,
                env={"PATH": tmp_path}, status=status)


@pytest.mark.parametrize("word, passed_on", [("--quiet", ""), ("--qui", ""), ("-Q", ""), ("-HQ", "-H "),
                                             ("-QJQuick", "-JQuick ")])
def test_sbatch_is_never_quiet(tmp_path, word, passed_on):
    script = f'case " $* " in *" {word} "*) ;; *) echo 41 ;; esac'
    assert submit(tmp_path, script, "--qos=Q", word, "--mem=1G").stdout.split() == ["41", "41"]
    assert f"--qos=Q {passed_on}--mem=1G --dependency=afterany:41" in (tmp_path / "calls").read_text()


def test_an_array_without_a_number_is_not_called_refused(tmp_path):
    told = submit(tmp_path, "exit 0", status=1).stderr
    assert "gave no job number" in told and "refused" not in told
