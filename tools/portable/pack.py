"""Turns what `make install` has put in FOLDER into the portable archive's contents.

Usage: pack.py FOLDER LAUNCHER DRIVER_PROGRAM

  bin/           the launcher, under each program's name
  libexec/       the programs
  lib/glibc/     the C library and its loader
  lib/programs/  the libraries that only the programs need
  lib/mesa/      those that only the software renderer needs, and OpenGL's dispatcher
  lib/shared/    those that both need, as a system's driver does too
"""
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Iterable

TOOLS = Path(__file__).resolve().parents[1]
LOADER = "ld-linux-x86-64.so.2"
SYSTEM = Path("/usr/lib/x86_64-linux-gnu")

# These are loaded at run time, so ldd does not see them.
FOR_PDF = [SYSTEM / "libcairo.so.2"]
DISPATCHER = [SYSTEM / name for name in ("libEGL.so.1", "libGL.so.1", "libGLX.so.0", "libGLdispatch.so.0")]
MESA = [SYSTEM / name for name in ("libEGL_mesa.so.0", "libGLX_mesa.so.0", "dri/swrast_dri.so")]

TEMPLATE = [Path("/usr/share/mricron/templates") / name
            for name in ("ch2better.nii.gz", "aal.nii.gz", "aal.nii.txt")]


def output_of(*words: str | Path) -> str:
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout


def needed_by(files: Iterable[Path]) -> set[Path]:
    listed = output_of("env", "--unset=LD_LIBRARY_PATH", "ldd", *files)
    if missing := re.search(r"(\S+) => not found", listed):
        sys.exit(f"{missing[1]}: is not installed")
    return {Path(path).parent.resolve() / Path(path).name for path in re.findall(r"=> (/\S+)", listed)}


def glibc() -> set[Path]:
    """All of it, since a system's driver may ask for a part that the programs do not."""
    paths = (Path(line) for line in output_of("dpkg-query", "--listfiles", "libc6").splitlines())
    return {SYSTEM / path.name for path in paths if path.parent.name == SYSTEM.name and ".so." in path.name}


def libraries(programs: list[Path]) -> dict[str, set[Path]]:
    base = glibc()
    own = {*FOR_PDF, *needed_by([*programs, *FOR_PDF])} - base - set(DISPATCHER)
    driver = {*DISPATCHER, *MESA, *needed_by(DISPATCHER + MESA)} - base
    return {"glibc": base, "programs": own - driver, "mesa": driver - own, "shared": own & driver}


def packages_of(files: Iterable[Path]) -> set[str]:
    """dpkg knows a library under /lib or under /usr/lib, whichever its package has."""
    paths = [str(file.resolve()) for file in files]
    found = subprocess.run(["dpkg-query", "--search", *paths, *(path.removeprefix("/usr") for path in paths)],
                           capture_output=True, text=True).stdout
    for path in paths:
        if path.removeprefix("/usr") + "\n" not in found:
            sys.exit(f"{path}: belongs to no Debian package, so its notice is not known")
    return set(re.findall(r"(?m)^(?!diversion )[^:]+", found))


def copy_into(folder: Path, files: Iterable[Path]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for file in files:
        shutil.copy(file, folder)


def pack(root: Path, launcher: Path, driver_program: Path) -> None:
    (root / "bin").rename(root / "libexec")
    shutil.copy(driver_program, root / "libexec")
    programs = sorted((root / "libexec").iterdir())
    folders = libraries(programs)
    for name, files in folders.items():
        copy_into(root / "lib" / name, files)
    (root / "lib/mesa/egl.json").write_text(
        json.dumps({"file_format_version": "1.0.0", "ICD": {"library_path": MESA[0].name}}))

    (root / "bin").mkdir()
    for program in programs:
        shutil.copy(launcher, root / "bin" / program.name)
        (root / "lib/glibc" / program.name).symlink_to(LOADER)
    output_of("strip", *programs, *(root / "bin").iterdir())

    copy_into(root / "share/sulcus/templates", TEMPLATE)
    copy_into(root, [TOOLS / "portable/sulcus.def"])
    docs = root / "share/doc/sulcus"
    shutil.copytree("/usr/share/common-licenses", docs / "notices/common-licenses")
    packages = packages_of(set(TEMPLATE).union(*folders.values()))
    output_of("sh", TOOLS / "install/add-notices.sh", docs, *packages)


if __name__ == "__main__":
    pack(*map(Path, sys.argv[1:4]))
