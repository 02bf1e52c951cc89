#include "view/content/subject.h"

#include <string.h>

#include "common/triangle.h"

/* ---- Opening ---- */

/* A cortex is longest below the middle of its box, so a lower centre gives a smaller sphere and
 * suits oblique views. The smallest sphere's centre is lower still, and would raise a side view.
 * `lowering` is a share of the height. */
static Sphere sphere_around(const Vec3 *points, size_t count, float lowering) {
    Box box = box_of_points(points, count);
    Vec3 center = box_center(box);
    center.z -= lowering * box_size(box).z;
    return sphere_grown_to_hold((Sphere){center, 1}, points, count);
}

/* Around the hulls and the solid, as far as they are shown. */
static Sphere sphere_of_choice(const Subject *subject, Hemisphere choice, const Mesh *solid,
                               float lowering) {
    SCRATCH(scratch);
    LIST(Vec3) points = {0};
    for (Side side = 0; side < SIDE_COUNT; side++) {
        const Mesh *hull = &subject->hemisphere[side].hull;
        for (uint32_t v = 0; hemisphere_shows(choice, side) && v < hull->vertex_count; v++)
            list_push(&scratch, &points, hull->positions[v]);
    }
    if (!points.count) return (Sphere){0};
    for (uint32_t v = 0; v < solid->vertex_count; v++) {
        bool is_left = plane_distance(subject->midline, solid->positions[v]) < 0;
        if (hemisphere_shows(choice, is_left ? SIDE_LEFT : SIDE_RIGHT))
            list_push(&scratch, &points, solid->positions[v]);
    }
    return sphere_around(points.items, points.count, lowering);
}

/* For a bundle that has none: MNI's, or else the plane between the hemispheres' hulls. */
static Plane find_midline(const Subject *subject) {
    if (subject->mni.is_known) return affine_level_plane(subject->mni.mni_from_world, 0, 0);
    float inner_edges = 0, count = 0;
    for (Side side = 0; side < SIDE_COUNT; side++) {
        const Mesh *hull = &subject->hemisphere[side].hull;
        if (hull->vertex_count == 0) continue;
        inner_edges += side == SIDE_LEFT ? mesh_bounds(hull).high.x : mesh_bounds(hull).low.x;
        count++;
    }
    return (Plane){vec3_axis(0), inner_edges / max_float(count, 1)};
}

bool subject_open(Arena *arena, Bundle *bundle, Subject *subject, Error *error) {
    *subject =
        (Subject){bundle, .has_anatomy = bundle_has(bundle, "/anatomy/values"),
                  .trees = arena_alloc(arena, SIDE_COUNT, sizeof *subject->trees), .arena = arena};
    if (!regions_get(bundle, &subject->regions, error) ||
        !subject_get_mni(bundle, &subject->mni, error))
        return false;
    subject->is_template = bundle_has(bundle, "/space/template");
    for (Side side = 0; side < SIDE_COUNT; side++) {
        SubjectSide *own = &subject->hemisphere[side];
        *own = (SubjectSide){cortex_exists(bundle, side), cortex_has_inflated(bundle, side),
                             cortex_has_flat(bundle, side)};
        if (own->exists && !cortex_get_hull(bundle, side, &own->hull, error)) return false;
        subject->has_cortex |= own->exists;
    }
    subject->midline = find_midline(subject);
    for (Hemisphere choice = 0; choice < HEMISPHERE_COUNT; choice++)
        subject->cortex_bounds[choice] = sphere_of_choice(subject, choice, &(Mesh){0}, 0.07f);
    for (SolidKind kind = 0; kind < SOLID_COUNT; kind++)
        subject->has_solid[kind] = solid_exists(bundle, kind);
    return solids_get_midline(bundle, &subject->midline, error);
}

bool subject_load_solid(Subject *subject, SolidKind kind, Error *error) {
    Solid *solid = &subject->solids[kind];
    if (solid->mesh.faces) return true;
    if (!solid_get(subject->bundle, kind, solid, error)) return false;
    for (Hemisphere choice = 0; kind == SOLID_HINDBRAIN && choice < HEMISPHERE_COUNT; choice++)
        subject->whole_bounds[choice] = sphere_of_choice(subject, choice, &solid->mesh, 0);
    return true;
}

