"""Runs the commands of a page of the manual, as they are written."""
import os
import re
import subprocess
from pathlib import Path


def commands(page: Path) -> str:
    return "".join(re.findall(r"^```sh\n(.*?)^```$", page.read_text(), re.MULTILINE | re.DOTALL))


def run_commands(page: Path, build: Path, study: Path, environment: dict[str, str]) -> None:
    """In the folder `study`, with the programs under their installed names."""
    programs = study / "bin"
    programs.mkdir()
    for name in ("bake", "view"):
        (programs / f"sulcus-{name}").symlink_to(build / name)
    result = subprocess.run(["bash", "-euo", "pipefail", "-xc", commands(page)], cwd=study,
                            env={**environment, "PATH": f"{programs}:{os.environ['PATH']}",
                                 "FREESURFER_HOME": str(study / "freesurfer")},
                            capture_output=True, text=True, timeout=900)
    assert result.returncode == 0, result.stderr[-2000:]
