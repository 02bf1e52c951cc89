/* The subject: its regions, its hemispheres and its anatomy. Each large thing is got from the
 * bundle, and checked, when it is first asked for; asking again is cheap. */
#pragma once

#include "formats/bundle/cortex.h"
#include "formats/bundle/regions.h"
#include "formats/bundle/solids.h"
#include "formats/bundle/subject.h"
#include "view/settings/settings.h"

typedef struct {
    bool exists, can_inflate, can_flatten;
    Mesh hull;                /* there if the hemisphere exists */
    CortexSurface surface;    /* there after subject_load_side */
    InflatedSurface inflated; /* there after subject_load_side with_inflated */
    FlatSurface flat;         /* there after subject_load_flat */
} SubjectSide;

typedef struct {
    Bundle *bundle;
    Regions regions;
    SubjectSide hemisphere[SIDE_COUNT];
    Solid solids[SOLID_COUNT]; /* each is there after subject_load_solid */
    bool has_cortex, has_anatomy, has_solid[SOLID_COUNT];
    bool is_template; /* a standard brain, which is nobody's and has seen no scanner */
    MniSpace mni;
    Plane midline;                          /* between the hemispheres, facing right */
    Sphere cortex_bounds[HEMISPHERE_COUNT]; /* for each choice; of no radius without a cortex */
    Sphere whole_bounds[HEMISPHERE_COUNT];  /* the same with the hindbrain, once it is loaded */
    KdTree (*trees)[BOUNDARY_COUNT];
    Arena *arena;
} Subject;

bool subject_open(Arena *arena, Bundle *bundle, Subject *subject, Error *error);
bool subject_load_side(Subject *subject, Side side, bool with_inflated, Error *error);
bool subject_load_flat(Subject *subject, Side side, Error *error);
bool subject_load_solid(Subject *subject, SolidKind kind, Error *error);

static inline bool subject_can_inflate(const Subject *subject) {
    return subject->hemisphere[SIDE_LEFT].can_inflate ||
           subject->hemisphere[SIDE_RIGHT].can_inflate;
}

/* Where a vertex of a loaded hemisphere lies, part of the way to the inflated surface. */
Vec3 subject_vertex(const Subject *subject, Side side, uint32_t vertex, float morph);

/* NULL if the bundle has no such surface. */
bool subject_tree(const Subject *subject, Side side, Boundary boundary, const KdTree **tree,
                  Error *error);

/* A row of the regions; 0 for none. */
bool subject_region_at(const Subject *subject, Vec3 point, size_t *region, Error *error);

/* The kind of the nearest grey matter; REGION_NONE if there is none, or the labels are damaged. */
RegionKind subject_gray_near(const Subject *subject, Vec3 point);

typedef struct {
    ByteVolume image; /* it has no values if the bundle has none */
    float white;      /* the value to draw as white; at least 1 */
} Anatomy;

bool subject_anatomy(const Subject *subject, Anatomy *anatomy, Error *error);

/* One of the MATTER constants. */
static inline int subject_matter(RegionKind kind) {
    static const uint8_t matter[REGION_KIND_COUNT] = {[REGION_CORTEX] = MATTER_OUTER,
                                                      [REGION_HINDBRAIN] = MATTER_OUTER,
                                                      [REGION_WHITE_MATTER] = MATTER_WHITE,
                                                      [REGION_FLUID] = MATTER_FLUID,
                                                      [REGION_DEEP] = MATTER_DEEP};
    return matter[kind];
}

/* A region's MATTER constant, since the hindbrain has both grey and white matter. */
int subject_region_matter(const Subject *subject, size_t region);

/* The index of the voxel around a point in world space; false outside the grid. */
static inline bool voxel_around(const Grid *grid, Vec3 point, size_t *index) {
    Affine voxel_from_world = affine_inverse(grid->world_from_voxel);
    return grid_nearest(grid, affine_point(&voxel_from_world, point), index);
}

/* NaN if the bundle does not know MNI152 space. */
static inline Vec3 subject_to_mni(const Subject *subject, Vec3 world) {
    return mni_of_world(&subject->mni, world);
}

/* The nearest point of the folded outer surface, of either hemisphere; NaN without one. */
bool subject_nearest_cortex(const Subject *subject, Vec3 point, Vec3 *nearest, Error *error);

/* The nearest point of the hull of a point's hemisphere, which bridges the sulci; NaN for a point
 * outside the hulls. */
Vec3 subject_hull_point(const Subject *subject, Vec3 point);

/* A region's colour as drawn: its hue kept, its lightness and strength calmed so that activation
 * stands out. `strength` is the setting color_strength. */
Vec3 region_color(Color source, float strength);

/* The coarsest level that strays no more than is allowed, or else the finest, level 0. */
static inline uint32_t detail_coarsest(const float *error_mm, uint32_t count, float allowed_mm) {
    uint32_t level = 0;
    while (level + 1 < count && error_mm[level + 1] <= allowed_mm) level++;
    return level;
}
