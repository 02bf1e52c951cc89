/* The cortex: loading it, picking on it, and its keys. */
#include "view/layers/cortex/cortex.h"

#include "common/triangle.h"
#include "view/layers/controls.h"
#include "view/layers/cortex/paint.h"
#include "view/layers/navigation.h"

#define ROW(...) OPTION_ROW(CortexSettings, "Cut", __VA_ARGS__)

static const Option rows[] = {
    ROW(cap_anatomy, number, "0", "How much of the anatomy shows on the cut", .low = 0, .high = 1),
    ROW(cap_deep, switch, "on", "Colour the deep structures on the cut"),
    ROW(shell, switch, "on", "Show what is cut away as a faint shell"),
    OPTION_ROW(CortexSettings, "Cortex", borders, switch, "off",
               "Draw the regions' borders as lines"),
};

static bool update(void *state, Scene *scene, const void *settings, Error *error) {
    ((Cortex *)state)->settings = settings;
    for (Side side = 0; side < SIDE_COUNT; side++)
        if (scene->plan.shows_cortex[side] &&
            (!subject_load_side(&scene->content->subject, side, scene->plan.morph > 0, error) ||
             (scene->plan.flatten > 0 &&
              !subject_load_flat(&scene->content->subject, side, error))))
            return false;
    return true;
}

/* ---- Picking ---- */

static const float past_a_face_mm = 1e-3f;
static const float inflated_error_mm = 1.5f; /* of the level of detail that stands in for it */
enum { MOST_CROSSINGS = 128 };

static Pick pick_of(const Scene *scene, Side side, const Face *faces, MeshPoint hit) {
    const uint16_t *region = paint_surface(&scene->plan, scene->subject, side)->region;
    return (Pick){true, hit.point, hit.distance,
                  region ? region[nearest_corner(faces[hit.face], hit.weight)] : 0, hit.point};
}

static bool ray_meets(Ray ray, Sphere sphere) {
    Vec3 miss = vec3_cross(vec3_sub(sphere.center, ray.origin), ray.direction);
    return vec3_dot(miss, miss) <= sphere.radius * sphere.radius;
}

static void keep_nearer(Pick *pick, Pick other) {
    if (other.distance < pick->distance) *pick = other;
}

/* ---- The inflated surface, and the flat map ---- */

static Triangle morphed_triangle(const Scene *scene, Side side, Face face) {
    Triangle triangle;
    for (int i = 0; i < 3; i++)
        triangle.corner[i] = plan_vertex(&scene->plan, scene->subject, side, face.corner[i]);
    return triangle;
}

static bool need_morphed(Morphed *morphed, const Scene *scene, Side side, Error *error) {
    if (!morphed->face_bounds) {
        const CortexSurface *surface = &scene->subject->hemisphere[side].surface;
        uint32_t level =
            detail_coarsest(surface->detail_error_mm, surface->detail_count, inflated_error_mm);
        if (!cortex_get_detail(scene->bundle, side, level, &morphed->level, error)) return false;
        morphed->face_bounds = arena_array(scene->arena, Sphere, morphed->level.face_count);
    }
    if (morphed->morph == scene->plan.morph) return true;
    for (uint32_t face = 0; face < morphed->level.face_count; face++) {
        Box box = triangle_box(morphed_triangle(scene, side, morphed->level.faces[face]));
        morphed->face_bounds[face] = (Sphere){box_center(box), vec3_length(box_size(box)) / 2};
    }
    morphed->morph = scene->plan.morph;
    return true;
}

static void hit_face(const Scene *scene, Side side, const Face *faces, uint32_t face, Ray ray,
                     Pick *pick) {
    MeshPoint hit = {.face = face};
    Triangle triangle = morphed_triangle(scene, side, faces[face]);
    if (!triangle_hit(triangle, ray, &hit.distance, hit.weight) || hit.distance < 0) return;
    hit.point = ray_at(ray, hit.distance);
    keep_nearer(pick, pick_of(scene, side, faces, hit));
}

