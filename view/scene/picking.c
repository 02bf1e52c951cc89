#include "view/scene/picking.h"

#include "common/triangle.h"
#include "view/scene/detail.h"
#include "view/scene/subject.h"
#include "view/scene/volumes/volume_picking.h"

static const float past_a_face_mm = 1e-3f;
static const float inflated_error_mm = 1.5f; /* of the level of detail that stands in for it */
enum { MOST_CROSSINGS = 128 };

static const Pick nothing = {.distance = INFINITY};

/* No tree fits a morphing surface, so a coarse copy is searched face by face. */
typedef struct {
    float inflate;
    DetailLevel level;
    Sphere *face_bounds;
} Morphed;

struct Picker {
    Arena *arena;
    const Scene *scene;
    Morphed morphed[SIDE_COUNT];
};

Picker *picker_create(Arena *arena, const Scene *scene) {
    Picker *picker = arena_new(arena, Picker);
    *picker = (Picker){arena, scene};
    return picker;
}

static uint32_t nearest_corner(Face face, const float weight[3]) {
    int corner = weight[1] > weight[0];
    return face.corner[weight[2] > weight[corner] ? 2 : corner];
}

static Pick pick_of(const Picker *picker, Side side, const Face *faces, MeshPoint hit) {
    const uint16_t *region = picker->scene->hemisphere[side].surface.region;
    return (Pick){true, hit.point, hit.distance,
                  region ? region[nearest_corner(faces[hit.face], hit.weight)] : 0};
}

static void keep_nearer(Pick *pick, Pick other) {
    if (other.distance < pick->distance) *pick = other;
}

/* ---- The inflated surface ---- */

static Triangle morphed_triangle(const Scene *scene, Side side, Face face) {
    Triangle triangle;
    for (int i = 0; i < 3; i++) triangle.corner[i] = scene_vertex(scene, side, face.corner[i]);
    return triangle;
}

static bool need_morphed(Picker *picker, Side side, Error *error) {
    const Scene *scene = picker->scene;
    Morphed *morphed = &picker->morphed[side];
    if (!morphed->face_bounds) {
        const CortexSurface *surface = &scene->hemisphere[side].surface;
        uint32_t level =
            detail_coarsest(surface->detail_error_mm, surface->detail_count, inflated_error_mm);
        if (!cortex_get_detail(scene->bundle, side, level, &morphed->level, error)) return false;
        morphed->face_bounds = arena_array(picker->arena, Sphere, morphed->level.face_count);
    }
    if (morphed->inflate == scene->settings.inflate) return true;
    for (uint32_t face = 0; face < morphed->level.face_count; face++) {
        Box box = triangle_box(morphed_triangle(scene, side, morphed->level.faces[face]));
        morphed->face_bounds[face] = (Sphere){box_center(box), vec3_length(box_size(box)) / 2};
    }
    morphed->inflate = scene->settings.inflate;
    return true;
}

static void hit_morphed(const Picker *picker, Side side, Ray ray, Pick *pick) {
    const Morphed *morphed = &picker->morphed[side];
    for (uint32_t face = 0; face < morphed->level.face_count; face++) {
        Sphere bounds = morphed->face_bounds[face];
        Vec3 miss = vec3_cross(vec3_sub(bounds.center, ray.origin), ray.direction);
        if (vec3_dot(miss, miss) > bounds.radius * bounds.radius) continue;
        MeshPoint hit = {.face = face};
        Triangle triangle = morphed_triangle(picker->scene, side, morphed->level.faces[face]);
        if (!triangle_hit(triangle, ray, &hit.distance, hit.weight) || hit.distance < 0) continue;
        hit.point = ray_at(ray, hit.distance);
        keep_nearer(pick, pick_of(picker, side, morphed->level.faces, hit));
    }
}

/* ---- The folded surface ---- */

