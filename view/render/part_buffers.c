#include "view/render/part_buffers.h"

static void free_arena(void *arena) {
    arena_free(arena);
}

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
        arena_defer(arena, free_arena, &buffers->levels[level].arena);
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

const PartLevel *part_buffers_level(PartBuffers *buffers, const Frame *frame, uint32_t level) {
    const Parts *parts = frame->scene->parts;
    const AtlasParts *meshes = &parts->meshes;
    if (!buffers->is_owned) arena_defer(frame->arena, free_arena, &buffers->arena);
    buffers->is_owned = true;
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
