/* The command line that the two occlusion programs share:
 *
 *     occlusion_embree|occlusion_sulcus SURFACE RAYS OUT.f32
 *
 * OUT.f32 receives each vertex's ambient visibility as a native float. The seconds for the tree and
 * the tracing are printed last. */
#pragma once

#include <stdio.h>
#include <stdlib.h>

#include "bake/stages/mesh/normals.h"
#include "common/clock.h"
#include "common/error.h"
#include "formats/surface/surface.h"

typedef float *Tracer(Arena *arena, const HalfEdges *edges, const Vec3 *normals, int ray_count);

static inline int run_tracer(Tracer *trace, int argc, char **argv) {
    SCRATCH(arena);
    Error error;
    Surface surface;
    if (argc != 4) {
        fprintf(stderr, "usage: %s SURFACE RAYS OUT.f32\n", argv[0]);
        return STATUS_USAGE;
    }
    if (!surface_read(&arena, argv[1], &surface, &error)) return error_report(&error, argv[0]);
    const Mesh *mesh =
        &(Mesh){surface.positions, surface.faces, surface.vertex_count, surface.face_count};
    HalfEdges edges = half_edges_build(&arena, mesh);
    const Vec3 *normals = normals_of_vertices(&arena, &edges);

    double start = clock_seconds();
    const float *visibility = trace(&arena, &edges, normals, (int)strtol(argv[2], NULL, 10));
    printf("%u vertices, seconds: %.4f\n", mesh->vertex_count, clock_seconds() - start);

    FILE *out = fopen(argv[3], "wb");
    size_t written = out ? fwrite(visibility, sizeof *visibility, mesh->vertex_count, out) : 0;
    if (out && fclose(out) == 0 && written == mesh->vertex_count) return STATUS_DONE;
    perror(argv[3]);
    return STATUS_FAILED;
}