bool subject_load_side(Subject *subject, Side side, bool with_inflated, Error *error) {
    SubjectSide *own = &subject->hemisphere[side];
    if (!own->surface.positions && !cortex_get_surface(subject->bundle, side, &own->surface, error))
        return false;
    return !with_inflated || !own->can_inflate || own->inflated.positions ||
           cortex_get_inflated(subject->bundle, side, &own->inflated, error);
}

bool subject_load_flat(Subject *subject, Side side, Error *error) {
    FlatSurface *flat = &subject->hemisphere[side].flat;
    return flat->faces || cortex_get_flat(subject->bundle, side, flat, error);
}

/* ---- Questions ---- */

Vec3 subject_vertex(const Subject *subject, Side side, uint32_t vertex, float morph) {
    const SubjectSide *own = &subject->hemisphere[side];
    Vec3 folded = own->surface.positions[vertex];
    return own->inflated.positions ? vec3_mix(folded, own->inflated.positions[vertex], morph)
                                   : folded;
}

static bool get_or_build_tree(const Subject *subject, Side side, Boundary boundary, KdTree *tree,
                              Error *error) {
    if (cortex_has_tree(subject->bundle, side, boundary))
        return cortex_get_tree(subject->bundle, side, boundary, tree, error);
    Mesh mesh;
    if (!cortex_get_mesh(subject->bundle, side, boundary, &mesh, error)) return false;
    *tree = kdtree_build(subject->arena, &mesh);
    return true;
}

/* The bundle remembers which datasets it has checked, but not that a tree as a whole is sound. */
bool subject_tree(const Subject *subject, Side side, Boundary boundary, const KdTree **tree,
                  Error *error) {
    KdTree *kept = &subject->trees[side][boundary];
    *tree = NULL;
    if (!kept->nodes) {
        KdTree got;
        if (!subject->hemisphere[side].exists ||
            !cortex_has_boundary(subject->bundle, side, boundary))
            return true;
        if (!get_or_build_tree(subject, side, boundary, &got, error)) return false;
        *kept = got;
    }
    *tree = kept;
    return true;
}

bool subject_region_at(const Subject *subject, Vec3 point, size_t *region, Error *error) {
    LabelVolume labels;
    size_t voxel;
    if (!subject_get_labels(subject->bundle, &labels, error)) return false;
    *region = labels.values && voxel_around(&labels.grid, point, &voxel) ? labels.values[voxel] : 0;
    return true;
}

RegionKind subject_gray_near(const Subject *subject, Vec3 point) {
    SCRATCH(scratch);
    const Regions *regions = &subject->regions;
    LabelVolume labels;
    if (!subject_get_labels(subject->bundle, &labels, &(Error){0}) || !labels.values)
        return REGION_NONE;
    bool *is_gray = arena_array(&scratch, bool, regions->count);
    for (size_t row = 0; row < regions->count; row++)
        is_gray[row] = regions->kind[row] == REGION_CORTEX || regions->kind[row] >= REGION_DEEP;
    return regions->kind[label_near(&labels, is_gray, point)];
}

int subject_region_matter(const Subject *subject, size_t region) {
    RegionKind kind = subject->regions.kind[region];
    if (kind != REGION_HINDBRAIN) return subject_matter(kind);
    const char *title = array_text(&subject->regions.title, region);
    bool is_cerebellum = strstr(title, "erebel") || strstr(title, "ermis");
    return is_cerebellum && !strstr(title, "hite") && !strstr(title, "stem") ? MATTER_OUTER
                                                                             : MATTER_WHITE;
}

bool subject_anatomy(const Subject *subject, Anatomy *anatomy, Error *error) {
    double white = 1;
    if (!subject_get_anatomy(subject->bundle, &anatomy->image, error) ||
        (anatomy->image.values &&
         !bundle_get_number(subject->bundle, &white, error, "/anatomy/white_level")))
        return false;
    anatomy->white = max_float((float)white, 1);
    return true;
}

bool subject_nearest_cortex(const Subject *subject, Vec3 point, Vec3 *nearest, Error *error) {
    *nearest = VEC3_NONE;
    for (Side side = 0; side < SIDE_COUNT; side++) {
        const KdTree *tree;
        MeshPoint found;
        if (!subject_tree(subject, side, BOUNDARY_OUTER, &tree, error)) return false;
        if (tree && kdtree_nearest(tree, point, &found) &&
            !(vec3_distance(point, *nearest) <= found.distance))
            *nearest = found.point;
    }
    return true;
}

