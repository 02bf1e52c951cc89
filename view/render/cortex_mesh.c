#include "view/render/cortex_mesh.h"

static void upload_floats(const Frame *frame, GLuint location, int floats, const void *data,
                          uint32_t count) {
    gpu_buffer(frame->arena, GL_ARRAY_BUFFER, data, sizeof(float) * floats * count);
    gpu_attribute(location, floats, 0, 0);
}

void cortex_mesh_bind(CortexMesh *mesh, const Frame *frame, Side side) {
    mesh->side = side;
    const SceneHemisphere *hemisphere = &frame->scene->hemisphere[mesh->side];
    const CortexSurface *surface = &hemisphere->surface;
    uint32_t count = surface->vertex_count;
    if (!mesh->vertex_array) {
        mesh->details = arena_array(frame->arena, GpuDetail, surface->detail_count);
        mesh->vertex_array = gpu_vertex_array(frame->arena);
        glBindVertexArray(mesh->vertex_array);
        upload_floats(frame, CORTEX_POSITION, 3, surface->positions, count);
        upload_floats(frame, CORTEX_NORMAL, 3, surface->normals, count);
        upload_floats(frame, CORTEX_VISIBILITY, 1, surface->ambient_visibility, count);
        upload_floats(frame, CORTEX_BORDER, 1, surface->border_mm, count);
        gpu_buffer(frame->arena, GL_ARRAY_BUFFER, surface->region, count * sizeof(uint16_t));
        glEnableVertexAttribArray(CORTEX_REGION);
        glVertexAttribIPointer(CORTEX_REGION, 1, GL_UNSIGNED_SHORT, 0, NULL);
    }
    glBindVertexArray(mesh->vertex_array);
    if (hemisphere->inflated.positions && !mesh->has_inflated) {
        upload_floats(frame, CORTEX_INFLATED_POSITION, 3, hemisphere->inflated.positions, count);
        upload_floats(frame, CORTEX_INFLATED_NORMAL, 3, hemisphere->inflated.normals, count);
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
    uint32_t level = 0;
    while (level + 1 < surface->detail_count && surface->detail_error_mm[level + 1] <= allowed_mm)
        level++;
    return level;
}

static bool faces_away(const Cluster *cluster, const Camera *camera) {
    if (cluster->spread >= 1) return false;
    Sphere bounds = cluster->bounds;
    float depth = vec3_dot(vec3_sub(bounds.center, camera->target), camera->forward);
    float sight_spread = bounds.radius * camera->convergence / camera_spread(camera, depth);
    return sight_spread >= 0 && vec3_dot(camera_sight(camera, bounds.center), cluster->axis) >
                                    cluster->spread + sight_spread;
}

static bool may_show(const Cluster *cluster, const Frame *frame, Piece piece) {
    float depth = cut_depth(&frame->scene->cut, cluster->bounds.center);
    if ((piece == PIECE_KEPT ? depth : -depth) > cluster->bounds.radius) return false;
    return !faces_away(cluster, &frame->camera) && frame_rect_of(frame, cluster->bounds).width > 0;
}

static void draw_clusters(const DetailLevel *level, const Frame *frame, Piece piece) {
    SCRATCH(scratch);
    GLsizei *counts = arena_array(&scratch, GLsizei, level->cluster_count);
    const void **starts = arena_array(&scratch, const void *, level->cluster_count);
    GLsizei runs = 0;
    bool is_in_run = false;
    for (uint32_t c = 0; c < level->cluster_count; c++) {
        bool was_in_run = is_in_run;
        is_in_run = may_show(&level->clusters[c], frame, piece);
        if (!is_in_run) continue;
        if (!was_in_run) starts[runs++] = (const void *)(level->cluster_offsets[c] * sizeof(Face));
        counts[runs - 1] += 3 * (level->cluster_offsets[c + 1] - level->cluster_offsets[c]);
    }
    glMultiDrawElements(GL_TRIANGLES, counts, GL_UNSIGNED_INT, starts, runs);
}

bool cortex_mesh_draw(CortexMesh *mesh, const Frame *frame, Piece piece, Error *error) {
    uint32_t level = choose_level(mesh, frame);
    GpuDetail *detail = &mesh->details[level];
    if (!detail->faces) {
        if (!cortex_get_detail(frame->scene->bundle, mesh->side, level, &detail->level, error))
            return false;
        detail->faces = gpu_buffer(frame->arena, GL_ELEMENT_ARRAY_BUFFER, detail->level.faces,
                                   detail->level.face_count * sizeof(Face));
    }
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, detail->faces);
    if (is_inflated(mesh, frame))
        glDrawElements(GL_TRIANGLES, 3 * detail->level.face_count, GL_UNSIGNED_INT, NULL);
    else
        draw_clusters(&detail->level, frame, piece);
    return true;
}