static void hit_morphed(const Morphed *morphed, const Scene *scene, Side side, Ray ray,
                        Pick *pick) {
    for (uint32_t face = 0; face < morphed->level.face_count; face++)
        if (ray_meets(ray, morphed->face_bounds[face]))
            hit_face(scene, side, morphed->level.faces, face, ray, pick);
}

/* It turns with the camera, so nothing is kept for it. Most faces are passed over by a corner. */
static void hit_flat(const Scene *scene, Side side, Ray ray, Pick *pick) {
    SCRATCH(scratch);
    const float longest_edge_mm = 15;
    const SubjectSide *own = &scene->subject->hemisphere[side];
    bool *is_near = arena_array(&scratch, bool, own->surface.vertex_count);
    for (uint32_t v = 0; v < own->surface.vertex_count; v++)
        is_near[v] = ray_meets(
            ray, (Sphere){plan_vertex(&scene->plan, scene->subject, side, v), longest_edge_mm});
    for (uint32_t face = 0; face < own->flat.face_count; face++)
        if (is_near[own->flat.faces[face].corner[0]])
            hit_face(scene, side, own->flat.faces, face, ray, pick);
}

/* ---- The folded surface ---- */

static void hit_kept_surface(const Scene *scene, Side side, const KdTree *tree, Ray ray,
                             const Cut *cut, Pick *pick) {
    MeshPoint hit = {0};
    for (int i = 0; i < MOST_CROSSINGS; i++) {
        if (!kdtree_first_hit(tree, ray, hit.distance + past_a_face_mm, pick->distance, &hit))
            return;
        if (cut_depth(cut, hit.point) <= 0) break;
    }
    *pick = pick_of(scene, side, tree->mesh.faces, hit);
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

static bool pick_in_hemisphere(Morphed *morphed, const Scene *scene, Side side, Ray ray,
                               const Cut *cut, Pick *pick, Error *error) {
    if (scene->plan.flatten > 0) {
        hit_flat(scene, side, ray, pick);
        return true;
    }
    if (scene->plan.morph > 0) {
        if (!need_morphed(morphed, scene, side, error)) return false;
        hit_morphed(morphed, scene, side, ray, pick);
        return true;
    }
    const KdTree *tree;
    if (!subject_tree(scene->subject, side, BOUNDARY_OUTER, &tree, error)) return false;
    if (!tree) return true;
    hit_kept_surface(scene, side, tree, ray, cut, pick);
    float crossings[CUT_MAX_CROSSINGS];
    for (int i = 0, count = cut_crossings(cut, ray, crossings); i < count; i++)
        if (crossings[i] < pick->distance && is_inside(tree, ray, crossings[i]))
            return pick_within(scene, ray, crossings[i], pick, error);
    return true;
}

/* ---- The solid ---- */

/* Its faces are few enough to be tried in turn, in the clusters that the ray meets. */
static bool pick_in_solid(const Scene *scene, Ray ray, const Cut *cut, Pick *pick, Error *error) {
    const Plan *plan = &scene->plan;
    const Solid *solid = plan->solid;
    float ends[CUT_MAX_CROSSINGS + 1]; /* where the ray may come upon a cap */
    int end_count = cut_crossings(cut, ray, ends), winding[COUNT_OF(ends)] = {0};
    Plane half = plan->halves_solid ? plan->solid_end : (Plane){.offset = INFINITY};
    if (vec3_dot(half.normal, ray.direction) < 0)
        ends[end_count++] =
            -plane_distance(half, ray.origin) / vec3_dot(half.normal, ray.direction);
    for (uint32_t c = 0; c < solid->detail.cluster_count; c++) {
        if (!ray_meets(ray, solid->detail.clusters[c].bounds)) continue;
        const uint32_t *offsets = solid->detail.cluster_offsets;
        for (MeshPoint hit = {.face = offsets[c]}; hit.face < offsets[c + 1]; hit.face++) {
            Triangle triangle = mesh_triangle(&solid->mesh, hit.face);
            if (!triangle_hit(triangle, ray, &hit.distance, hit.weight)) continue;
            bool leaves = vec3_dot(triangle_cross(triangle), ray.direction) > 0;
            for (int n = 0; n < end_count; n++)
                if (hit.distance > ends[n]) winding[n] += leaves ? 1 : -1;
            hit.point = ray_at(ray, hit.distance);
            if (!leaves && cut_depth(cut, hit.point) <= 0 && plane_distance(half, hit.point) <= 0)
                keep_nearer(pick, pick_of(scene, SIDE_OF_SOLID, solid->mesh.faces, hit));
        }
    }
    for (int n = 0; n < end_count; n++) {
        Vec3 inside = ray_at(ray, ends[n] + 10 * past_a_face_mm);
        if (winding[n] > 0 && cut_depth(cut, inside) <= 0 && plane_distance(half, inside) <= 0 &&
            !pick_within(scene, ray, ends[n], pick, error))
            return false;
    }
    return true;
}

/* ---- From a point as it is drawn to its vertex ---- */

typedef struct {
    Side side;
    uint32_t vertex;
    Vec3 folded; /* where that vertex lies in the brain */
} CortexVertex;

/* Of the surfaces that are shown, the vertex that is drawn nearest to a point. It tries them all,
 * which suits a click but not a moving pointer. */
static CortexVertex nearest_vertex(const Scene *scene, Vec3 drawn) {
    const Plan *plan = &scene->plan;
    CortexVertex nearest = {.folded = drawn};
    float least_mm = INFINITY;
    for (Side side = 0; side <= SIDE_OF_SOLID; side++) {
        if (!paint_shows_surface(plan, side)) continue;
        const CortexSurface *surface = paint_surface(plan, scene->subject, side);
        for (uint32_t v = 0; v < surface->vertex_count; v++) {
            Vec3 place = side == SIDE_OF_SOLID ? surface->positions[v]
                                               : plan_vertex(plan, scene->subject, side, v);
            float distance_mm = vec3_distance(place, drawn);
            if (!(distance_mm < least_mm)) continue;
            least_mm = distance_mm;
            nearest = (CortexVertex){side, v, surface->positions[v]};
        }
    }
    return nearest;
}

/* The area whose activation is painted on a vertex, if any. Later maps lie over earlier ones. */
static bool pick_painted_area(const Scene *scene, CortexVertex at, AreaChoice *picked,
                              Error *error) {
    for (size_t n = 0; paint_shows_surface(&scene->plan, at.side) && n < scene->content->count;
         n++) {
        SCRATCH(scratch);
        const ShownVolume *map = scene->content->maps[n];
        const float *values;
        AreaVolume areas;
        if (map->id == VOLUME_SERIES || paint_opacity(&scene->plan, map) == 0) continue;
        if (!paint_values(&scratch, &scene->plan, scene->subject, map, at.side, &values, error) ||
            !map_rule_area_volume(&map->rule, scene->bundle, map->id, &areas, error))
            return false;
        uint32_t area = area_near(&areas, at.folded);
        if (area && color_scale_shows(&map->scale, values[at.vertex]))
            *picked = (AreaChoice){(int)area, map->id};
    }
    return true;
}

static bool pick_cortex(void *state, const Scene *scene, Ray ray, PickWish wish, Pick *pick,
                        Error *error) {
    Cortex *cortex = state;
    const Plan *plan = &scene->plan;
    if (wish & PICK_AREA)
        return !pick->is_found || pick_is_on_cap(scene, pick) ||
               pick_painted_area(scene, nearest_vertex(scene, pick->point), &pick->area, error);
    Cut cut = wish & PICK_UNCUT ? (Cut){0} : plan->cut;
    for (Side side = 0; side < SIDE_COUNT; side++)
        if (plan->shows_cortex[side] &&
            !pick_in_hemisphere(&cortex->morphed[side], scene, side, ray, &cut, pick, error))
            return false;
    if (plan->solid && !pick_in_solid(scene, ray, &cut, pick, error)) return false;
    if ((wish & PICK_SOURCE) && plan->morph > 0 && pick->is_found)
        pick->source = nearest_vertex(scene, pick->point).folded;
    return true;
}

/* ---- Keys ---- */

static void toggle_inflation(Ui *ui) {
    const Plan *plan = &ui->scene->plan;
    Settings goal = plan->settings;
    goal.inflate = plan->morph > 0 && plan->flatten == 0 ? 0 : 1;
    goal.flatten = 0;
    if (plan->why_folded)
        ui_say(ui, "%s", plan->why_folded);
    else
        glide_to(ui, &goal);
}

/* A lateral or a medial view has no meaning for both, which keep its angles. */
static void show_next_hemisphere(Ui *ui) {
    Settings *settings = ui->settings;
    settings->hemisphere = (settings->hemisphere + 1) % HEMISPHERE_COUNT;
    if (settings->hemisphere == HEMISPHERE_BOTH && settings->camera.aspect)
        settings->camera = ui->scene->plan.settings.camera;
}

static bool handle(Ui *ui, void *state, const Event *event) {
    (void)state;
    if (event_is_key(event, 'h'))
        show_next_hemisphere(ui);
    else if (event_is_key(event, 'i'))
        toggle_inflation(ui);
    else
        return false;
    return true;
}

/* A flat map has no compass to tell its side by. */
static void name_flat_maps(Ui *ui, void *state, Canvas *canvas) {
    (void)state;
    const Plan *plan = &ui->scene->plan;
    for (Side side = 0; plan->flatten > 0 && ui->settings->legend && side < SIDE_COUNT; side++) {
        Box box = ui->scene->subject->hemisphere[side].flat.bounds;
        Vec3 corner = vec3_of(side == SIDE_LEFT ? box.low.x : box.high.x, box.high.y + 8, 0);
        Point seen;
        if (plan->shows_cortex[side] &&
            ui_project(ui, affine_point(&plan->world_from_flat, corner), &seen))
            canvas_text(
                canvas, seen,
                (TextStyle){ui_ink(ui), .align = side == SIDE_LEFT ? ALIGN_LEFT : ALIGN_RIGHT},
                side == SIDE_LEFT ? "Left" : "Right");
    }
}

static void show_panel(Ui *ui, void *state, Panel *panel) {
    (void)state;
    const Content *content = ui->scene->content;
    const SubjectSide *left = &content->subject.hemisphere[SIDE_LEFT],
                      *right = &content->subject.hemisphere[SIDE_RIGHT];
    const char *useless = text_format(
        panel->arena, "%s%s%s%s", subject_can_inflate(&content->subject) ? "" : "inflate|",
        left->can_flatten || right->can_flatten ? "" : "flatten|",
        content->subject.has_solid[SOLID_HINDBRAIN] ? "" : "hindbrain|",
        content->map_count || content->series_count ? "" : "paint|ribbon|below_threshold");
    panel_other_settings(ui, panel, "Cortex", useless);
}

static const KeyHelp keys[] = {
    {"H", "Both hemispheres, left, right"}, {"I", "Inflate, or fold again"}, {0}};

static const Tool tool = {"cortex",
                          .handle = handle,
                          .overlay = name_flat_maps,
                          .section = "Cortex",
                          .is_offered = ui_has_cortex,
                          .panel = show_panel,
                          .keys = keys};

const Layer cortex_layer = {{rows, COUNT_OF(rows)},
                            sizeof(CortexSettings),
                            sizeof(Cortex),
                            .update = update,
                            .passes = {[PASS_BODY] = cortex_draw},
                            .pick = pick_cortex,
                            .tools = {&tool}};
