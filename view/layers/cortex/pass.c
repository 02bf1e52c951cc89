/* Draws the outer surface, which is uploaded straight from the mapping as it is needed. */
#include "view/gpu/textures.h"

#include "view/layers/cortex/cortex.h"
#include "view/layers/cortex/paint.h"

/* ---- One hemisphere, or a solid ---- */

typedef struct {
    Side side; /* or SIDE_OF_SOLID */
    const CortexSurface *surface;
    GLuint vertex_array;
    bool has_inflated;
    GLuint flat_faces, seen_faces;
    DetailLevel *levels; /* each is read when it is first needed */
    struct {
        uint64_t fingerprint;
        GLuint buffer;
    } paint[MOST_SHOWN_VOLUMES];
} CortexMesh;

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

/* Binds its vertex array. */
static void cortex_mesh_bind(CortexMesh *mesh, const Frame *frame, Side side) {
    mesh->side = side;
    const CortexSurface *surface = mesh->surface = paint_surface(frame->plan, frame->subject, side);
    uint32_t count = surface->vertex_count;
    if (!mesh->vertex_array) {
        mesh->levels = arena_array(frame->arena, DetailLevel, surface->detail_count);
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

/* Where cortex.vert puts the vertices, or NULL if it leaves them in their places. */
static const Vec3 *moved_positions(Arena *arena, const CortexMesh *mesh, const Frame *frame) {
    const Plan *plan = frame->plan;
    bool has_wall = mesh->side != SIDE_OF_SOLID && plan->halves_solid;
    if (!is_inflated(mesh, frame) && !has_wall) return NULL;
    const CortexSurface *surface = mesh->surface;
    Vec3 *positions = arena_copy(arena, surface->positions, surface->vertex_count, sizeof(Vec3));
    const Vec3 *inflated = frame->subject->hemisphere[mesh->side].inflated.positions;
    for (uint32_t v = 0; is_inflated(mesh, frame) && v < surface->vertex_count; v++)
        positions[v] = vec3_mix(positions[v], inflated[v], plan->morph);
    for (uint32_t v = 0; has_wall && v < surface->vertex_count; v++)
        if (surface->region[v] == 0)
            positions[v] = vec3_step(
                positions[v], plan->solid_end.normal,
                -max_float(plane_distance(plan->solid_end, positions[v]) + WALL_CLEARANCE_MM, 0));
    return positions;
}

static bool sight_mesh_of(Arena *arena, CortexMesh *mesh, const Frame *frame, bool is_shell,
                          bool is_painted, SightMesh *sighted, Error *error) {
    const Plan *plan = frame->plan;
    bool is_solid = mesh->side == SIDE_OF_SOLID;
    uint32_t number = choose_level(mesh, frame, is_painted);
    DetailLevel *level = &mesh->levels[number];
    if (is_solid) *level = plan->solid->detail;
    if (!level->faces &&
        !cortex_get_detail(frame->subject->bundle, mesh->side, number, level, error))
        return false;
    const Vec3 *moved = moved_positions(arena, mesh, frame);
    *sighted = (SightMesh){
        moved ? moved : mesh->surface->positions,
        mesh->surface->vertex_count,
        *level,
        moved != NULL,
        {&plan->cut, is_shell, is_solid && plan->halves_solid ? &plan->solid_end : NULL}};
    return true;
}

/* On its way to the flat map, a face may show either side. */
static void draw_flat(const CortexMesh *mesh, const Frame *frame) {
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, mesh->flat_faces);
    glDisable(GL_CULL_FACE);
    frame_draw_faces(frame, 0, frame->subject->hemisphere[mesh->side].flat.face_count);
    glEnable(GL_CULL_FACE);
}

/* The first coat finds the faces as it goes. */
static void draw_seen(CortexMesh *mesh, const Frame *frame, Sight *sight, SightMesh *sighted) {
    for (size_t drawn = 0; drawn < sighted->seen.count || sight_look_further(sight, sighted);
         drawn = sighted->seen.count) {
        size_t count = sighted->seen.count - drawn;
        gpu_buffer_set(frame->arena, &mesh->seen_faces, GL_ELEMENT_ARRAY_BUFFER,
                       sighted->seen.items + drawn, count * sizeof(Face));
        if (!frame_draw_faces(frame, 0, count)) return;
    }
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
static bool draw_coat(const CortexPass *pass, CortexMesh *mesh, const Frame *frame,
                      const Piece *piece, size_t coat, SightMesh *sighted, Error *error) {
    SCRATCH(scratch);
    const Cel *cel = piece->cel;
    int cut = cut_kind(&frame->plan->cut);
    bool is_kept = cel->spec.role == CEL_BODY, is_painted = is_kept && pass->painted.count > 0;
    bool has_ground = is_kept && coat == 0, is_solid = mesh->side == SIDE_OF_SOLID;
    bool is_by_region = is_painted && pass->painted.items[coat]->info.site_kind == SITES_REGIONS;
    const char *macros =
        text_format(&scratch,
                    "INFLATE=%d FLAT=%d CUT=%d SHELL=%d GROUND=%d BORDERS=%d PAINT=%d FADE=%d "
                    "HALF=%d WALL=%d%s",
                    is_inflated(mesh, frame), frame->plan->flatten > 0, cut, !is_kept,
                    has_ground ? ground_of(frame) : GROUND_NONE, is_kept && pass->settings->borders,
                    is_by_region ? PAINT_BY_REGION : is_painted,
                    is_painted && frame->settings->below_threshold == BELOW_FADE,
                    is_solid && frame->plan->halves_solid, !is_solid && frame->plan->halves_solid,
                    frame->traces_edges ? frame_direct_macros(&scratch, frame, cel) : "");
    Program program;
    if (!program_use(frame->programs, (ProgramSpec){"cortex.vert", "cortex.frag", macros}, &program,
                     error) ||
        (is_painted && !bind_paint(mesh, frame, coat, pass->painted.items[coat], &program, error)))
        return false;
    textures_bind_regions(frame, &program);
    program_set_float(&program, "opacity", cel->spec.opacity);
    program_set_float(&program, "inflate", frame->plan->morph);
    program_set_int(&program, "shows_folding", ground_of(frame) == GROUND_CURVATURE);
    program_set_float(&program, "flatten", frame->plan->flatten);
    program_set_affine(&program, "world_from_flat", frame->plan->world_from_flat);
    program_set_int(&program, "part", is_solid ? PART_SOLID : (int)mesh->side);
    program_set_vec4(&program, "solid_end", frame->plan->solid_end.normal,
                     frame->plan->solid_end.offset);
    glDepthFunc(coat == 0 ? GL_LESS : GL_LEQUAL);
    if (coat > 0) glEnable(GL_BLEND);
    glBlendFuncSeparate(GL_ONE, GL_ONE_MINUS_SRC_ALPHA, GL_ZERO, GL_ONE);
    gpu_clip_by_distance(cut == CUT_BY_PLANE);
    if (frame->plan->flatten > 0)
        draw_flat(mesh, frame);
    else
        draw_seen(mesh, frame, piece->sight, sighted);
    gpu_clip_by_distance(false);
    glDisable(GL_BLEND);
    return true;
}

static Piece begin_piece(Arena *arena, Frame *frame, CelSpec spec) {
    return (Piece){arena,
                   frame->traces_edges ? frame_begin_cel(frame, spec)
                                       : frame_begin_gbuffer(frame, spec),
                   frame->plan->flatten > 0 ? NULL : sight_create(arena, frame)};
}

static bool draw_surfaces(CortexPass *pass, const Frame *frame, Piece *piece, Error *error) {
    const Plan *plan = frame->plan;
    Side nearer = frame->camera.forward.x > 0 ? SIDE_LEFT : SIDE_RIGHT;
    const Side order[] = {nearer, SIDE_OF_SOLID, !nearer};
    bool is_shell = piece->cel->spec.role == CEL_SHELL;
    size_t coat_count = is_shell ? 0 : pass->painted.count, count = 0;
    CortexMesh *meshes[COUNT_OF(order)];
    SightMesh sighted[COUNT_OF(order)];
    for (size_t turn = 0; turn < COUNT_OF(order); turn++) {
        Side side = order[turn];
        if (!paint_shows_surface(plan, side)) continue;
        CortexMesh *mesh =
            side == SIDE_OF_SOLID ? &pass->solids[plan_solid_kind(plan)] : &pass->mesh[side];
        meshes[count] = mesh;
        cortex_mesh_bind(mesh, frame, side);
        if (!sight_mesh_of(piece->arena, mesh, frame, is_shell, coat_count > 0, &sighted[count++],
                           error))
            return false;
    }

    for (size_t coat = 0; coat == 0 || coat < coat_count; coat++)
        for (size_t n = 0; n < count; n++) {
            glBindVertexArray(meshes[n]->vertex_array);
            if (!draw_coat(pass, meshes[n], frame, piece, coat, &sighted[n], error)) return false;
        }
    if (!frame->traces_edges) return true;

    const float outlined_mm = 2; /* a drag leaves smaller steps as they are */
    float gap_mm = is_shell ? INFINITY : frame->is_drag ? outlined_mm : 0;
    EdgeSet contours = {is_shell ? EDGE_OF_SHELL : EDGE_CONTOUR};
    for (size_t n = 0; n < count; n++)
        sight_trace_mesh(piece->sight, &sighted[n], gap_mm, &contours.edges);
    list_push(piece->arena, &piece->edges, contours);
    return true;
}

/* `kept` is NULL unless the piece is the shell. */
static bool finish_piece(const Piece *piece, Frame *frame, const Cel *kept, Error *error) {
    Cel *cel = piece->cel;
    if (piece->sight && cut_kind(&frame->plan->cut) != CUT_BY_ANY)
        cel->covered = sight_covered(piece->sight);
    if (frame->traces_edges) return edges_draw(frame, cel, kept ? kept : cel, piece->edges, error);
    if (!kept) return frame_style(frame, cel, error);
    Program program;
    if (!frame_use_outlines(frame, cel, "shell.frag", &program, error)) return false;
    frame_begin_cel_color(frame, cel);
    program_set_texture(&program, "kept_depth", GL_TEXTURE_2D, kept->depth);
    frame_bind_gbuffer(frame, cel, &program);
    frame_draw_screen(frame);
    return true;
}

static bool draw_shell(CortexPass *pass, Frame *frame, const Cel *kept, Error *error) {
    SCRATCH(scratch);
    Piece shell = begin_piece(&scratch, frame, (CelSpec){CEL_SHELL, 1});
    return draw_surfaces(pass, frame, &shell, error) && finish_piece(&shell, frame, kept, error);
}

/* NULL if it fails. */
static const Cel *draw_kept(CortexPass *pass, Frame *frame, Error *error) {
    SCRATCH(scratch);
    const Plan *plan = frame->plan;
    Piece kept =
        begin_piece(&scratch, frame,
                    (CelSpec){CEL_BODY, plan->settings.cortex_opacity,
                              .has_cuts = cut_is_on(&plan->cut) || plan->halves_solid,
                              .is_picture = frame->traces_edges && plan->shows_only_cortex});
    bool is_drawn = caps_draw(pass->caps, frame, pass->settings, &pass->painted, &kept, error) &&
                    draw_surfaces(pass, frame, &kept, error) &&
                    finish_piece(&kept, frame, NULL, error);
    return is_drawn ? kept.cel : NULL;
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
    const Cel *kept = draw_kept(cortex->pass, frame, error);
    bool has_shell =
        cut_is_on(&plan->cut) && cortex->settings->shell && plan->medium.has_half_tones;
    return kept && (!has_shell || draw_shell(cortex->pass, frame, kept, error));
}
