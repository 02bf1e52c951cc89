/* An atlas's parts, whole and in slabs (McGraw and Guayaquil-Sosa 2017, section 3.3). The paper
 * draws a whole mesh twice for each slab. Here a slab has only the faces that touch it, and its cut
 * faces are triangles, so ten slabs cost little more than the whole. */
#include <stdlib.h>

#include "shaders/layers/parts/parts.h"
#include "view/gpu/textures.h"
#include "view/gpu/volume_textures.h"
#include "view/layers/parts/section.h"

/* ---- Buffers ---- */

/* One level of detail. Each vertex array feeds part.vert. */
typedef struct {
    unsigned serial; /* of the pieces that it was made for */
    Arena arena;
    GLuint whole_array; /* the level's faces, from that of node 0 */
    GLuint slab_array, cut_array;
    const PieceShape *shapes;
} PartLevel;

/* Starts zeroed. */
typedef struct {
    const Vec3 *source; /* the positions that were uploaded */
    Arena arena;
    GLuint positions, normals, visibility;
    PartLevel *levels;

} PartBuffers;

static void upload_vertices(PartBuffers *buffers, const AtlasParts *meshes) {
    Arena *arena = &buffers->arena;
    size_t count = meshes->vertex_count;
    arena_free(arena);
    buffers->source = meshes->positions;
    buffers->positions =
        gpu_buffer(arena, GL_ARRAY_BUFFER, meshes->positions, count * sizeof(Vec3));
    buffers->normals = gpu_buffer(arena, GL_ARRAY_BUFFER, meshes->normals, 3 * count);
    buffers->visibility = gpu_buffer(arena, GL_ARRAY_BUFFER, meshes->ambient_visibility, count);
    buffers->levels = arena_array(arena, PartLevel, meshes->detail_count);
    for (uint32_t level = 0; level < meshes->detail_count; level++)
        arena_adopt(arena, &buffers->levels[level].arena);
}

static GLuint surface_array(Arena *arena, const PartBuffers *buffers, const Face *faces,
                            size_t face_count) {
    GLuint array = gpu_vertex_array(arena);
    glBindVertexArray(array);
    glBindBuffer(GL_ARRAY_BUFFER, buffers->positions);
    gpu_attribute(ATTRIBUTE_POSITION, 3, sizeof(Vec3), 0);
    glBindBuffer(GL_ARRAY_BUFFER, buffers->normals);
    gpu_attribute_bytes(ATTRIBUTE_NORMAL, 3, GL_BYTE, 0, 0);
    glBindBuffer(GL_ARRAY_BUFFER, buffers->visibility);
    gpu_attribute_bytes(ATTRIBUTE_VISIBILITY, 1, GL_UNSIGNED_BYTE, 0, 0);
    gpu_buffer(arena, GL_ELEMENT_ARRAY_BUFFER, faces, face_count * sizeof *faces);
    return array;
}

static void upload_slabs(PartLevel *own, const PartBuffers *buffers, const Parts *parts,
                         uint32_t level) {
    SCRATCH(scratch);
    Arena *arena = &own->arena;
    arena_free(arena);
    SlabShapes shapes = slab_shapes_make(&scratch, parts, level);
    own->serial = parts->serial;
    own->shapes = arena_copy(arena, shapes.pieces, parts->pieces.count, sizeof *shapes.pieces);
    own->slab_array = surface_array(arena, buffers, shapes.faces.items, shapes.faces.count);
    own->cut_array = gpu_vertex_array(arena);
    glBindVertexArray(own->cut_array);
    gpu_buffer(arena, GL_ARRAY_BUFFER, shapes.corners.items,
               shapes.corners.count * sizeof(SectionCorner));
    gpu_attribute(ATTRIBUTE_POSITION, 3, sizeof(SectionCorner), offsetof(SectionCorner, position));
    gpu_attribute(ATTRIBUTE_NORMAL, 3, sizeof(SectionCorner), offsetof(SectionCorner, normal));
}

/* Uploads and cuts only what is new. */
static const PartLevel *part_buffers_level(PartBuffers *buffers, const Parts *parts,
                                           uint32_t level) {
    const AtlasParts *meshes = &parts->meshes;

    if (buffers->source != meshes->positions) upload_vertices(buffers, meshes);

    PartLevel *own = &buffers->levels[level];
    const uint32_t *offsets = meshes->face_offsets + (size_t)level * meshes->node_count;
    if (!own->whole_array)
        own->whole_array = surface_array(&buffers->arena, buffers, meshes->faces + offsets[0],
                                         offsets[meshes->node_count] - offsets[0]);
    if (parts->stacks.count && own->serial != parts->serial)
        upload_slabs(own, buffers, parts, level);
    return own;
}

/* ---- Drawing ---- */

static const float cut_edge_width = 1.6f; /* in pixels of a reference picture */

typedef struct PartsPass {
    PartBuffers buffers;
    PartGuides guides;
    VolumeTextures maps;
} PartsPass;

