/* Context objects: each mask, and the scalp, as a smooth and shaded surface. */
#include "bake/steps/steps.h"

#include "bake/sources/placement.h"
#include "bake/stages/mesh/decimate.h"
#include "bake/stages/mesh/normals.h"
#include "bake/stages/occlusion/occlusion.h"
#include "bake/stages/solids/mask_surface.h"
#include "bake/stages/solids/scalp.h"
#include "formats/bundle/context.h"

enum { MOST_RAYS = 256 };

static const float OBJECT_ERROR_MM = 0.02f, SCALP_ERROR_MM = 0.06f;

static void put_surface(Bake *bake, int number, const char *title, Mesh mesh) {
    SCRATCH(scratch);
    HalfEdges edges = half_edges_build(&scratch, &mesh);
    ContextSurface surface = {mesh, normals_of_vertices(bake->arena, &edges)};
    OcclusionOptions options = {clamp_int(bake->request->ao_samples, 1, MOST_RAYS)};
    surface.ambient_visibility = occlusion_visibility(bake->arena, &mesh, surface.normals, options);
    context_put(bake->bundle, number, title, &surface);
}

bool step_head(Bake *bake, Error *error) {
    (void)error;
    const Subject *subject = &bake->subject;
    if (!bake->request->keep_head) return true;
    SCRATCH(scratch);
    Mesh scalp = {0};
    if (subject->anatomy.values && !subject->anatomy_is_stripped) {
        log_stage(bake->log, "Finding the scalp");
        scalp = scalp_extract(&scratch, &subject->anatomy);
    }
    if (!scalp.face_count) {
        log_warning(bake->log, "no anatomy shows the whole head, so there is no scalp; give one "
                               "with --anatomy");
        return true;
    }
    put_surface(bake, CONTEXT_HEAD, "Scalp",
                decimation_of_mesh(bake->arena, &scalp, SCALP_ERROR_MM, INFINITY));
    log_found(bake->log, "the scalp, around %.1f litres", mesh_signed_volume(&scalp) / 1e6);
    return true;
}

/* Whole numbers are labels, all of which belong to the object. Other values are shares of a voxel
 * or chances, and the object ends where they fall to half. */
static float choose_level(const Volume *volume) {
    bool is_labels = true;
    float greatest = 0;
    for (size_t v = 0; v < grid_count(&volume->grid); v++) {
        float value = volume->values[v];
        if (!isfinite(value)) continue;
        is_labels &= value == roundf(value);
        greatest = max_float(greatest, value);
    }
    return is_labels || greatest == 0 ? 1 : greatest / 2;
}

static bool read_mask(Arena *arena, const char *path, Image *image, Error *error) {
    if (!image_read(arena, path, image, error)) return false;
    return image->frame_count <= 1 ||
           fail(error, "%s: holds %zu volumes, and a mask is one; give each with its own --context",
                path, image->frame_count);
}

bool step_context(Bake *bake, const Input *input, Error *error) {
    SCRATCH(scratch);
    int number = context_count(bake->bundle);
    PlacementTask task = step_placing(bake, input, text_format(bake->arena, "object %d", number));
    log_stage(bake->log, "Outlining %s", task.role);
    Image image;
    Placement placement;
    if (!read_mask(&scratch, input->path, &image, error)) return false;

    /* A threshold that was given for all inputs is meant for the maps. */
    Threshold own = input->options.threshold, shared = bake->request->shared.threshold;
    bool is_own = own.kind != shared.kind || own.value != shared.value;
    if (is_own && own.kind != THRESHOLD_VALUE && own.kind != THRESHOLD_DEFAULT)
        return fail_usage(error, "%s: a mask has no p values; give --threshold a plain number",
                          input->path);
    bool is_given = is_own && own.kind == THRESHOLD_VALUE;
    float least = is_given ? (float)own.value : choose_level(&image.volume);

    if (!placement_of_image(&task, &image, &placement, error)) return false;
    Mesh mesh = mask_surface(&scratch, &(Volume){placement.grid, image.volume.values}, least);
    if (!mesh.face_count)
        return fail(error, "%s: has no voxel of %g or more; check the mask, or lower --threshold",
                    input->path, least);
    Vec3 *positions = arena_array(&scratch, Vec3, mesh.vertex_count);
    for (uint32_t v = 0; v < mesh.vertex_count; v++)
        positions[v] = warp_bend(&placement.warp, mesh.positions[v]);
    mesh.positions = positions;
    if (!is_given)
        log_assumed(bake->log, "%s: voxels of %g or more; --threshold after it sets another",
                    task.role, least);

    /* A file's name may be a person's, so it does not serve as a title. */
    const char *title = input->options.title;
    put_surface(bake, number, title ? title : text_format(&scratch, "Object %d", number),
                decimation_of_mesh(bake->arena, &mesh, OBJECT_ERROR_MM, INFINITY));
    log_found(bake->log, "%s: %.1f ml", task.role, mesh_signed_volume(&mesh) / 1e3);
    return true;
}
