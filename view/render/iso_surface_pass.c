/* The anatomy's opaque iso-surface, which takes the cortex's place in every style. */
#include "view/render/march.h"
#include "view/render/passes.h"
#include "view/render/style.h"
#include "view/scene/parts/parts.h"

static bool draw(void *textures, Frame *frame, Error *error) {
    SCRATCH(scratch);
    const Scene *scene = frame->scene;
    const ShownVolume *anatomy = scene->volumes->anatomy;
    if (!volumes_replace_cortex(scene) || parts_replace_cortex(scene) || anatomy->bricks.count == 0)
        return true;

    March march = march_plan(&scratch, frame, textures, (MarchedVolumes){{anatomy}, 1});
    frame_begin_gbuffer(frame, LAYER_CORTEX);
    Program program;
    if (!march_use_program(&march, "iso_surface.frag", "", &program, error)) return false;
    program_set_float(&program, "anatomy_gain", UINT8_MAX / anatomy->info.highest);
    march_draw(&march, 1);
    return style_layer(frame, LAYER_CORTEX, scene->settings.cortex_opacity, error);
}

const Pass iso_surface_pass = {sizeof(MarchTextures), draw};
