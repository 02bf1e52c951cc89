"""A picture depends on its settings alone, whatever the viewer has drawn and kept before it."""
import numpy
import pytest

import phantom as model
from programs import flags
from scripts import commas, pixels_of, play

# Each walk starts from its first settings. Every further step changes one, and keeps the others.
WALKS = {
    "cortex": [dict(tracts="none", camera="-40,40", map="0"), dict(threshold=5), dict(color_max=6), dict(area=1),
               dict(area=2), dict(map="1"), dict(color_strength=1), dict(hemisphere="right"), dict(cut="z=45"),
               dict(hemisphere="both"), dict(inflate=1), dict(threshold=0.01), dict(map="0")],
    "caps": [dict(tracts="none", map="none", camera="left", sphere=commas(model.to_scanner((-20, -20, 40)).round())),
             dict(sphere_radius=35), dict(camera="superior"), dict(hemisphere="left"), dict(cap_anatomy=1),
             dict(sphere=commas(model.to_scanner((-40, 0, 40)).round())), dict(slabs=3)],
    "volumes": [dict(tracts="none", style="volume", cut="z=50", camera="superior", slices="on"),
                dict(volume="anatomy:mode=plain"), dict(volume="anatomy:mode=iso"),
                dict(volume="anatomy:mode=iso:level=95"), dict(volume="0:colors=green"), dict(volume="0:opacity=0.1"),
                dict(volume="0:regions=rh.precentral"), dict(volume="0:regions=rh.precentral:clip=remove")],
    "parts": [dict(tracts="none", explode=1, camera="70,20"), dict(hide="left"), dict(slabs=3), dict(slabs=4),
              dict(node="brain:slabs=4:normal=z"), dict(node="brain:slabs=4:normal=z:ribbons=on"), dict(hide="right"),
              dict(threshold=0.01)],
    "fibers": [dict(map="none", cortex_opacity=0.1, camera="superior"), dict(fiber_taper=20), dict(tracts="cloud"),
               dict(fiber_limit=40), dict(fiber_zone=f"box={commas(model.to_scanner((0, -20, 15)).round())},50"), dict(fiber_zone_outlines="off"),
               dict(fiber_show="parts"), dict(fiber_selection="off"), dict(fiber_show="ends"), dict(hemisphere="left")],
    "ink": [dict(tracts="none", style="ink", cut="z=45", camera="superior"), dict(zoom=3), dict(stipple_spacing=30),
            dict(zoom=1)],
}


def test_a_scene_pasted_from_a_web_page_is_read(phantom_bundle, tmp_path):
    (tmp_path / "scene.txt").write_text("zoom\u00a02\n", encoding="utf-8")
    assert play(phantom_bundle, ["print scene"], scene=tmp_path / "scene.txt").number("zoom") == 2


def drawn_in_order(bundle, scenes):
    play(bundle, [line for scene in scenes for line in (f"drop {scene}", "wait 3", f"png {scene}.png")], size="200x160")
    return {scene.name: pixels_of(f"{scene}.png") for scene in scenes}


@pytest.mark.parametrize("walk", WALKS)
def test_walking_back_gives_the_same_pictures(tmp_path, tracts_bundle, walk):
    settings, scenes = dict(antialias=1, legend="off", callout="off"), []
    for number, change in enumerate(WALKS[walk]):
        settings.update(change)
        scenes.append(tmp_path / f"{number} {' '.join(change)}")
        scenes[-1].write_text("\n".join(flags(**settings)))
    forth, back = drawn_in_order(tracts_bundle, scenes), drawn_in_order(tracts_bundle, scenes[::-1])
    assert [name for name in forth if not numpy.array_equal(forth[name], back[name])] == []
    names = list(forth)
    assert [name for before, name in zip(names, names[1:]) if numpy.array_equal(forth[before], forth[name])] == []
