"""That the check of the code's shape refuses what it says it does."""
import sys

import pytest

from programs import ROOT

sys.path.append(str(ROOT / "tools"))
import check_layers


@pytest.mark.parametrize("sources, words", [
    ({"bake/a/a.c": '#include "bake/b/b.h"', "bake/b/b.c": '#include "bake/c/c.h"',
      "bake/c/c.c": '#include "bake/a/a.h"'}, "circle"),
    ({"view/layers/parts/a.c": '#include "view/layers/fibers/fibers.h"'}, "only a layer itself"),
    ({"view/layers/ui.c": '#include "view/layers/fibers/fibers.h"'}, "only a layer itself"),
    ({"view/gpu/a.c": '#include "view/layers/layer.h"'}, "may not include"),
    ({"view/layers/parts/a.c": "if (style == STYLE_INK)"}, "modes"),
    ({"view/app/a.c": "if (ui->settings->inflate > 0)"}, "modes"),
    ({"view/canvas/a.c": "ImGui::Text"}, "ImGui"),
    ({"view/gpu/a.c": "glPolygonMode(GL_FRONT, 0);"}, "WebGL2 has no glPolygonMode"),
    ({"view/gpu/a.c": "glMapBufferRange(0);"}, "WebGL2 has no glMapBufferRange"),
])
def test_a_break_of_the_shape_is_refused(sources, words):
    faults = list(check_layers.faults_in_sources(sources))
    assert len(faults) == 1 and words in faults[0]
