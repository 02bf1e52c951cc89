#include "bake/stages/occlusion/occlusion.h"
#include "tests/bench/occlusion_driver.h"

static float *trace(Arena *arena, const HalfEdges *edges, const Vec3 *normals, int ray_count) {
    bool is_closed = mesh_defect_count(edges->defects) == 0;
    OcclusionOptions options = {ray_count, .is_closed = is_closed};
    return occlusion_visibility(arena, &edges->mesh, normals, options);
}

int main(int argc, char **argv) {
    return run_tracer(trace, argc, argv);
}
