/* Ambient occlusion (Jainek 2007, section 4.2): the share of a vertex's sky that is open.
 *
 * The source sends random rays through the kd-tree one at a time. Here the directions are fixed,
 * cosine-weighted and on meridians (rays.c), and since a vertex's rays share their origin, they
 * take one walk together (kernel.h) through a wide tree made for that (tree.c).
 * Every ray still meets the full mesh, exactly. Back faces stop rays too, because real pial
 * surfaces pass through themselves in tight sulci. A vertex of a cortex costs about 30 nodes and 80
 * leaves. */
#include "bake/stages/occlusion/occlusion.h"

#include <assert.h>

#include "bake/stages/mesh/patches.h"
#include "bake/stages/occlusion/trace.h"

static const float LIFT_MM = 0.01f;
static const PatchOptions LEAF_PATCHES = {.size = TREE_WIDTH, .facing_mm = 0.5f};

/* NULL if the processor lacks the instructions. */
static TraceFunction *kernel_function(OcclusionKernel kernel) {
    bool is_free = kernel == OCCLUSION_FASTEST;
#ifdef __x86_64__
    bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
                    __builtin_cpu_supports("bmi2");
    bool has_avx512 = has_avx2 && __builtin_cpu_supports("avx512bw") &&
                      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
    if (has_avx512 && (is_free || kernel == OCCLUSION_AVX512)) return trace_avx512;
    if (has_avx2 && (is_free || kernel == OCCLUSION_AVX2)) return trace_avx2;
#endif
    return is_free || kernel == OCCLUSION_PORTABLE ? trace_portable : NULL;
}

bool occlusion_can_run(OcclusionKernel kernel) {
    return kernel_function(kernel) != NULL;
}

/* In the order that the faces name them, so that the next vertex finds its leaves in the cache. */
static uint32_t *vertices_by_first_use(Arena *arena, const Mesh *mesh) {
    SCRATCH(scratch);
    bool *is_listed = arena_array(&scratch, bool, mesh->vertex_count);
    uint32_t *order = arena_array(arena, uint32_t, mesh->vertex_count), count = 0;
    for (uint32_t face = 0; face < mesh->face_count; face++)
        for (int k = 0; k < 3; k++) {
            uint32_t vertex = mesh->faces[face].corner[k];
            if (!is_listed[vertex]) order[count++] = vertex;
            is_listed[vertex] = true;
        }
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        if (!is_listed[vertex]) order[count++] = vertex;
    return order;
}

typedef struct {
    Mesh mesh; /* with its faces in patches */
    const Vec3 *normals;
    const uint32_t *order;
    OccluderTree tree;
    TraceFunction *trace;
    bool is_closed;
} Job;

static void add_escaped_rays(const Job *job, const RayFan *fan, float *escaped) {
#pragma omp parallel
    {
        SCRATCH(scratch);
        size_t visit_count = (size_t)job->tree.leaf_count + job->tree.node_count + 1;
        Tracer tracer = {&job->tree, fan, job->is_closed,
                         arena_array(&scratch, Visit, visit_count)};
#pragma omp for schedule(dynamic, 256)
        for (uint32_t i = 0; i < job->mesh.vertex_count; i++) {
            uint32_t v = job->order[i];
            Ray up = {vec3_step(job->mesh.positions[v], job->normals[v], LIFT_MM), job->normals[v]};
            escaped[v] += job->trace(&tracer, up);
        }
    }
}

float *occlusion_visibility(Arena *arena, const Mesh *mesh, const Vec3 *normals,
                            OcclusionOptions options) {
    assert(options.ray_count > 0 && occlusion_can_run(options.kernel));
    float *visibility = arena_array(arena, float, mesh->vertex_count);
    if (mesh->face_count == 0) {
        for (uint32_t v = 0; v < mesh->vertex_count; v++) visibility[v] = 1;
        return visibility;
    }

    SCRATCH(scratch);
    Job job = {*mesh, normals, .trace = kernel_function(options.kernel), options.is_closed};
    job.mesh.faces = patches_sort(&scratch, mesh, LEAF_PATCHES);
    job.order = vertices_by_first_use(&scratch, &job.mesh);
    job.tree = occluder_tree_build(&scratch, &job.mesh);

    int fan_count;
    const RayFan *fans = rays_fans(&scratch, options.ray_count, &fan_count);
    for (int f = 0; f < fan_count; f++) add_escaped_rays(&job, &fans[f], visibility);
    for (uint32_t v = 0; v < mesh->vertex_count; v++) visibility[v] /= options.ray_count;
    return visibility;
}
