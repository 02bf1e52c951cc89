#include "view/scene/scene.h"

#include "view/scene/bounds.h"
#include "view/scene/context.h"
#include "view/scene/fibers/fibers.h"
#include "view/scene/framing.h"
#include "view/scene/palette.h"
#include "view/scene/parts/parts.h"
#include "view/scene/subject.h"
#include "view/scene/volumes/volumes.h"

bool scene_has_true_shape(const Scene *scene) {
    return scene->settings.inflate == 0 && !parts_replace_cortex(scene);
}

Vec3 scene_region_color(const Scene *scene, size_t row) {
    if (row == 0) return palette_unlabelled();
    return palette_region(scene->regions.color[row], scene->settings.color_strength);
}

Vec3 scene_vertex(const Scene *scene, Side side, uint32_t vertex) {
    const SceneHemisphere *hemisphere = &scene->hemisphere[side];
    Vec3 folded = hemisphere->surface.positions[vertex];
    if (!hemisphere->inflated.positions) return folded;
    return vec3_mix(folded, hemisphere->inflated.positions[vertex], scene->settings.inflate);
}

static bool has_inflated(const Scene *scene) {
    return cortex_has_inflated(scene->bundle, SIDE_LEFT) ||
           cortex_has_inflated(scene->bundle, SIDE_RIGHT);
}

static bool update_hemisphere(Scene *scene, Side side, Error *error) {
    SceneHemisphere *hemisphere = &scene->hemisphere[side];
    hemisphere->is_shown = hemisphere->exists && scene_shows_side(scene, side) &&
                           scene->settings.style != STYLE_VOLUME &&
                           !volumes_replace_cortex(scene) && !parts_replace_cortex(scene);
    if (!hemisphere->is_shown) return true;
    if (!hemisphere->surface.positions &&
        !cortex_get_surface(scene->bundle, side, &hemisphere->surface, error))
        return false;
    if (scene->settings.inflate == 0 || hemisphere->inflated.positions) return true;
    return !cortex_has_inflated(scene->bundle, side) ||
           cortex_get_inflated(scene->bundle, side, &hemisphere->inflated, error);
}

bool scene_update(Scene *scene, Error *error) {
    Settings *settings = &scene->settings;
    if (settings->style == STYLE_AUTO)
        settings->style = scene_has_cortex(scene) ? STYLE_ILLUSTRATIVE : STYLE_VOLUME;
    if (settings->inflate > 0 && !has_inflated(scene)) {
        settings->inflate = 0;
        return fail(error, "inflate: the bundle has no inflated surface; bake it with "
                           "--lh-inflated and --rh-inflated");
    }
    if (!volumes_update(scene, error) || !parts_update(scene, error) ||
        !fibers_update(scene, error) || !context_update(scene, error))
        return false;
    for (Side side = 0; side < SIDE_COUNT; side++)
        if (!update_hemisphere(scene, side, error)) return false;

    scene->bounds = bounds_of_scene(scene);
    framing_choose(scene);
    scene->cut = settings->inflate > 0 ? (Cut){0} : cut_from_settings(settings);
    return true;
}

bool scene_open(Arena *arena, const char *path, const Settings *settings, Scene *scene,
                Error *error) {
    *scene = (Scene){.arena = arena, .settings = *settings};
    if (!bundle_open(arena, path, &scene->bundle, error) ||
        !regions_get(scene->bundle, &scene->regions, error))
        return false;
    for (Side side = 0; side < SIDE_COUNT; side++) {
        SceneHemisphere *hemisphere = &scene->hemisphere[side];
        hemisphere->exists = cortex_exists(scene->bundle, side);
        if (hemisphere->exists && !cortex_get_hull(scene->bundle, side, &hemisphere->hull, error))
            return false;
    }
    subject_open(scene);
    bounds_open(scene);
    parts_open(scene);
    return volumes_open(scene, error) && fibers_open(scene, error) && context_open(scene, error) &&
           scene_update(scene, error);
}