typedef struct {
    float depth;
    size_t piece;
} Place;

/* What one frame's drawing shares. */
typedef struct {
    PartsPass *pass;
    Frame *frame;
    const Parts *parts;
    uint32_t level;
    const PartLevel *buffers;
    const Place *order;
    Program program;
} Drawing;

/* A level's error is its worst; most of the surface strays half as far. */
static uint32_t choose_level(const Frame *frame, const AtlasParts *meshes) {
    float allowed_mm = 2 * frame->tolerance * frame->camera.mm_per_pixel;
    return detail_coarsest(meshes->detail_error_mm, meshes->detail_count, allowed_mm);
}

static int nearer_first(const void *a, const void *b) {
    const Place *first = a, *second = b;
    if (first->depth != second->depth) return first->depth < second->depth ? -1 : 1;
    return first->piece < second->piece ? -1 : 1;
}

/* Near pieces go first, so that the depth test spares the shading of what they hide. */
static const Place *sort_pieces(Arena *arena, const Frame *frame, const Parts *parts) {
    Place *order = arena_array(arena, Place, parts->pieces.count);
    for (size_t p = 0; p < parts->pieces.count; p++) {
        const PartPiece *piece = &parts->pieces.items[p];
        Vec3 center = affine_point(&piece->world_from_source, piece_center(piece));
        order[p] = (Place){vec3_dot(center, frame->camera.forward), p};
    }
    qsort(order, parts->pieces.count, sizeof *order, nearer_first);
    return order;
}

static int cut_image(const Parts *parts, const Frame *frame) {
    if (!frame->subject->has_anatomy) return IMAGE_NONE;
    return parts->settings->cut_faces == CUT_FACES_HEAT && frame->plan->medium.has_colors
               ? IMAGE_HEAT
               : IMAGE_GRAY;
}

/* Deep structures within the cortex stay where the glow is, and need no paint. */
static VolumeSet maps_to_paint(const Parts *parts, const Frame *frame) {
    VolumeSet maps = {0};
    for (size_t n = 0; parts->replaces_cortex && n < frame->content->count; n++)
        if (!parts_take_colors_of(parts, frame->content->maps[n]))
            maps.items[maps.count++] = frame->content->maps[n];
    return maps;
}

/* Values on the cortex alone do not stain what lies beside it. */
static int unpainted_bits(const Drawing *drawing, uint32_t leaf) {
    const Parts *parts = drawing->parts;
    VolumeSet maps = maps_to_paint(parts, drawing->frame);
    int bits = 0;
    if (parts->atlas.regions.kind[parts->hierarchy.region[leaf]] == REGION_CORTEX) return 0;
    for (size_t n = 0; n < maps.count; n++)
        bits |=
            (shown_volume_is_on_sites(maps.items[n]) && !maps.items[n]->sites.baked.others.count)
            << n;
    return bits;
}

static bool use_program(Drawing *drawing, int shape, Error *error) {
    SCRATCH(scratch);
    PartsPass *pass = drawing->pass;
    Frame *frame = drawing->frame;
    Program *program = &drawing->program;
    int image = shape == SHAPE_CUT ? cut_image(drawing->parts, frame) : IMAGE_NONE;
    VolumeSet maps = maps_to_paint(drawing->parts, frame);
    pass->maps.spreads_ribbon = true;
    TextBuilder macros = {.arena = &scratch};
    text_append(&macros, "SHAPE=%d IMAGE=%d", shape, image);
    volume_macros(&macros, frame, &maps);
    if (!volume_textures_fit(&maps, image != IMAGE_NONE, error) ||
        !program_use(frame->programs, (ProgramSpec){"part.vert", "part.frag", macros.text}, program,
                     error) ||
        (maps.count && !volume_textures_bind(&pass->maps, frame, &maps, program, error)))
        return false;
    return image == IMAGE_NONE || textures_bind_anatomy(frame, program, error);
}

static void draw_whole(const Drawing *drawing, const PartPiece *piece) {
    const AtlasParts *meshes = &drawing->parts->meshes;
    Mesh mesh = atlas_part_mesh(meshes, piece->leaf, drawing->level);
    const Face *first_of_level = atlas_part_mesh(meshes, 0, drawing->level).faces;
    program_set_int(&drawing->program, "part", (int)piece->leaf);
    frame_draw_faces(drawing->frame, (size_t)(mesh.faces - first_of_level), mesh.face_count);
}

static void draw_slab(const Drawing *drawing, const PartPiece *piece, const PieceShape *shape) {
    const Program *program = &drawing->program;
    const Stack *stack = &drawing->parts->stacks.items[piece->stack];
    SlabShape slab = slabs_shape(&stack->slabs, piece->slab);
    program_set_int(program, "part", (int)piece->leaf);
    program_set_float(program, "swelling_mm", stack->swelling_mm);
    program_set_vec4(program, "slab_normal", slab.normal, 0.5f * (slab.high - slab.low));
    program_set_vec4(program, "slab_center", slab.center, min_float(slab.radius, 1e6f));
    frame_draw_faces(drawing->frame, shape->faces.first, shape->faces.count);
}

