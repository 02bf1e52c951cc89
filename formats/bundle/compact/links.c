#include "formats/bundle/compact/links.h"

#include "formats/bundle/compact/coder.h"

void links_need_wedges(Links *links) {
    if (links->starts) return;
    const Mesh *mesh = &links->mesh;
    const Face *end = mesh->faces + mesh->face_count;
    uint32_t *starts = arena_array(links->arena, uint32_t, (size_t)mesh->vertex_count + 2);
    Wedge *wedges = arena_array(links->arena, Wedge, 3 * (size_t)mesh->face_count);
    for (const Face *face = mesh->faces; face < end; face++)
        for (int k = 0; k < 3; k++) starts[face->corner[k] + 2]++;
    for (uint32_t v = 0; v < mesh->vertex_count; v++) starts[v + 2] += starts[v + 1];
    for (const Face *face = mesh->faces; face < end; face++)
        for (int k = 0; k < 3; k++)
            wedges[starts[face->corner[k] + 1]++] =
                (Wedge){face->corner[(k + 1) % 3], face->corner[(k + 2) % 3]};
    links->starts = starts;
    links->wedges = wedges;
}

static OFTEN_CALLED void find_stencil(const Links *links, uint32_t vertex, Stencil *stencil) {
    uint32_t neighbour = vertex - (vertex > 0), count = 0;
    for (uint32_t i = links->starts[vertex]; i < links->starts[vertex + 1] && count < 2; i++) {
        uint32_t a = links->wedges[i].next, b = links->wedges[i].last;
        neighbour = a < vertex ? a : neighbour;
        uint32_t c = (a > b ? a : b) < vertex ? links_vertex_across(links, b, a) : UINT32_MAX;
        if (c >= vertex) continue;
        stencil->a[count] = a, stencil->b[count] = b, stencil->c[count++] = c;
    }
    if (count == 0) stencil->a[0] = stencil->b[0] = stencil->c[0] = neighbour;
    if (count < 2)
        stencil->a[1] = stencil->a[0], stencil->b[1] = stencil->b[0], stencil->c[1] = stencil->c[0];
}

void links_need_stencils(Links *links) {
    if (links->stencils) return;
    SCRATCH(scratch); /* the wedges are large, and seldom needed again */
    Links passing = *links;
    passing.arena = &scratch;
    links_need_wedges(&passing);
    links->stencils = arena_array(links->arena, Stencil, links->mesh.vertex_count);
    for (uint32_t vertex = 0; vertex < links->mesh.vertex_count; vertex++)
        find_stencil(&passing, vertex, &links->stencils[vertex]);
}
