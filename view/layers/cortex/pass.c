/* Draws the outer surface, which is uploaded straight from the mapping as it is needed. */
#include <stdlib.h>

#include "view/gpu/textures.h"

#include "view/layers/cortex/cortex.h"
#include "view/layers/cortex/paint.h"

/* ---- One hemisphere, or a solid ---- */

typedef struct {
    DetailLevel level;
    GLuint faces;
} GpuDetail;

typedef struct {
    Side side; /* or SIDE_OF_SOLID */
    const CortexSurface *surface;
    GLuint vertex_array;
    bool has_inflated;
    GLuint flat_faces;
    GpuDetail *details;
    struct {
        uint64_t fingerprint;
        GLuint buffer;
    } paint[MOST_SHOWN_VOLUMES];
} CortexMesh;

typedef enum { PIECE_KEPT, PIECE_REMOVED } Piece;

/* From -1 on a gyrus to 1 in a sulcus. An extracted surface is too rough for its curvature to tell.
 * With neither, a sulcus is where little of the sky is seen. */
static float folding_at(const CortexSurface *surface, uint32_t vertex) {
    const float deep_mm = 6, sulcal_visibility = 0.12f;
    if (surface->sulcal_depth_mm) return surface->sulcal_depth_mm[vertex] / deep_mm;
    if (surface->curvature) return (float)surface->curvature[vertex] / INT8_MAX;
    return 2 * (sulcal_visibility - surface->ambient_visibility[vertex]);
}

static void upload_curvature(const Frame *frame, const CortexSurface *surface) {
    SCRATCH(scratch);
    float *folding = arena_array(&scratch, float, surface->vertex_count);
    for (uint32_t v = 0; v < surface->vertex_count; v++) folding[v] = folding_at(surface, v);
    gpu_attribute_array(frame->arena, ATTRIBUTE_CURVATURE, 1, folding, surface->vertex_count);
}

/* Binds its vertex array, for cortex_mesh_draw. */
static void cortex_mesh_bind(CortexMesh *mesh, const Frame *frame, Side side) {
    mesh->side = side;
    const CortexSurface *surface = mesh->surface = paint_surface(frame->plan, frame->subject, side);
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
        upload_curvature(frame, surface);
        gpu_buffer(frame->arena, GL_ARRAY_BUFFER, surface->region, count * sizeof(uint16_t));
        glEnableVertexAttribArray(ATTRIBUTE_REGION);
        glVertexAttribIPointer(ATTRIBUTE_REGION, 1, GL_UNSIGNED_SHORT, 0, NULL);
    }
    glBindVertexArray(mesh->vertex_array);
    if (side == SIDE_OF_SOLID) return;
    const SubjectSide *hemisphere = &frame->subject->hemisphere[side];
    if (hemisphere->inflated.positions && !mesh->has_inflated) {
        gpu_attribute_array(frame->arena, ATTRIBUTE_INFLATED_POSITION, 3,
                            hemisphere->inflated.positions, count);
        gpu_attribute_array(frame->arena, ATTRIBUTE_INFLATED_NORMAL, 3,
                            hemisphere->inflated.normals, count);
        mesh->has_inflated = true;
    }
    if (hemisphere->flat.faces && !mesh->flat_faces) {
        gpu_attribute_array(frame->arena, ATTRIBUTE_FLAT_POSITION, 2, hemisphere->flat.positions,
                            count);
        mesh->flat_faces = gpu_buffer(frame->arena, GL_ELEMENT_ARRAY_BUFFER, hemisphere->flat.faces,
                                      hemisphere->flat.face_count * sizeof(Face));
    }
}

static bool is_inflated(const CortexMesh *mesh, const Frame *frame) {
    return mesh->has_inflated && frame->plan->morph > 0;
}

/* The coarsest level of detail that the frame's tolerance allows. */
static uint32_t choose_level(const CortexMesh *mesh, const Frame *frame, bool is_painted) {
    const Camera *camera = &frame->camera;
    const CortexSurface *surface = mesh->surface;

    /* A coarser one may lack the vertices of a small cluster, or fold over when it is inflated. */
    if ((is_painted || is_inflated(mesh, frame)) && !frame->is_drag) return 0;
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

/* On its way, a face may show either side. */
static void draw_flat(const CortexMesh *mesh, const Frame *frame) {
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, mesh->flat_faces);
    glDisable(GL_CULL_FACE);
    glDrawElements(GL_TRIANGLES,
                   (GLsizei)(3 * frame->subject->hemisphere[mesh->side].flat.face_count),
                   GL_UNSIGNED_INT, NULL);
    glEnable(GL_CULL_FACE);
}

