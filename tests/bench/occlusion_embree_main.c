/* The peer: the same rays, traced by Embree in its fastest mode, which takes all the rays of a
 * vertex as one stream. It is the baseline for speed and the reference for the values. */
#if __has_include(<embree3/rtcore.h>)
#include <embree3/rtcore.h>
#else
#include <embree4/rtcore.h>
#endif

#include "bake/stages/occlusion/rays.h"
#include "tests/bench/occlusion_driver.h"

static const float LIFT_MM = 0.01f;

static RTCScene scene_of(Arena *arena, RTCDevice device, const Mesh *mesh) {
    /* Embree reads a little past the last item of each array. */
    Vec3 *positions = arena_array(arena, Vec3, mesh->vertex_count + 1);
    Face *faces = arena_array(arena, Face, mesh->face_count + 1);
    for (uint32_t v = 0; v < mesh->vertex_count; v++) positions[v] = mesh->positions[v];
    for (uint32_t face = 0; face < mesh->face_count; face++) faces[face] = mesh->faces[face];

    RTCScene scene = rtcNewScene(device);
    rtcSetSceneBuildQuality(scene, RTC_BUILD_QUALITY_HIGH);
    RTCGeometry geometry = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE);
    rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, positions, 0,
                               sizeof *positions, mesh->vertex_count);
    rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, faces, 0,
                               sizeof *faces, mesh->face_count);
    rtcCommitGeometry(geometry);
    rtcAttachGeometry(scene, geometry);
    rtcReleaseGeometry(geometry);
    rtcCommitScene(scene);
    return scene;
}

static int compare_along(const void *a, const void *b, void *axis) {
    float first = ((const Vec3 *)a)->raw[*(int *)axis],
          second = ((const Vec3 *)b)->raw[*(int *)axis];
    return (first > second) - (first < second);
}

/* So that Embree's packets hold neighbours on the sky. */
static void sort_into_packets(Vec3 *directions, int count) {
    const int packet = 16;
    if (count <= packet) return;
    Vec3 size = box_size(box_of_points(directions, count));
    int axis = size.y > size.x;
    qsort_r(directions, count, sizeof *directions, compare_along, &axis);
    int half = (count / packet + 1) / 2 * packet;
    sort_into_packets(directions, half);
    sort_into_packets(directions + half, count - half);
}

static int count_escaped(RTCScene scene, Ray up, const Vec3 *local, struct RTCRay *rays,
                         int count) {
    Vec3 side = vec3_perpendicular(up.direction), ahead = vec3_cross(up.direction, side);
    for (int i = 0; i < count; i++) {
        Vec3 d = vec3_step(vec3_scale(side, local[i].x), ahead, local[i].y);
        d = vec3_step(d, up.direction, local[i].z);
        rays[i] = (struct RTCRay){up.origin.x, up.origin.y, up.origin.z,      0,          d.x,
                                  d.y,         d.z,         .tfar = INFINITY, .mask = ~0u};
    }
#if RTC_VERSION_MAJOR == 3
    struct RTCIntersectContext context;
    rtcInitIntersectContext(&context);
    rtcOccluded1M(scene, &context, rays, count, sizeof *rays);
#else /* Embree 4 has no streams, so it gives the values but no fair time. */
    for (int i = 0; i < count; i++) rtcOccluded1(scene, &rays[i], NULL);
#endif
    int escaped = 0;
    for (int i = 0; i < count; i++) escaped += rays[i].tfar > 0;
    return escaped;
}

static float *trace(Arena *arena, const HalfEdges *edges, const Vec3 *normals, int ray_count) {
    const Mesh *mesh = &edges->mesh;
    float *visibility = arena_array(arena, float, mesh->vertex_count);
    Vec3 *local = rays_directions(arena, ray_count);
    sort_into_packets(local, ray_count);
    RTCDevice device = rtcNewDevice("frequency_level=simd512");
    RTCScene scene = scene_of(arena, device, mesh);
#pragma omp parallel
    {
        struct RTCRay *rays = arena_alloc_aligned(arena, ray_count, sizeof *rays);
#pragma omp for schedule(dynamic, 64)
        for (uint32_t v = 0; v < mesh->vertex_count; v++) {
            Ray up = {vec3_step(mesh->positions[v], normals[v], LIFT_MM), normals[v]};
            visibility[v] = (float)count_escaped(scene, up, local, rays, ray_count) / ray_count;
        }
    }
    rtcReleaseScene(scene);
    rtcReleaseDevice(device);
    return visibility;
}

int main(int argc, char **argv) {
    return run_tracer(trace, argc, argv);
}