/* NaN if the point lies outside. */
static Vec3 nearest_on_hull(const Mesh *hull, Vec3 point) {
    Ray ray = {point, vec3_unit(vec3_of(0.31f, 0.53f, 0.79f))}; /* along no grid's edges */
    Vec3 nearest = vec3_of(INFINITY, INFINITY, INFINITY);
    float weight[3], distance;
    int winding = 0;
    for (uint32_t face = 0; face < hull->face_count; face++) {
        Triangle triangle = mesh_triangle(hull, face);
        Vec3 on_face = triangle_nearest(triangle, point, weight);
        if (vec3_distance(point, on_face) < vec3_distance(point, nearest)) nearest = on_face;
        if (triangle_hit(triangle, ray, &distance, weight) && distance > 0)
            winding += vec3_dot(triangle_cross(triangle), ray.direction) > 0 ? 1 : -1;
    }
    return winding > 0 ? nearest : VEC3_NONE;
}

Vec3 subject_hull_point(const Subject *subject, Vec3 point) {
    Vec3 left = nearest_on_hull(&subject->hemisphere[SIDE_LEFT].hull, point);
    Vec3 right = nearest_on_hull(&subject->hemisphere[SIDE_RIGHT].hull, point);
    bool is_deeper_in_right = vec3_distance(point, right) > vec3_distance(point, left);
    return !vec3_is_finite(left) || is_deeper_in_right ? right : left;
}

/* ---- Colours ----
 *
 * Atlas colours run from near black to pure primaries. They are calmed in Oklab (Ottosson 2020),
 * where lightness and chroma can be changed without a shift of hue. */

static const Affine cones_from_linear = {{{0.4122214708, 0.5363325363, 0.0514459929, 0},
                                          {0.2119034982, 0.6806995451, 0.1073969566, 0},
                                          {0.0883024619, 0.2817188376, 0.6299787005, 0},
                                          {0, 0, 0, 1}}};
static const Affine oklab_from_roots = {{{0.2104542553, 0.7936177850, -0.0040720468, 0},
                                         {1.9779984951, -2.4285922050, 0.4505937099, 0},
                                         {0.0259040371, 0.7827717662, -0.8086757660, 0},
                                         {0, 0, 0, 1}}};

static const float calm_lightness = 0.76f;
static const float strongest_chroma = 0.2f;

static Vec3 each(Vec3 v, float (*function)(float)) {
    return vec3_of(function(v.x), function(v.y), function(v.z));
}

static float linear_from_srgb(float c) {
    return c <= 0.04045f ? c / 12.92f : powf((c + 0.055f) / 1.055f, 2.4f);
}

static float srgb_from_linear(float c) {
    c = clamp_float(c, 0, 1);
    return c <= 0.0031308f ? 12.92f * c : 1.055f * powf(c, 1 / 2.4f) - 0.055f;
}

static float cube(float value) {
    return value * value * value;
}

static Vec3 oklab_from_srgb(Vec3 color) {
    Vec3 cones = affine_point(&cones_from_linear, each(color, linear_from_srgb));
    return affine_point(&oklab_from_roots, each(cones, cbrtf));
}

static Vec3 srgb_from_oklab(Vec3 oklab) {
    Affine roots_from_oklab = affine_inverse(oklab_from_roots);
    Affine linear_from_cones = affine_inverse(cones_from_linear);
    Vec3 cones = each(affine_point(&roots_from_oklab, oklab), cube);
    return each(affine_point(&linear_from_cones, cones), srgb_from_linear);
}

Vec3 region_color(Color source, float strength) {
    Vec3 srgb = color_shares(source);
    Vec3 oklab = oklab_from_srgb(srgb);
    float kept_lightness = 0.75f * sqrtf(strength) * (0.5f + 0.5f * strength);
    float chroma = hypotf(oklab.y, oklab.z);
    float kept_chroma =
        strength *
        (chroma > 0 ? 1.2f * tanhf(chroma / strongest_chroma) * strongest_chroma / chroma : 0);
    return srgb_from_oklab(vec3_of(calm_lightness + kept_lightness * (oklab.x - calm_lightness),
                                   kept_chroma * oklab.y, kept_chroma * oklab.z));
}