static void hit_kept_surface(const Picker *picker, Side side, const KdTree *tree, Ray ray,
                             const Cut *cut, Pick *pick) {
    MeshPoint hit = {0};
    for (int i = 0; i < MOST_CROSSINGS; i++) {
        if (!kdtree_first_hit(tree, ray, hit.distance + past_a_face_mm, pick->distance, &hit))
            return;
        if (cut_depth(cut, hit.point) <= 0) break;
    }
    *pick = pick_of(picker, side, tree->mesh.faces, hit);
}

/* By the winding number, as the cap is drawn, since a real surface passes through itself. */
static bool is_inside(const KdTree *tree, Ray ray, float distance) {
    int winding = 0;
    MeshPoint hit = {.distance = distance};
    for (int i = 0; i < MOST_CROSSINGS; i++) {
        if (!kdtree_first_hit(tree, ray, hit.distance + past_a_face_mm, INFINITY, &hit)) break;
        Vec3 outward = triangle_cross(mesh_triangle(&tree->mesh, hit.face));
        winding += vec3_dot(outward, ray.direction) > 0 ? 1 : -1;
    }
    return winding > 0;
}

static bool pick_within(Picker *picker, Ray ray, float distance, Pick *pick, Error *error) {
    if (!(distance < pick->distance)) return true;
    *pick = (Pick){true, ray_at(ray, distance), distance};
    return subject_region_at(picker->scene, pick->point, &pick->region, error);
}

static bool pick_in_hemisphere(Picker *picker, Side side, Ray ray, const Cut *cut, Pick *pick,
                               Error *error) {
    if (picker->scene->settings.inflate > 0) {
        if (!need_morphed(picker, side, error)) return false;
        hit_morphed(picker, side, ray, pick);
        return true;
    }
    const KdTree *tree;
    if (!subject_tree(picker->scene, side, BOUNDARY_OUTER, &tree, error)) return false;
    if (!tree) return true;
    hit_kept_surface(picker, side, tree, ray, cut, pick);
    float crossings[CUT_MAX_CROSSINGS];
    for (int i = 0, count = cut_crossings(cut, ray, crossings); i < count; i++)
        if (crossings[i] < pick->distance && is_inside(tree, ray, crossings[i]))
            return pick_within(picker, ray, crossings[i], pick, error);
    return true;
}

static bool pick_along(Picker *picker, Ray ray, const Cut *cut, Pick *pick, Error *error) {
    const Scene *scene = picker->scene;
    *pick = nothing;
    for (Side side = 0; side < SIDE_COUNT; side++)
        if (scene->hemisphere[side].is_shown &&
            !pick_in_hemisphere(picker, side, ray, cut, pick, error))
            return false;
    return pick_within(picker, ray, volumes_pick_anatomy(scene, ray), pick, error);
}

bool pick_surface(Picker *picker, Ray ray, Pick *pick, Error *error) {
    return pick_along(picker, ray, &(Cut){0}, pick, error);
}

bool pick_visible(Picker *picker, Ray ray, Pick *pick, Error *error) {
    return pick_along(picker, ray, &picker->scene->cut, pick, error);
}

bool pick_nearest(Picker *picker, Vec3 point, Pick *pick, Error *error) {
    *pick = nothing;
    for (Side side = 0; side < SIDE_COUNT; side++) {
        const KdTree *tree;
        MeshPoint nearest;
        if (!subject_tree(picker->scene, side, BOUNDARY_OUTER, &tree, error)) return false;
        if (tree && kdtree_nearest(tree, point, &nearest))
            keep_nearer(pick, pick_of(picker, side, tree->mesh.faces, nearest));
    }
    return true;
}

bool pick_vertex(Picker *picker, Side side, Vec3 point, uint32_t *vertex, Error *error) {
    const KdTree *tree;
    MeshPoint nearest;
    if (!subject_tree(picker->scene, side, BOUNDARY_OUTER, &tree, error)) return false;
    if (!tree || !kdtree_nearest(tree, point, &nearest))
        return bundle_fail(picker->scene->bundle, error, "a hemisphere has no faces");
    *vertex = nearest_corner(tree->mesh.faces[nearest.face], nearest.weight);
    return true;
}
