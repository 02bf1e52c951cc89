#include "view/render/cortex_mesh.h"

#include <stdlib.h>

#include "view/scene/detail.h"

void cortex_mesh_bind(CortexMesh *mesh, const Frame *frame, Side side) {
    mesh->side = side;
    const SceneHemisphere *hemisphere = &frame->scene->hemisphere[side];
    const CortexSurface *surface = &hemisphere->surface;
    uint32_t count = surface->vertex_count;
    if (!mesh->vertex_array) {
        mesh->details = arena_array(frame->arena, GpuDetail, surface->detail_count);
        mesh->vertex_array = gpu_vertex_array(frame->arena);
        glBindVertexArray(mesh->vertex_array);
        gpu_attribute_array(frame->arena, ATTRIBUTE_POSITION, 3, surface->positions, count);
        gpu_attribute_array(frame->arena, ATTRIBUTE_NORMAL, 3, surface->normals, count);
        gpu_attribute_array(frame->arena, ATTRIBUTE_VISIBILITY, 1, surface->ambient_visibility,
                            count);
        gpu_attribute_array(frame->arena, ATTRIBUTE_BORDER, 1, surface->border_mm, count);
        gpu_buffer(frame->arena, GL_ARRAY_BUFFER, surface->region, count * sizeof(uint16_t));
        glEnableVertexAttribArray(ATTRIBUTE_REGION);
        glVertexAttribIPointer(ATTRIBUTE_REGION, 1, GL_UNSIGNED_SHORT, 0, NULL);
    }
    glBindVertexArray(mesh->vertex_array);
    if (hemisphere->inflated.positions && !mesh->has_inflated) {
        gpu_attribute_array(frame->arena, ATTRIBUTE_INFLATED_POSITION, 3,
                            hemisphere->inflated.positions, count);
        gpu_attribute_array(frame->arena, ATTRIBUTE_INFLATED_NORMAL, 3,
                            hemisphere->inflated.normals, count);
        mesh->has_inflated = true;
    }
}

static bool is_inflated(const CortexMesh *mesh, const Frame *frame) {
    return mesh->has_inflated && frame->scene->settings.inflate > 0;
}

static uint32_t choose_level(const CortexMesh *mesh, const Frame *frame) {
    const Scene *scene = frame->scene;
    const Camera *camera = &frame->camera;
    const CortexSurface *surface = &scene->hemisphere[mesh->side].surface;

    /* The levels were measured on the folded surface, and may fold over on the inflated one. */
    if (is_inflated(mesh, frame) && !frame->is_drag) return 0;
    float nearest = camera_project(camera, scene->bounds.center).depth - scene->bounds.radius;
    float allowed_mm = frame->tolerance * camera->mm_per_pixel * camera_spread(camera, nearest);
    return detail_coarsest(surface->detail_error_mm, surface->detail_count, allowed_mm);
}

static bool faces_away(const Cluster *cluster, const Camera *camera) {
    if (cluster->spread >= 1) return false;
    Sphere bounds = cluster->bounds;
    float depth = vec3_dot(vec3_sub(bounds.center, camera->target), camera->forward);
    float sight_spread = bounds.radius * camera->convergence / camera_spread(camera, depth);
    return sight_spread >= 0 && vec3_dot(camera_sight(camera, bounds.center), cluster->axis) >
                                    cluster->spread + sight_spread;
}

/* Neighbouring clusters that are all drawn. */
typedef struct {
    uint32_t first_face, face_count;
    float depth;
} Run;

typedef LIST(Run) RunList;

static RunList find_runs(Arena *arena, const DetailLevel *level, const Frame *frame, Piece piece,
                         SampleRect *covered) {
    const uint32_t longest = 512; /* faces; longer runs would sort poorly */
    RunList runs = {0};
    for (uint32_t c = 0; c < level->cluster_count; c++) {
        const Cluster *cluster = &level->clusters[c];
        float depth = cut_depth(&frame->scene->cut, cluster->bounds.center);
        if ((piece == PIECE_KEPT ? depth : -depth) > cluster->bounds.radius) continue;
        SampleRect rect = frame_rect_of(frame, cluster->bounds);
        *covered = sample_rect_union(*covered, rect); /* those that face away bound the caps */
        if (rect.width == 0 || faces_away(cluster, &frame->camera)) continue;

        uint32_t first = level->cluster_offsets[c], count = level->cluster_offsets[c + 1] - first;
        Run *last = runs.count ? &runs.items[runs.count - 1] : NULL;
        if (last && last->first_face + last->face_count == first && last->face_count < longest)
            last->face_count += count;
        else
            list_push(
                arena, &runs,
                (Run){first, count, camera_project(&frame->camera, cluster->bounds.center).depth});
    }
    return runs;
}

static int nearer_first(const void *a, const void *b) {
    const Run *p = a, *q = b;
    return (p->depth > q->depth) - (p->depth < q->depth);
}

/* From front to back, so that the depth test spares the shading of hidden folds. */
static void draw_runs(Arena *scratch, RunList runs) {
    if (runs.count == 0) return;
    qsort(runs.items, runs.count, sizeof(Run), nearer_first);
    GLsizei *counts = arena_array(scratch, GLsizei, runs.count);
    const void **starts = arena_array(scratch, const void *, runs.count);
    for (size_t i = 0; i < runs.count; i++) {
        counts[i] = (GLsizei)(3 * runs.items[i].face_count);
        starts[i] = (const void *)(runs.items[i].first_face * sizeof(Face));
    }
    gpu_draw_runs(counts, starts, runs.count);
}

bool cortex_mesh_draw(CortexMesh *mesh, const Frame *frame, Piece piece, SampleRect *covered,
                      Error *error) {
    SCRATCH(scratch);
    uint32_t level = choose_level(mesh, frame);
    GpuDetail *detail = &mesh->details[level];
    if (!detail->faces) {
        if (!cortex_get_detail(frame->scene->bundle, mesh->side, level, &detail->level, error))
            return false;
        detail->faces = gpu_buffer(frame->arena, GL_ELEMENT_ARRAY_BUFFER, detail->level.faces,
                                   detail->level.face_count * sizeof(Face));
    }
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, detail->faces);
    if (is_inflated(mesh, frame)) { /* the clusters' bounds hold only for the folded surface */
        *covered = (SampleRect){0, 0, frame->tile.width, frame->tile.height};
        glDrawElements(GL_TRIANGLES, 3 * detail->level.face_count, GL_UNSIGNED_INT, NULL);
    } else {
        draw_runs(&scratch, find_runs(&scratch, &detail->level, frame, piece, covered));
    }
    return true;
}