/* Draws a level of detail with the program in use, leaving out the clusters that face away, lie
 * outside the tile or belong to the other piece. Grows `covered` to hold the piece. */
static bool cortex_mesh_draw(CortexMesh *mesh, const Frame *frame, uint32_t level, Piece piece,
                             SampleRect *covered, Error *error) {
    SCRATCH(scratch);
    if (frame->plan->flatten > 0 || is_inflated(mesh, frame)) /* the clusters' bounds do not hold */
        *covered = (SampleRect){0, 0, frame->tile.width, frame->tile.height};
    if (frame->plan->flatten > 0) {
        draw_flat(mesh, frame);
        return true;
    }
    GpuDetail *detail = &mesh->details[level];
    if (!detail->faces) {
        if (mesh->side == SIDE_OF_SOLID)
            detail->level = frame->plan->solid->detail;
        else if (!cortex_get_detail(frame->subject->bundle, mesh->side, level, &detail->level,
                                    error))
            return false;
        detail->faces = gpu_buffer(frame->arena, GL_ELEMENT_ARRAY_BUFFER, detail->level.faces,
                                   detail->level.face_count * sizeof(Face));
    }
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, detail->faces);
    if (is_inflated(mesh, frame))
        glDrawElements(GL_TRIANGLES, 3 * detail->level.face_count, GL_UNSIGNED_INT, NULL);
    else
        draw_runs(&scratch, find_runs(&scratch, &detail->level, frame, piece, covered));
    return true;
}

/* ---- Paint ---- */

/* The maps that are painted, from the lowest coat up. */
static VolumeSet painted_maps(const Frame *frame) {
    VolumeSet maps = {0};
    for (size_t n = 0; n < frame->content->count; n++)
        if (paint_opacity(frame->plan, frame->content->maps[n]) > 0)
            maps.items[maps.count++] = frame->content->maps[n];
    return maps;
}

/* Hands a coat's map to the program and to the bound vertex array. */
static bool bind_paint(CortexMesh *mesh, const Frame *frame, size_t coat, const ShownVolume *map,
                       const Program *program, Error *error) {
    GLuint *buffer = &mesh->paint[coat].buffer;
    uint64_t fingerprint = paint_fingerprint(frame->plan, map);
    if (mesh->paint[coat].fingerprint != fingerprint) {
        SCRATCH(scratch);
        const PaintVertex *vertices;
        if (!paint_vertices(&scratch, frame->plan, frame->subject, map, mesh->side, &vertices,
                            error))
            return false;
        gpu_buffer_set(frame->arena, buffer, GL_ARRAY_BUFFER, vertices,
                       mesh->surface->vertex_count * sizeof *vertices);
        mesh->paint[coat].fingerprint = fingerprint;
    }
    glBindBuffer(GL_ARRAY_BUFFER, *buffer);
    gpu_attribute(ATTRIBUTE_PAINT, 4, 0, 0);
    textures_bind_paint(frame, &map->scale, program);
    program_set_float(program, "paint_opacity", paint_opacity(frame->plan, map));
    return true;
}

/* ---- The pass ---- */

typedef struct CortexPass {
    CortexMesh mesh[SIDE_COUNT], solids[SOLID_COUNT];
    Caps *caps;
    const CortexSettings *settings;
    VolumeSet painted;
} CortexPass;

static int ground_of(const Frame *frame) {
    static const int grounds[] = {[CORTEX_REGIONS] = GROUND_REGIONS,
                                  [CORTEX_CURVATURE] = GROUND_CURVATURE,
                                  [CORTEX_PLAIN] = GROUND_PLAIN};
    return frame->plan->medium.has_colors ? grounds[frame->settings->cortex_color] : GROUND_PAPER;
}

/* The first coat has the cortex's own colour, and the first map that is painted, if any. Each
 * further map is blended over that, and leaves the rest of the G-buffer as it is. */
