/* Draws the outer surface, which is uploaded straight from the mapping as it is needed. */
#include <stdlib.h>

#include "view/gpu/textures.h"
#include "view/layers/cortex/cortex.h"

/* ---- One hemisphere ---- */

typedef struct {
    DetailLevel level;
    GLuint faces;
} GpuDetail;

typedef struct {
    Side side;
    GLuint vertex_array;
    bool has_inflated;
    GpuDetail *details;
    struct {
        uint64_t fingerprint;
        GLuint buffer;
    } paint[MOST_SHOWN_VOLUMES];
} CortexMesh;

typedef enum { PIECE_KEPT, PIECE_REMOVED } Piece;

/* Binds its vertex array, for cortex_mesh_draw. */
static void cortex_mesh_bind(CortexMesh *mesh, const Frame *frame, Side side) {
    mesh->side = side;
    const SubjectSide *hemisphere = &frame->subject->hemisphere[side];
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
    return mesh->has_inflated && frame->plan->morph > 0;
}

static uint32_t choose_level(const CortexMesh *mesh, const Frame *frame) {
    const Camera *camera = &frame->camera;
    const CortexSurface *surface = &frame->subject->hemisphere[mesh->side].surface;

    /* The levels were measured on the folded surface, and may fold over on the inflated one. */
    if (is_inflated(mesh, frame) && !frame->is_drag) return 0;
    float nearest =
        camera_project(camera, frame->plan->bounds.center).depth - frame->plan->bounds.radius;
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
        float depth = cut_depth(&frame->plan->cut, cluster->bounds.center);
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

/* Draws the coarsest level of detail that the frame's tolerance allows, with the program in use,
 * leaving out the clusters that face away, lie outside the tile or belong to the other piece.
 * Grows `covered` to hold the piece. */
static bool cortex_mesh_draw(CortexMesh *mesh, const Frame *frame, Piece piece, SampleRect *covered,
                             Error *error) {
    SCRATCH(scratch);
    uint32_t level = choose_level(mesh, frame);
    GpuDetail *detail = &mesh->details[level];
    if (!detail->faces) {
        if (!cortex_get_detail(frame->subject->bundle, mesh->side, level, &detail->level, error))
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

/* ---- Paint ---- */

/* The maps that are painted: all that are shown, since a series comes last and is not. */
static size_t paint_count(const Frame *frame) {
    return frame->plan->paint > 0 ? frame->content->count - (frame->content->series >= 0) : 0;
}

/* As paint.glsl takes them. */
static const float *categories_of(Arena *arena, const ColorScale *scale, const float *values,
                                  size_t count) {
    float *categories = arena_array(arena, float, count);
    for (size_t n = 0; n < count; n++)
        if (color_scale_shows(scale, values[n]))
            categories[n] = (float)color_scale_category(scale, values[n]);
    return categories;
}

/* Under another rule than the baked one, the vertices that may be active are sampled again. */
static bool find_paint(Arena *arena, const Frame *frame, const ShownVolume *map, Side side,
                       const float **values, Error *error) {
    Bundle *bundle = frame->subject->bundle;
    if (!maps_get_on_cortex(bundle, (size_t)map->id, side, values, error)) return false;
    if (map->scale.has_categories)
        *values = categories_of(arena, &map->scale, *values,
                                frame->subject->hemisphere[side].surface.vertex_count);
    if (map->rule.is_baked || map->rule.lag) return true;
    Mesh outer, inner = {0};
    if (!cortex_get_mesh(bundle, side, BOUNDARY_OUTER, &outer, error) ||
        (cortex_has_boundary(bundle, side, BOUNDARY_WHITE) &&
         !cortex_get_mesh(bundle, side, BOUNDARY_WHITE, &inner, error)))
        return false;
    if (inner.vertex_count != outer.vertex_count) inner = outer;
    Affine voxel_from_world = affine_inverse(map->drawn.grid.world_from_voxel);
    float *paint = arena_copy(arena, *values, outer.vertex_count, sizeof *paint);
    for (uint32_t v = 0; v < outer.vertex_count; v++) {
        float least = min_float(cutoffs_for(map_info_cutoffs(&map->info), paint[v]),
                                cutoffs_for(map_info_cutoffs(&map->rule.info), paint[v]));
        if (fabsf(paint[v]) >= least / 2)
            paint[v] = drawn_volume_strongest(&map->drawn,
                                              affine_point(&voxel_from_world, inner.positions[v]),
                                              affine_point(&voxel_from_world, outer.positions[v]));
    }
    *values = paint;
    return true;
}

/* Hands one of them to the program and to the bound vertex array. */
static bool bind_paint(CortexMesh *mesh, const Frame *frame, size_t rank, const Program *program,
                       Error *error) {
    const ShownVolume *map = frame->content->maps[rank];
    GLuint *buffer = &mesh->paint[rank].buffer;
    uint64_t fingerprint =
        map->scale.has_categories ? color_scale_fingerprint(&map->scale, map->serial) : map->serial;
    if (mesh->paint[rank].fingerprint != fingerprint) {
        SCRATCH(scratch);
        const float *values;
        if (!find_paint(&scratch, frame, map, mesh->side, &values, error)) return false;
        gpu_buffer_set(frame->arena, buffer, GL_ARRAY_BUFFER, values,
                       frame->subject->hemisphere[mesh->side].surface.vertex_count *
                           sizeof *values);
        mesh->paint[rank].fingerprint = fingerprint;
    }
    glBindBuffer(GL_ARRAY_BUFFER, *buffer);
    gpu_attribute(ATTRIBUTE_PAINT, 1, 0, 0);
    textures_bind_paint(frame, &map->scale, program);
    program_set_float(program, "paint_strength", frame->plan->paint);
    return true;
}

/* ---- The pass ---- */

typedef struct CortexPass {
    CortexMesh mesh[SIDE_COUNT];
    Caps *caps;
} CortexPass;

/* The first coat carries the first map that is painted, if any; each further map takes another. */
static bool draw_coat(CortexMesh *mesh, const Frame *frame, Piece piece, size_t coat,
                      SampleRect *covered, Error *error) {
    SCRATCH(scratch);
    int cut = cut_kind(&frame->plan->cut);
    int paint = coat > 0 ? PAINT_ALONE : paint_count(frame) ? PAINT_OVER_REGIONS : PAINT_NONE;
    const char *macros = text_format(
        &scratch, "INFLATE=%d CUT=%d SHELL=%d PAINT=%d", is_inflated(mesh, frame),
        cut == CUT_BY_PLANE && gpu_is_es() ? CUT_BY_ANY : cut, piece == PIECE_REMOVED, paint);
    Program program;
    if (!program_use(frame->programs, (ProgramSpec){"cortex.vert", "cortex.frag", macros}, &program,
                     error))
        return false;
    textures_bind_regions(frame, &program);
    program_set_float(&program, "inflate", frame->plan->morph);
    program_set_int(&program, "part", (int)mesh->side);
    if (paint != PAINT_NONE && !bind_paint(mesh, frame, coat, &program, error)) return false;
    glDepthFunc(coat == 0 ? GL_LESS : GL_LEQUAL);
    gpu_clip_by_distance(cut == CUT_BY_PLANE);
    bool is_drawn = cortex_mesh_draw(mesh, frame, piece, covered, error);
    gpu_clip_by_distance(false);
    return is_drawn;
}

static bool draw_piece(CortexPass *pass, const Frame *frame, Piece piece, Cel *cel, Error *error) {
    Side nearer = frame->camera.forward.x > 0 ? SIDE_LEFT : SIDE_RIGHT;
    SampleRect covered = {0};
    for (size_t coat = 0; coat == 0 || coat < paint_count(frame); coat++)
        for (int turn = 0; turn < SIDE_COUNT; turn++) {
            Side side = (nearer + turn) % SIDE_COUNT;
            if (!frame->plan->shows_cortex[side]) continue;
            cortex_mesh_bind(&pass->mesh[side], frame, side);
            if (!draw_coat(&pass->mesh[side], frame, piece, coat, &covered, error)) return false;
        }
    /* With several faces to the cut, a cap may have no cortex behind it. */
    if (cut_kind(&frame->plan->cut) != CUT_BY_ANY) cel->covered = covered;
    return true;
}

static bool draw_shell(CortexPass *pass, Frame *frame, const Cel *kept, Error *error) {
    Cel *cel = frame_begin_gbuffer(frame, (CelSpec){CEL_SHELL, 1});
    Program program;
    if (!draw_piece(pass, frame, PIECE_REMOVED, cel, error) ||
        !frame_use_outlines(frame, cel, "shell.frag", &program, error))
        return false;
    frame_begin_cel_color(frame, cel);
    program_set_texture(&program, "kept_depth", GL_TEXTURE_2D, kept->depth);
    frame_bind_gbuffer(frame, cel, &program);
    frame_draw_screen(frame);
    return true;
}

bool cortex_draw(void *state, Frame *frame, Error *error) {
    Cortex *cortex = state;
    const Plan *plan = frame->plan;
    if (!plan->shows_cortex[SIDE_LEFT] && !plan->shows_cortex[SIDE_RIGHT]) return true;
    if (!cortex->pass) {
        cortex->pass = arena_new(frame->arena, CortexPass);
        cortex->pass->caps = caps_create(frame->arena);
    }
    bool is_cut = cut_is_on(&plan->cut);
    Cel *kept = frame_begin_gbuffer(
        frame, (CelSpec){CEL_BODY, plan->settings.cortex_opacity, .has_cuts = is_cut});
    if (!caps_draw(cortex->pass->caps, frame, cortex->settings, error) ||
        !draw_piece(cortex->pass, frame, PIECE_KEPT, kept, error) ||
        !frame_style(frame, kept, error))
        return false;
    bool has_shell = is_cut && cortex->settings->shell && plan->medium.has_half_tones;
    return !has_shell || draw_shell(cortex->pass, frame, kept, error);
}
