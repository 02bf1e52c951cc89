#include "bake/stages/occlusion.h"
#include "tests/bench/occlusion_driver.h"

static float *trace(Arena *arena, const Mesh *mesh, const Vec3 *normals, int ray_count) {
    return occlusion_visibility(arena, mesh, normals, (OcclusionOptions){ray_count});
}

int main(int argc, char **argv) {
    return run_tracer(trace, argc, argv);
}
