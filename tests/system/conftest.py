"""The fixtures that many test files share. programs.py has the helpers."""
import fcntl
import os

import pytest

from cohorts import write_small, write_whole
from phantom import write_phantom
from programs import DATA, bake
from streamlines import write_tracts_bundle


def pytest_addoption(parser):
    parser.addoption("--sample", type=int, metavar="N",
                     help="run only every Nth of the tests that need no real data and no window")
    parser.addoption("--real-data", choices=["only", "without"], help="which of the tests to run")


def pytest_collection_modifyitems(config, items):
    if choice := config.getoption("--real-data"):
        items[:] = [item for item in items if ("data" in item.fixturenames) == (choice == "only")]
    if step := config.getoption("--sample"):
        items[:] = [item for item in items
                    if "data" not in item.fixturenames and item.path.name != "test_window.py"][::step]


def made_once(tmp_path_factory, name, make):
    """Calls make(path) once for the whole run, however many workers ask."""
    base = tmp_path_factory.getbasetemp()
    path = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / name
    with open(f"{path}.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not path.exists():
            make(path)
    return path


@pytest.fixture(scope="session", autouse=True)
def cache(tmp_path_factory):
    """All the tests share one cache, which is not the user's."""
    os.environ["XDG_CACHE_HOME"] = str(made_once(tmp_path_factory, "cache", os.mkdir))
    os.environ.setdefault("MESA_SHADER_CACHE_DIR", os.path.expanduser("~/.cache"))


@pytest.fixture(scope="session")
def once(tmp_path_factory):
    return lambda name, make: made_once(tmp_path_factory, name, make)


@pytest.fixture(scope="session")
def phantom(once):
    """A folder with subject/ and spm/. Copy it before changing anything."""
    return once("phantom", write_phantom)


@pytest.fixture(scope="session")
def phantom_bundle(once, phantom):
    return once("phantom.h5",
                lambda path: bake(phantom / "subject", "--spm", phantom / "spm", "-o", path))


@pytest.fixture(scope="session")
def tracts_bundle(once, phantom_bundle):
    return once("tracts.h5", lambda path: write_tracts_bundle(path, phantom_bundle))


@pytest.fixture(scope="session")
def small(once):
    """Like the phantom, but quick to bake."""
    return once("small", write_small)


@pytest.fixture(scope="session")
def whole(once, small):
    """A small bundle with an input of every kind."""
    return once("whole.h5", lambda path: write_whole(path, small))


@pytest.fixture(scope="session")
def data():
    if not DATA.is_dir():
        pytest.skip(f"the real data is not in {DATA}; SULCUS_DATA names its folder")
    return DATA


@pytest.fixture(scope="session")
def ecog_bundle(once, data):
    return once("ecog.h5", lambda path: bake(data / "subjects/sample-ecog", "--spm",
                                             data / "spm/tone-counting", "-o", path))