static bool draw_coat(const CortexPass *pass, CortexMesh *mesh, const Frame *frame, Piece piece,
                      size_t coat, SampleRect *covered, Error *error) {
    SCRATCH(scratch);
    int cut = cut_kind(&frame->plan->cut);
    bool is_kept = piece == PIECE_KEPT, is_painted = is_kept && pass->painted.count > 0;
    bool has_ground = is_kept && coat == 0, is_solid = mesh->side == SIDE_OF_SOLID;
    bool is_by_region = is_painted && pass->painted.items[coat]->info.site_kind == SITES_REGIONS;
    const char *macros = text_format(
        &scratch,
        "INFLATE=%d FLAT=%d CUT=%d SHELL=%d GROUND=%d BORDERS=%d PAINT=%d FADE=%d HALF=%d WALL=%d",
        is_inflated(mesh, frame), frame->plan->flatten > 0,
        cut == CUT_BY_PLANE && gpu_is_es() ? CUT_BY_ANY : cut, !is_kept,
        has_ground ? ground_of(frame) : GROUND_NONE, is_kept && pass->settings->borders,
        is_by_region ? PAINT_BY_REGION : is_painted,
        is_painted && frame->settings->below_threshold == BELOW_FADE,
        is_solid && frame->plan->halves_solid, !is_solid && frame->plan->halves_solid);
    Program program;
    if (!program_use(frame->programs, (ProgramSpec){"cortex.vert", "cortex.frag", macros}, &program,
                     error) ||
        (is_painted && !bind_paint(mesh, frame, coat, pass->painted.items[coat], &program, error)))
        return false;
    textures_bind_regions(frame, &program);
    program_set_float(&program, "inflate", frame->plan->morph);
    program_set_float(&program, "flatten", frame->plan->flatten);
    program_set_affine(&program, "world_from_flat", frame->plan->world_from_flat);
    program_set_int(&program, "part", is_solid ? PART_SOLID : (int)mesh->side);
    program_set_vec4(&program, "solid_end", frame->plan->solid_end.normal,
                     frame->plan->solid_end.offset);
    glDepthFunc(coat == 0 ? GL_LESS : GL_LEQUAL);
    if (coat > 0) glEnable(GL_BLEND);
    glBlendFuncSeparate(GL_ONE, GL_ONE_MINUS_SRC_ALPHA, GL_ZERO, GL_ONE);
    gpu_clip_by_distance(cut == CUT_BY_PLANE);
    uint32_t level = choose_level(mesh, frame, is_painted);
    bool is_drawn = cortex_mesh_draw(mesh, frame, level, piece, covered, error);
    gpu_clip_by_distance(false);
    glDisable(GL_BLEND);
    return is_drawn;
}

static bool draw_piece(CortexPass *pass, const Frame *frame, Piece piece, Cel *cel, Error *error) {
    Side nearer = frame->camera.forward.x > 0 ? SIDE_LEFT : SIDE_RIGHT;
    const Side order[] = {nearer, SIDE_OF_SOLID, !nearer};
    const Plan *plan = frame->plan;
    SampleRect covered = {0};
    size_t painted_count = piece == PIECE_KEPT ? pass->painted.count : 0;
    for (size_t coat = 0; coat == 0 || coat < painted_count; coat++)
        for (size_t turn = 0; turn < COUNT_OF(order); turn++) {
            Side side = order[turn];
            bool is_solid = side == SIDE_OF_SOLID;
            if (!paint_shows_surface(plan, side)) continue;
            CortexMesh *mesh =
                is_solid ? &pass->solids[plan->solid - frame->subject->solids] : &pass->mesh[side];
            cortex_mesh_bind(mesh, frame, side);
            if (!draw_coat(pass, mesh, frame, piece, coat, &covered, error)) return false;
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
    if (!plan_shows_cortex(plan)) return true;
    if (!cortex->pass) {
        cortex->pass = arena_new(frame->arena, CortexPass);
        cortex->pass->caps = caps_create(frame->arena);
    }
    cortex->pass->settings = cortex->settings;
    cortex->pass->painted = painted_maps(frame);
    bool is_cut = cut_is_on(&plan->cut);
    Cel *kept = frame_begin_gbuffer(frame, (CelSpec){CEL_BODY, plan->settings.cortex_opacity,
                                                     .has_cuts = is_cut || plan->halves_solid});
    if (!caps_draw(cortex->pass->caps, frame, cortex->settings, &cortex->pass->painted, error) ||
        !draw_piece(cortex->pass, frame, PIECE_KEPT, kept, error) ||
        !frame_style(frame, kept, error))
        return false;
    bool has_shell = is_cut && cortex->settings->shell && plan->medium.has_half_tones;
    return !has_shell || draw_shell(cortex->pass, frame, kept, error);
}
