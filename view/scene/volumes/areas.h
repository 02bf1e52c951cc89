/* The watershed areas of the maps, as the user meets them. */
#pragma once

#include "view/scene/scene.h"

typedef struct {
    int map, row; /* a row of 0 is no area */
    float value;
    Vec3 peak;
    uint32_t voxels;
    float volume_mm3;
    size_t region;
} Area;

typedef LIST(Area) AreaList;

bool areas_selected(const Scene *scene, Area *area, Error *error);

/* Those of the selected map that pass its live threshold and are not hidden: the positive ones from
 * the strongest down, and then the negative ones. */
bool areas_in_sight(Arena *arena, const Scene *scene, AreaList *areas, Error *error);

/* Sets the camera and the plane so that the peak lies on the cut and faces the eye. */
void areas_reveal(const Scene *scene, Vec3 peak, Settings *settings);

/* A point's place in MNI152 space; NaN if the bundle does not know it. */
bool areas_to_mni(const Scene *scene, Vec3 world, Vec3 *mni, Error *error);

/* The nearest point of the hull of a point's hemisphere, which bridges the sulci, and the distance
 * to it. Both are NaN for a point outside the hulls. */
Vec3 areas_hull_point(const Scene *scene, Vec3 point);
float areas_depth_mm(const Scene *scene, Vec3 point);
