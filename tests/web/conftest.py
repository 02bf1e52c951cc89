"""One small bundle with a thing of every kind, its page, and one Chromium."""
import pytest

from browser import chromium, screen
from cohorts import small_place, write_small, write_whole
from programs import DATA, bake

SIDE = 320


@pytest.fixture(scope="session")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("web")


@pytest.fixture(scope="session")
def small(folder):
    write_small(folder / "small")
    return folder / "small"


@pytest.fixture(scope="session")
def bundle(folder, small):
    write_whole(folder / "whole.h5", small)
    rows = [(name, *small_place(place)) for name, place in (("A1", (-66, -20, 20)), ("A2", (-60, 10, 30)))]
    (folder / "contacts.tsv").write_text(
        "name\tx\ty\tz\n" + "".join("\t".join(map(str, row)) + "\n" for row in rows))
    (folder / "contacts.edge").write_text("0 2\n2 0\n")
    bake(folder / "whole.h5", "--space=subject", "--points", folder / "contacts.tsv", "--edges", folder / "contacts.edge",
         "-o", folder / "brain.h5")
    return folder / "brain.h5"


@pytest.fixture(scope="session")
def brain(folder, bundle):
    """Its page, which opens without supersampling."""
    (folder / "plain.scene").write_text("antialias 1\n")
    bake("web", bundle, "--scene", folder / "plain.scene", "-o", folder / "brain.html")
    return folder / "brain.html"


@pytest.fixture(scope="session")
def ecog(folder):
    """The real subject's bundle, and its page."""
    if not DATA.is_dir():
        pytest.skip(f"the real data is not in {DATA}; SULCUS_DATA names its folder")
    bake(DATA / "subjects/sample-ecog", "--spm", DATA / "spm/tone-counting", "--ao-samples=64",
         "-o", folder / "ecog.h5")
    bake("web", folder / "ecog.h5", "-o", folder / "ecog.html")
    return folder / "ecog.h5", folder / "ecog.html"


@pytest.fixture(scope="session")
def display():
    with screen() as environment:
        yield environment


@pytest.fixture(scope="session")
def shared_chromium(display):
    with chromium(display) as page:
        yield page


@pytest.fixture
def page(shared_chromium, tmp_path):
    """It downloads into the test's folder, and its console must stay empty."""
    shared_chromium.resize(SIDE, SIDE)
    shared_chromium.devtools("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(tmp_path))
    shared_chromium.complaints()
    yield shared_chromium
    assert shared_chromium.complaints() == []
