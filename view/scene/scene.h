/* What is shown: a bundle, the settings, and what follows from the two. The UI changes the
 * settings and then calls scene_update; the renderer only reads. */
#pragma once

#include "formats/bundle/cortex.h"
#include "formats/bundle/regions.h"
#include "view/scene/camera.h"
#include "view/scene/cut.h"

typedef struct {
    bool exists;
    bool is_shown; /* as a mesh, by the settings; the rest is there once it has been */
    Mesh hull;     /* there if the hemisphere exists */
    CortexSurface surface;
    InflatedSurface inflated; /* NULL until the cortex is inflated, or if the bundle has none */
} SceneHemisphere;

typedef struct Scene {
    Arena *arena; /* lives as long as the scene */
    Bundle *bundle;
    Settings settings;

    Regions regions;
    SceneHemisphere hemisphere[SIDE_COUNT];
    struct SubjectTrees *trees;
    struct Volumes *volumes;
    struct Parts *parts;
    struct Fibers *fibers;
    struct Context *context;

    Sphere cortex_bounds[HEMISPHERE_COUNT]; /* for each choice; of no radius without a cortex */

    Cut cut;       /* none while the cortex is inflated */
    Sphere bounds; /* of what the camera frames */
} Scene;

/* Maps the bundle and updates the scene. The bundle may outlive neither `arena` nor the memory
 * that the settings point to. */
bool scene_open(Arena *arena, const char *path, const Settings *settings, Scene *scene,
                Error *error);

/* Brings the scene in line with its settings, gets from the bundle what they newly need, and gives
 * a value to those that are "auto": so setting the camera to auto resets it. Cheap if little
 * changed. */
bool scene_update(Scene *scene, Error *error);

static inline Camera scene_camera(const Scene *scene, int width, int height) {
    return camera_make(&scene->settings, scene->bounds, width, height);
}

static inline bool scene_has_cortex(const Scene *scene) {
    return scene->hemisphere[SIDE_LEFT].exists || scene->hemisphere[SIDE_RIGHT].exists;
}

static inline bool scene_shows_side(const Scene *scene, Side side) {
    return hemisphere_shows(scene->settings.hemisphere, side);
}

/* Neither inflated nor replaced by an atlas's parts, so that all else lies where it seems to. */
bool scene_has_true_shape(const Scene *scene);

/* The colour that a row of the regions is drawn in. */
Vec3 scene_region_color(const Scene *scene, size_t row);

/* Where a vertex of a shown hemisphere is drawn, given the inflation. */
Vec3 scene_vertex(const Scene *scene, Side side, uint32_t vertex);