/* One slab's cuts through all its parts make one face, with no lines between them. */
static void draw_cuts(const Drawing *drawing, const PartPiece *piece, const PieceShape *shape) {
    const Parts *parts = drawing->parts;
    SlabShape slab = slabs_shape(&parts->stacks.items[piece->stack].slabs, piece->slab);
    RegionKind kind = parts->atlas.regions.kind[parts->hierarchy.region[piece->leaf]];
    bool is_blank = kind == REGION_WHITE_MATTER || kind == REGION_FLUID;
    const int stack_stride = 7; /* so that the like slabs of two stacks get a line between them */
    program_set_int(&drawing->program, "part", piece->slab + stack_stride * piece->stack);
    program_set_int(&drawing->program, "cut_material", is_blank ? MATERIAL_WHITE : MATERIAL_GRAY);
    for (CutFace face = 0; face < CUT_COUNT; face++) {
        Vec3 outward = vec3_scale(slab.normal, face == CUT_LOW ? -1 : 1);
        Vec3 on_face = vec3_step(slab.center, outward, 0.5f * (slab.high - slab.low));
        Vec3 sight =
            camera_sight(&drawing->frame->camera, affine_point(&piece->world_from_source, on_face));
        bool faces_away = vec3_dot(sight, affine_direction(&piece->world_from_source, outward)) > 0;
        if (shape->cuts[face].count && (face == CUT_WALL || !faces_away))
            glDrawArrays(GL_TRIANGLES, (GLint)shape->cuts[face].first,
                         (GLsizei)shape->cuts[face].count);
    }
}

static bool draw_shape(Drawing *drawing, int shape, Error *error) {
    const PartLevel *buffers = drawing->buffers;
    const GLuint arrays[] = {buffers->whole_array, buffers->slab_array, buffers->cut_array};
    bool has_program = false;
    for (size_t at = 0; at < drawing->parts->pieces.count; at++) {
        size_t p = drawing->order[at].piece;
        const PartPiece *piece = &drawing->parts->pieces.items[p];
        if ((piece->stack == NO_STACK) != (shape == SHAPE_WHOLE)) continue;
        if (!has_program && !use_program(drawing, shape, error)) return false;
        has_program = true;
        glBindVertexArray(arrays[shape]);
        program_set_affine(&drawing->program, "world_from_source", piece->world_from_source);
        program_set_vec3(&drawing->program, "color",
                         parts_drawn_color(drawing->parts, piece->leaf));
        program_set_int(&drawing->program, "unpainted", unpainted_bits(drawing, piece->leaf));
        if (shape == SHAPE_WHOLE)
            draw_whole(drawing, piece);
        else if (shape == SHAPE_SLAB)
            draw_slab(drawing, piece, &buffers->shapes[p]);
        else
            draw_cuts(drawing, piece, &buffers->shapes[p]);
    }
    return true;
}

static bool darken_cut_edges(const Parts *parts, const Frame *frame, const Cel *cel, Error *error) {
    if (!parts->stacks.count || frame->plan->medium.outlines_cuts) return true;
    Program program;
    if (!program_use(frame->programs, (ProgramSpec){"screen.vert", "cut_edge.frag"}, &program,
                     error))
        return false;
    frame_bind_gbuffer(frame, cel, &program);
    program_set_float(&program, "edge_width",
                      cut_edge_width * frame->settings->line_width * frame->line_scale);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ZERO, GL_SRC_COLOR);
    frame_draw_screen(frame);
    return true;
}

bool parts_draw(void *state, Frame *frame, Error *error) {
    SCRATCH(scratch);
    Parts *parts = state;
    if (!parts->are_shown) return true;
    if (!parts->pass) {
        parts->pass = arena_new(frame->arena, PartsPass);
        arena_adopt(frame->arena, &parts->pass->buffers.arena);
    }
    Drawing drawing = {parts->pass, frame, parts, choose_level(frame, &parts->meshes)};
    drawing.buffers = part_buffers_level(&parts->pass->buffers, parts, drawing.level);
    drawing.order = sort_pieces(&scratch, frame, parts);

    /* Cuts first: they hide the walls between the parts of a slab. */
    CelSpec spec = {CEL_STRUCTURES, parts->replaces_cortex ? 1 : parts->settings->deep_opacity,
                    .has_cuts = true, .cuts_show_anatomy = true,
                    .is_inside = !parts->replaces_cortex};
    const Cel *cel = frame_begin_gbuffer(frame, spec);
    for (int shape = SHAPE_CUT; shape >= 0; shape--)
        if (!draw_shape(&drawing, shape, error)) return false;
    return frame_style(frame, cel, error) && darken_cut_edges(parts, frame, cel, error) &&
           parts_draw_guides(parts, &parts->pass->guides, frame, cel, error);
}
