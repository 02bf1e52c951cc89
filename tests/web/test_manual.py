"""The manual's task that needs the viewer for browsers."""
import shutil

from manual_commands import run_commands
from programs import BUILD, ROOT, environment


def test_the_page_for_a_colleague_opens_on_the_chosen_view(page, bundle, tmp_path):
    shutil.copy(bundle, tmp_path / "brain.h5")
    run_commands(ROOT / "docs/tasks/colleague.md", BUILD, tmp_path, environment())
    assert "extent 20" in page.open(tmp_path / "brain.html").script("print scene").splitlines()
