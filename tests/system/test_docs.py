"""The docs' commands run, and their links lead somewhere."""
import os
import re
import shutil
import subprocess

import pytest

from programs import BUILD, ROOT, environment

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def commands(page):
    return re.findall(r"^```sh\n(.*?)^```$", page.read_text(), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", filter(commands, PAGES), ids=lambda page: page.name)
def test_a_pages_commands_run(page, phantom, tmp_path):
    work, programs = tmp_path / "work", tmp_path / "bin"
    shutil.copytree(phantom, work)
    programs.mkdir()
    for name in ("bake", "view"):
        (programs / f"sulcus-{name}").symlink_to(BUILD / name)
    result = subprocess.run(["bash", "-euo", "pipefail", "-xc", "\n".join(commands(page))], cwd=work,
                            env=environment(PATH=f"{programs}:{os.environ['PATH']}"),
                            capture_output=True, text=True, timeout=300)
    assert result.returncode == 0, result.stderr[-2000:]


@pytest.fixture(scope="module")
def make_rules():
    return subprocess.run(["make", "--print-data-base", "--question", "libraries"], cwd=ROOT,
                          capture_output=True, text=True).stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_make_targets_exist(page, make_rules):
    text = page.read_text()
    for target in re.findall(r'(?:\]\(|src=")(?!https?:)([^)#"]+)', text):
        assert (page.parent / target).exists(), target
    for target in re.findall(r"(?:^|`|sudo )make ([a-z][a-z-]*)(?=[` \n])", text, re.MULTILINE):
        assert f"\n{target}:" in make_rules, target
